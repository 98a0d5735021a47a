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

MANUAL = Path(__file__).resolve().parents[2] / "docs/card.md"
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
# Each name whose text does not lie whole within its button, or is broken inside a word.
CUT_NAMES = """(names) => names.filter((name) => {
    const room = name.closest("button").getBoundingClientRect();
    return [...name.textContent.matchAll(/\\S+/g)].some((word) => {
        const range = new Range();
        range.setStart(name.firstChild, word.index);
        range.setEnd(name.firstChild, word.index + word[0].length);
        const [box, ...more] = range.getClientRects();
        return more.length || box.left < room.left || box.right > room.right;
    });
}).map((name) => name.textContent)"""
# All the options of release 0.1.0, as its editor stored them.
FIRST_RELEASE = {
    "type": "custom:led2mqtt-card",
    "title": "Hall panel",
    "chip": "keys",
    "colors": {"door": [255, 40, 30]},
    "show_groups": False,
    "show_alerts": False,
}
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


def shown(page):
    return page.locator("[data-light]").evaluate_all("(all) => all.map((b) => b.dataset.light)")


def hide(hass, *entities):
    for entity in entities:
        hass.ws("config/entity_registry/update", entity_id=entity, hidden_by="user")


def stored_cards(hass):
    return hass.ws("lovelace/config", url_path="led2mqtt-test")["views"][0]["cards"]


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


def test_a_phone_shows_whole_names_and_the_alerts_first(hass, home, page):
    names = ["Washing machine finished", "Dehumidifier", "Upstairs bathroom window"]
    lights = {
        f"led{n}": {"chip": "keys", "output": f"uled{n}", "name": f"{names[n % 3]} {n}"}
        for n in range(1, 19)
    }
    home.start(lights=lights)
    page.set_viewport_size({"width": 360, "height": 640})
    with set_up(hass, home.id):
        hass.call("led2mqtt.alert", home.entity("led18"), id="leak")
        page.goto(show_cards(hass, {"bridge": home.id}, {"bridge": home.id, "layout": "tiles"}))
        expect(led(page, "led18")).to_have_count(2)
        expect(page.locator("[data-alert=leak]").first).to_be_in_viewport(ratio=1)
        assert page.locator("[data-light] .name").evaluate_all(CUT_NAMES) == []
        compact, tiles = (card.bounding_box() for card in page.locator("led2mqtt-card").all())
        assert compact["height"] < tiles["height"]
        assert compact["width"] == tiles["width"] <= 360


def test_lights_can_be_hidden_picked_and_ordered(hass, home, dashboard, page):
    page.goto(dashboard(chip="keys"))
    wait_equal(lambda: shown(page), ["door", "mail", "row"])
    hide(hass, home.entity("mail"), home.entity("row"))
    wait_equal(lambda: shown(page), ["door"])
    hass.call("led2mqtt.alert", [home.entity("door"), home.entity("mail")], id="bell")
    expect(page.locator("[data-alert=bell] .detail")).to_have_text("Steady · Front door")
    home.wait_lit(**DOOR_LIT, keys_uled2=FULL_SCALE_MA["keys"])
    page.get_by_role("button", name="Dismiss Bell").click()
    home.wait_lit()

    page.goto(dashboard(lights=["mail", home.entity("status"), "row", "porch", "door"]))
    wait_equal(lambda: shown(page), ["mail", "status", "row", "door"])
    expect(page.get_by_text("This bridge has no light “porch”.")).to_be_visible()
    chip = page.locator("[data-chip=panel]")
    home.turn_on("status")
    expect(led(page, "status")).to_have_attribute("aria-pressed", "true")
    expect(chip).to_be_hidden()
    home.chips["panel"].set_fault("short_circuit", True)
    expect(chip.get_by_text("Short circuit")).to_be_visible()


def test_a_tap_shows_under_an_alert(hass, home, dashboard, page):
    page.goto(dashboard())
    door = led(page, "door")
    hass.call("led2mqtt.alert", home.entity("door"))
    expect(door.locator(".state")).to_have_text("Off · Alert", use_inner_text=True)
    expect(door.locator(".flag")).to_be_visible()
    dark = door.locator(".socket").evaluate("(node) => getComputedStyle(node).backgroundColor")
    door.click()
    expect(door.locator(".state")).to_have_text("100% · Alert", use_inner_text=True)
    expect(door.locator(".socket")).not_to_have_css("background-color", dark)
    hass.call("led2mqtt.clear_alert", home.entity("door"))
    expect(door.locator(".state")).to_have_text("100%", use_inner_text=True)
    expect(door.locator(".flag")).to_be_hidden()


