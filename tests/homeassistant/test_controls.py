"""The entities beside the lights: dimmer, buttons, sensors, switches."""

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


def test_current_sensor_is_disabled_until_the_user_enables_it(home):
    home.start()
    sensor = home.entity("keys_current", "sensor")
    assert [entry["disabled_by"] for entry in home.entries("sensor").values()] == [
        "integration"
    ] * 4
    assert home.hass.state(sensor) == {}

    home.hass.ws("config/entity_registry/update", entity_id=sensor, disabled_by=None)
    home.turn_on("keys_uled1", "keys_uled2", brightness=255)

    # Home Assistant reloads MQTT 30 s later in any case, and must not do so in another test.
    home.hass.wait_state(
        sensor, "40.0", device_class="current", unit_of_measurement="mA", timeout=30 + TIMEOUT
    )


def test_gpo_is_a_switch(home):
    home.start(options={"keys": {"gpo": {"uled18": "pull_down"}}})
    switch = home.entity("keys_uled18", "switch")
    assert home.entity("keys_uled18") not in home.entries("light")

    home.hass.call("switch.turn_on", switch)
    home.hass.wait_state(switch, "on")
    wait_equal(lambda: list(home.lit()), ["keys_uled18"])
    assert [write.value for write in home.chips["keys"].writes if write.register == 0x12][
        -1
    ] == 0xC0

    home.hass.call("switch.turn_off", switch)
    home.hass.wait_state(switch, "off")
    home.wait_lit()
