"""The automations in docs/recipes.md, as they stand there."""

import re
from pathlib import Path

import pytest
import yaml

from tests.homeassistant.scope import Scope, ends_with_fade
from tests.rigs.wait import wait_equal

PAGE = (Path(__file__).resolve().parents[2] / "docs/recipes.md").read_text(encoding="utf-8")
CONFIG, *AUTOMATIONS = map(yaml.safe_load, re.findall(r"```yaml\n(.*?)```", PAGE, re.DOTALL))
RED, GREEN = "panel_d7", "panel_d8"
AT_REST = {
    "binary_sensor.front_door": "off",
    "binary_sensor.washer_running": "on",
    "binary_sensor.smoke": "off",
    "input_boolean.night": "off",
    "sensor.home_battery": "0",
}


def current(code):
    """The ADP8866's square law, in mA."""
    return 25 * (code / 127) ** 2


def set_state(hass, entity_id, state):
    hass.rest(f"/api/states/{entity_id}", {"state": state})


def load(hass, automations):
    (hass.folder / "automations.yaml").write_text(yaml.safe_dump(automations))
    hass.call("automation.reload")


@pytest.fixture
def bridge_id():
    return "main"


@pytest.fixture(autouse=True)
def recipes(hass, home, mqtt):
    home.chips = {name: home.chips[name] for name in CONFIG["chips"]}
    home.start(lights=CONFIG["lights"])
    home.hass.wait_state(home.entity("dimmer", "number"), "100")
    for entity_id, state in AT_REST.items():
        set_state(hass, entity_id, state)
    mark = mqtt.mark()
    load(hass, AUTOMATIONS)
    # The retained `online` has each recipe catch up, which must not overtake a test's commands.
    for topic in ("light/status/alert", "bridge/alert", "bridge/dimmer/set", "light/bar/set"):
        mqtt.wait_for(home.bridge.topic(topic), since=mark)
    yield
    load(hass, [])


def test_every_automation_loads_and_has_a_test_here(hass):
    loaded = {
        state["attributes"]["friendly_name"]
        for state in hass.rest("/api/states")
        if state["entity_id"].startswith("automation.") and state["state"] == "on"
    }
    assert len(loaded) == len(AUTOMATIONS)
    assert loaded == {"Door open", "Washer done", "Smoke alarm", "Night mode", "Battery bar"}


def test_door_blinks_amber_then_restores(hass, home):
    home.turn_on("status", brightness=255, color_name="blue")
    home.wait_lit(panel_d9=25)

    set_state(hass, "binary_sensor.front_door", "on")
    for _ in range(2):
        home.wait_lit(**{RED: 25, GREEN: current(70)})
        home.wait_lit()

    set_state(hass, "binary_sensor.front_door", "off")
    home.wait_state("status", "on", alerts=[])
    home.wait_lit(panel_d9=25)


def test_washer_breathes_green_beneath_the_door(hass, home):
    set_state(hass, "binary_sensor.washer_running", "off")
    Scope(home, [GREEN]).watch(lambda runs: ends_with_fade(runs, 2))
    assert set(home.lit()) <= {GREEN}

    set_state(hass, "binary_sensor.front_door", "on")
    home.wait_state("status", "off", alerts=["door", "washer"])
    home.wait_lit(**{RED: 25, GREEN: current(70)})


def test_smoke_flashes_every_light_in_full_at_night(hass, home):
    set_state(hass, "input_boolean.night", "on")
    hass.wait_state(home.entity("dimmer", "number"), "20")

    set_state(hass, "binary_sensor.smoke", "on")
    for _ in range(2):
        home.wait_lit(panel_d1=25, panel_d2=25, panel_d3=25, panel_d4=25, **{RED: 25})
        home.wait_lit()

    set_state(hass, "binary_sensor.smoke", "off")
    wait_equal(lambda: [hass.state(entity)["alerts"] for entity in home.entries("light")], [[]] * 6)
    home.wait_lit()


def test_night_mode_dims_until_morning(hass, home):
    home.turn_on("bar1", brightness=255)

    set_state(hass, "input_boolean.night", "on")
    home.wait_lit(panel_d1=current(25))
    home.wait_state("bar1", "on", brightness=255)

    set_state(hass, "input_boolean.night", "off")
    home.wait_lit(panel_d1=25)


def test_changes_while_the_bridge_is_down_are_caught_up(hass, home):
    set_state(hass, "binary_sensor.smoke", "on")
    home.wait_state("status", "off", alerts=["smoke"])
    home.bridge.stop()
    home.wait_state("status", "unavailable")
    for entity_id, state in {
        "binary_sensor.smoke": "off",
        "binary_sensor.front_door": "on",
        "binary_sensor.washer_running": "off",
        "input_boolean.night": "on",
        "sensor.home_battery": "60",
    }.items():
        set_state(hass, entity_id, state)

    home.bridge.start()
    home.wait_state("status", "off", alerts=["door", "washer"])
    home.wait_state("bar3", "on", brightness=102, alerts=[])
    hass.wait_state(home.entity("dimmer", "number"), "20")


def test_level_bar_follows_the_battery(hass, home):
    set_state(hass, "sensor.home_battery", "60")
    home.wait_state("bar3", "on", brightness=102)
    home.wait_lit(panel_d1=25, panel_d2=25, panel_d3=current(51))

    set_state(hass, "sensor.home_battery", "unavailable")
    home.wait_lit()
