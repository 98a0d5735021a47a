"""The entities beside the lights: numbers, buttons, sensors, switches."""

import pytest

from tests.homeassistant.home import OUTPUTS
from tests.rigs.wait import TIMEOUT, wait_equal


def test_dimmer_scales_the_current_but_not_the_brightness(home):
    home.start()
    dimmer = home.entity("dimmer", "number")
    home.hass.wait_state(dimmer, "100", min=1, max=100)
    home.turn_on("keys_uled1", brightness=255)
    home.wait_lit(keys_uled1=20)

    for percent, level in ((50, 16), (1, 1), (100, 63)):
        home.hass.call("number.set_value", dimmer, value=percent)
        home.hass.wait_state(dimmer, str(percent))
        home.wait_lit(keys_uled1=20 * level / 63)
        home.wait_state("keys_uled1", "on", brightness=255)


def test_clear_alerts_restores_every_light(home, mqtt):
    home.start()
    home.turn_on("keys_uled1", brightness=1)
    for light in ("keys_uled1", "panel_d1"):
        mqtt.publish(home.bridge.topic(f"light/{light}/alert"), {"id": "door"})
    home.wait_lit(keys_uled1=20, panel_d1=25)
    home.wait_state("keys_uled1", "on", brightness=1, alerts=["door"])
    home.wait_state("panel_d1", "off", alerts=["door"])

    home.press("clear_alerts")

    home.wait_lit(keys_uled1=20 / 63)
    home.wait_state("panel_d1", "off", alerts=[])


def test_identify_blinks_each_output_in_turn(home):
    home.start()

    home.press("display_identify")

    for output in OUTPUTS["display"]:
        wait_equal(lambda: list(home.lit()), [f"display_{output}"])
    home.wait_state("display_c", "off", alerts=[])
    home.wait_lit()


@pytest.mark.parametrize("fault", ["short_circuit", "overtemperature", "overvoltage"])
def test_fault_shows_as_a_problem_until_it_ends(home, fault):
    home.start()
    sensor = home.entity(f"panel_{fault}", "binary_sensor")
    home.hass.wait_state(sensor, "off", device_class="problem")
    home.turn_on("panel_d1", brightness=255)
    home.wait_lit(panel_d1=25)

    home.chips["panel"].set_fault(fault, True)
    home.hass.wait_state(sensor, "on")
    states = {entity: home.hass.state(entity)["state"] for entity in home.entries("binary_sensor")}
    faults = [state for entity, state in states.items() if not entity.endswith("_connected")]
    assert sorted(faults) == ["off", "off", "on"]

    home.chips["panel"].set_fault(fault, False)
    home.hass.wait_state(sensor, "off")
    home.wait_lit(panel_d1=25)


def test_a_chip_shows_where_it_is_and_whether_it_answers(home):
    home.start()
    sensor = home.entity("panel_connected", "binary_sensor")
    home.hass.wait_state(sensor, "on", device_class="connectivity")
    device = home.devices()[home.entries("binary_sensor")[sensor]["device_id"]]
    assert device["hw_version"] == f"{home.chips['panel'].config['bus']}, 0x27"

    home.chips["panel"].set_silent(True)
    home.wait_state("panel_d1", "unavailable")
    home.hass.wait_state(sensor, "off")

    home.chips["panel"].set_silent(False)
    home.hass.wait_state(sensor, "on")
    home.bridge.stop()
    home.hass.wait_state(sensor, "unavailable")


def test_current_and_period_work_once_the_user_enables_them(home):
    """In one test, since Home Assistant takes 30 s to reload MQTT after an entity is enabled."""
    home.start()
    sensor, period = home.entity("keys_current", "sensor"), home.entity("panel_d1_period", "number")
    entries = [*home.entries("sensor").values(), home.entries("number")[period]]
    assert [entry["disabled_by"] for entry in entries] == ["integration"] * 5

    home.turn_on("keys_uled1", "keys_uled2", brightness=255)
    for entity in (sensor, period):
        assert home.hass.state(entity) == {}
        home.hass.ws("config/entity_registry/update", entity_id=entity, disabled_by=None)
    home.hass.wait_state(period, "unknown", unit_of_measurement="s", timeout=30 + TIMEOUT)
    home.hass.wait_state(sensor, "40.0", device_class="current", unit_of_measurement="mA")

    home.wait_state("panel_d1", "off")
    home.turn_on("panel_d1", effect="blink")
    home.hass.wait_state(period, "1.2")
    home.hass.call("number.set_value", period, value=0.5)
    home.hass.wait_state(period, "0.5")
    home.turn_off("panel_d1")
    home.hass.wait_state(period, "unknown")


def test_gpo_is_a_switch(home):
    home.start(options={"keys": {"gpo": {"uled18": "pull_down"}}})
    switch = home.entity("keys_uled18", "switch")
    assert home.entity("keys_uled18") not in home.entries("light")

    home.hass.call("switch.turn_on", switch)
    home.hass.wait_state(switch, "on")
    wait_equal(lambda: list(home.lit()), ["keys_uled18"])
    registers = {write.register: write.value for write in home.chips["keys"].writes}
    assert registers[0x12] == 0xC0  # ULED18 in GPO mode, with the strong pull-down

    home.hass.call("switch.turn_off", switch)
    home.hass.wait_state(switch, "off")
    home.wait_lit()