def test_the_keyboard_reaches_everything_and_keeps_its_place(hass, home, dashboard, page):
    def dismiss(name):
        return page.get_by_role("button", name=f"Dismiss {name}")

    def walk(*steps):
        for key, goal in steps:
            page.keyboard.press(key)
            expect(goal).to_be_focused()

    page.set_viewport_size({"width": 360, "height": 800})
    page.goto(dashboard(lights=list(LIGHTS)))
    # Two rows of two.
    door, mail, status, row = (led(page, light) for light in LIGHTS)
    door.focus()
    walk(("ArrowRight", mail), ("ArrowDown", row), ("ArrowDown", row), ("ArrowLeft", status))
    walk(("ArrowUp", door), ("End", row), ("Home", door))
    hass.ws("config/entity_registry/update", entity_id=home.entity("door"), name="Porch")
    expect(door.locator(".name")).to_have_text("Porch")
    expect(door).to_be_focused()

    for priority, name in enumerate(("low", "middle", "high")):
        hass.call("led2mqtt.alert", home.entity("status"), id=name, priority=priority)
    expect(dismiss("High")).to_be_visible()
    walk(("End", row), ("Shift+Tab", dismiss("Low")), ("ArrowUp", dismiss("Middle")))
    walk(("Enter", dismiss("Low")), ("Enter", dismiss("High")), ("Enter", status))


def test_colors_go_by_name(home, dashboard, page):
    home.turn_on("row")
    page.goto(dashboard(colors={"door": "red", "mail": "#1e90ff"}))
    expect(led(page, "door").locator(".glow")).to_have_css("color", "rgb(255, 0, 0)")
    expect(led(page, "mail").locator(".glow")).to_have_css("color", "rgb(30, 144, 255)")
    page.goto(dashboard(colors={"door": "amber", "mail": "Sky Blue"}))
    expect(led(page, "door").locator(".glow")).to_have_css("color", "rgb(255, 193, 7)")
    expect(led(page, "mail").locator(".glow")).to_have_css("color", "rgb(135, 206, 235)")

    refusal = """(config) => {
        try { document.createElement("led2mqtt-card").setConfig(config); }
        catch (error) { return error.message; }
    }"""
    # An unquoted #ff0000 is a comment in YAML, and so comes as None.
    for bad in ("rde", None, [255, 0], [256, 0, 0]):
        assert "colors: door must be" in page.evaluate(refusal, {"colors": {"door": bad}})
    assert "lights: must be" in page.evaluate(refusal, {"lights": [{"entity": "light.door"}]})
    assert "auto, tiles, compact" in page.evaluate(refusal, {"layout": "list"})


def test_a_card_of_the_first_release_shows_and_is_saved_unchanged(hass, home, dashboard, page):
    home.turn_on("row")
    hass.call("led2mqtt.alert", home.entity("door"))
    page.goto(dashboard(**FIRST_RELEASE) + "?edit=1")
    expect(page.get_by_role("heading", name="Hall panel")).to_be_visible()
    expect(led(page, "door").locator(".glow")).to_have_css("color", "rgb(255, 40, 30)")
    expect(led(page, "mail").locator(".glow")).to_have_css("color", "rgb(255, 200, 110)")
    assert shown(page) == ["door", "mail"]
    expect(page.locator("[data-alert]")).to_have_count(0)

    page.get_by_role("button", name="Edit", exact=True).click()
    page.locator("led2mqtt-card-editor").get_by_role("textbox", name="Title").fill("Hall")
    page.get_by_role("button", name="Save").click()
    wait_equal(lambda: stored_cards(hass), [{**FIRST_RELEASE, "bridge": home.id, "title": "Hall"}])


def test_the_manuals_card_shows_and_can_be_edited(hass, home, dashboard, page):
    [example] = map(yaml.safe_load, re.findall(r"```yaml\n(.*?)```", MANUAL.read_text(), re.S))
    home.turn_on("door")
    page.goto(dashboard(**example) + "?edit=1")
    expect(page.get_by_role("heading", name="Hall panel")).to_be_visible()
    expect(led(page, "door").locator(".glow")).to_have_css("color", "rgb(255, 0, 0)")
    assert shown(page) == ["status", "door", "mail"]

    page.get_by_role("button", name="Edit", exact=True).click()
    editor = page.locator("led2mqtt-card-editor")
    editor.get_by_role("button", name="Remove Status").click()
    editor.get_by_role("button", name="Add", exact=True).click()
    editor.get_by_text("Row", exact=True).click()
    editor.locator("ha-switch").last.click()
    page.get_by_role("button", name="Save").click()
    changes = {"bridge": home.id, "lights": ["door", "mail", "row"], "show_alerts": False}
    wait_equal(lambda: stored_cards(hass), [example | changes])
    wait_equal(lambda: shown(page), ["door", "mail", "row"])
    assert page.evaluate("customCards.map((card) => card.type)") == ["led2mqtt-card"]
