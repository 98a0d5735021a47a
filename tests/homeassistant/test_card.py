"""The dashboard card in Chromium."""

import re
from pathlib import Path

import pytest
import yaml
from playwright.sync_api import expect

from tests.homeassistant.home import FULL_SCALE_MA
from tests.homeassistant.integration import set_up, show_cards
from tests.rigs.browser import record_errors
from tests.rigs.wait import TIMEOUT, wait_equal

expect.set_options(timeout=TIMEOUT * 1000)

MANUAL = Path(__file__).resolve().parents[2] / "docs/home-assistant.md"
MARKUP = "<img src=x> & <b>post</b>"
LIGHTS = {
    "door": {"chip": "keys", "output": "uled1", "name": "Front door"},
    "mail": {"chip": "keys", "output": "uled2", "name": MARKUP},
    "status": {"chip": "panel", "red": "d7", "green": "d8", "blue": "d9"},
    "row": {"members": ["door", "mail"]},
}
DOOR_LIT = {"keys_uled1": FULL_SCALE_MA["keys"]}
# A style of a glowing dot at these times, in milliseconds, of its animation.
SAMPLE = """(glow, [property, times]) => times.map((time) => {
    const [animation] = glow.getAnimations();
    animation.currentTime = time;
    return getComputedStyle(glow)[property];
})"""
# The frontend asks for `recorder/info` and does not catch the refusal of a rig without a recorder.
NO_RECORDER = """addEventListener("unhandledrejection", (event) => {
    if (event.reason?.code === "unknown_command") event.preventDefault();
})"""
COUNT_ANIMATIONS = "(glow) => glow.getAnimations().length"


@pytest.fixture
def dashboard(hass, home):
    """`dashboard(**options)` is the path of a dashboard with the card of a running bridge."""
    home.start(lights=LIGHTS, options={"panel": {"check_interval": 0.2}})
    with set_up(hass, home.id):
        yield lambda **options: show_cards(hass, {**options, "bridge": home.id})


@pytest.fixture
def page(page):
    """The test fails on a console error."""
    page.add_init_script(NO_RECORDER)
    errors = record_errors(page)
    yield page
    assert errors == []


def led(page, light):
    return page.locator(f"[data-light={light}]")


def test_it_loads_every_time_with_nothing_from_elsewhere(hass, dashboard, page):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(dashboard())
    for _ in range(10):
        expect(led(page, "door")).to_be_visible()
        page.reload()
    expect(led(page, "mail").locator(".name")).to_have_text(MARKUP)
    assert [url for url in requests if url.startswith("http") and hass.url not in url] == []


def test_pointer_and_keyboard_work_the_lights(hass, home, dashboard, page):
    page.set_viewport_size({"width": 320, "height": 800})
    page.goto(dashboard())
    door, dialog = led(page, "door"), page.locator("ha-more-info-dialog ha-more-info-info")

    door.click()
    home.wait_lit(**DOOR_LIT)
    expect(door).to_have_attribute("aria-pressed", "true")
    page.keyboard.press("Space")
    home.wait_lit()

    hass.call("led2mqtt.alert", home.entity("row"), id="door_bell", duration=600)
    alert = page.get_by_role("list", name="Active alerts").get_by_role("listitem")
    expect(alert).to_have_text(re.compile(r"Door bell.*Front door, <img.*\d:\d\d left"))
    card = page.locator("led2mqtt-card ha-card")
    content, width = card.evaluate("(card) => [card.scrollWidth, card.clientWidth]")
    assert content <= width <= 320
    page.get_by_role("button", name="Dismiss Door bell").press("Enter")
    expect(alert).to_have_count(0)
    home.wait_lit()

    door.press("Shift+Enter")
    expect(dialog).to_be_visible()
    page.keyboard.press("Escape")
    expect(dialog).to_be_hidden()
    door.hover()
    page.mouse.down()
    expect(dialog).to_be_visible()
    page.mouse.up()
    expect(dialog).to_be_visible()
    assert home.lit() == {}


def test_it_shows_what_the_board_does(hass, home, dashboard, page):
    def sample(light, effect, style, *times):
        expect(led(page, light).locator(".caption")).to_have_text(effect)
        return led(page, light).locator(".glow").evaluate(SAMPLE, [style, times])

    def opacities(light, effect, *times):
        return [round(float(each), 2) for each in sample(light, effect, "opacity", *times)]

    page.goto(dashboard())
    home.turn_on("door", effect="heartbeat")
    assert opacities("door", "Heartbeat", 50, 150, 250, 700, 1250) == [1, 0, 0.7, 0, 1]
    home.turn_on("door", effect="fade")
    assert opacities("door", "Fade", 0, 500, 1000, 1750) == [0, 0.5, 1, 0.25]
    home.turn_on("row", effect="chase")
    assert opacities("door", "Chase", 100, 300) == [1, 0]
    assert opacities("mail", "Chase", 100, 300) == [0, 1]
    home.turn_on("status", effect="colorloop")
    primaries = ["rgb(255, 0, 0)", "rgb(0, 255, 0)", "rgb(0, 0, 255)"]
    assert sample("status", "Colorloop", "color", 0, 4000, 8000) == primaries

    page.emulate_media(reduced_motion="reduce")
    wait_equal(lambda: led(page, "door").locator(".glow").evaluate(COUNT_ANIMATIONS), 0)
    hass.call("led2mqtt.alert", home.entity("status"), rgb_color=[0, 40, 100])
    expect(led(page, "status").locator(".glow")).to_have_css("color", "rgb(0, 102, 255)")

    badges = page.locator("[data-chip=panel] .badges")
    home.chips["panel"].set_fault("short_circuit", True)
    expect(badges).to_have_text("Short circuit")
    home.chips["panel"].set_silent(True)
    expect(badges).to_contain_text("Offline")
    expect(led(page, "status")).to_be_disabled()
    expect(led(page, "door")).to_be_enabled()
    home.bridge.stop()
    expect(page.get_by_text("The bridge is offline.")).to_be_visible()
    expect(led(page, "door")).to_be_disabled()


def test_the_manuals_card_shows_and_can_be_edited(hass, home, dashboard, page):
    example = yaml.safe_load(re.findall(r"```yaml\n(.*?)```", MANUAL.read_text(), re.S)[-1])
    home.turn_on("door")
    page.goto(dashboard(**example) + "?edit=1")
    expect(page.get_by_role("heading", name="Hall panel")).to_be_visible()
    expect(led(page, "door").locator(".glow")).to_have_css("color", "rgb(255, 40, 30)")
    expect(page.locator("[data-light]")).to_have_count(3)

    page.get_by_role("button", name="Edit", exact=True).click()
    page.locator("led2mqtt-card-editor ha-switch").first.click()
    page.get_by_role("button", name="Save").click()
    saved = {**example, "bridge": home.id, "show_groups": False}
    wait_equal(
        lambda: hass.ws("lovelace/config", url_path="led2mqtt-test")["views"][0]["cards"], [saved]
    )
    expect(page.locator("[data-light]")).to_have_count(2)
    assert page.evaluate("customCards.map((card) => card.type)") == ["led2mqtt-card"]
