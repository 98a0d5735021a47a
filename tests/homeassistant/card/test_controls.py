"""Loading the card, and working it."""

import re

from playwright.sync_api import expect

from tests.homeassistant.card.support import DOOR_LIT, LIGHTS, MARKUP, led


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
