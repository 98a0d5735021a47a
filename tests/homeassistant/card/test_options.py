"""The card's options and its editor."""

import re
from pathlib import Path

import yaml
from playwright.sync_api import expect

from tests.homeassistant.card.support import DOOR_LIT, glow, led
from tests.homeassistant.home import FULL_SCALE_MA
from tests.rigs.wait import wait_equal

MANUAL = Path(__file__).resolve().parents[3] / "docs/card.md"
# All the options of release 0.1.0, as its editor stored them.
FIRST_RELEASE = {
    "type": "custom:led2mqtt-card",
    "title": "Hall panel",
    "chip": "keys",
    "colors": {"door": [255, 40, 30]},
    "show_groups": False,
    "show_alerts": False,
}


def shown(page):
    return page.locator("[data-light]").evaluate_all("(all) => all.map((b) => b.dataset.light)")


def hide(hass, *entities):
    for entity in entities:
        hass.ws("config/entity_registry/update", entity_id=entity, hidden_by="user")


def stored_cards(hass):
    return hass.ws("lovelace/config", url_path="led2mqtt-test")["views"][0]["cards"]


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


def test_colors_go_by_name(home, dashboard, page):
    home.turn_on("row")
    page.goto(dashboard(colors={"door": "red", "mail": "#1e90ff"}))
    expect(glow(page, "door")).to_have_css("color", "rgb(255, 0, 0)")
    expect(glow(page, "mail")).to_have_css("color", "rgb(30, 144, 255)")
    page.goto(dashboard(colors={"door": "amber", "mail": "Sky Blue"}))
    expect(glow(page, "door")).to_have_css("color", "rgb(255, 193, 7)")
    expect(glow(page, "mail")).to_have_css("color", "rgb(135, 206, 235)")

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
    expect(glow(page, "door")).to_have_css("color", "rgb(255, 40, 30)")
    expect(glow(page, "mail")).to_have_css("color", "rgb(255, 200, 110)")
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
    expect(glow(page, "door")).to_have_css("color", "rgb(255, 0, 0)")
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
