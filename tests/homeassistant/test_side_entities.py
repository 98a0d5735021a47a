"""A chip's connectivity and place, and the period of an effect."""

from tests.rigs.wait import TIMEOUT

LIGHTS = {"door": {"chip": "panel", "output": "d1"}}


def test_a_chip_shows_where_it_is_and_whether_it_answers(home):
    home.start(lights=LIGHTS)
    sensor = home.entity("panel_connected", "binary_sensor")
    home.hass.wait_state(sensor, "on", device_class="connectivity")
    device = home.devices()[home.entries("binary_sensor")[sensor]["device_id"]]
    assert device["hw_version"] == f"{home.chips['panel'].config['bus']}, 0x27"

    home.chips["panel"].set_silent(True)
    home.wait_state("door", "unavailable")
    home.hass.wait_state(sensor, "off")

    home.chips["panel"].set_silent(False)
    home.hass.wait_state(sensor, "on")
    home.bridge.stop()
    home.hass.wait_state(sensor, "unavailable")


def test_the_period_of_an_effect_is_set_through_an_entity_that_the_user_enables(home):
    home.start(lights=LIGHTS)
    period = home.entity("door_period", "number")
    assert home.entries("number")[period]["disabled_by"] == "integration"

    home.hass.ws("config/entity_registry/update", entity_id=period, disabled_by=None)
    # Home Assistant reloads MQTT 30 s later in any case, and must not do so in another test.
    home.hass.wait_state(period, "unknown", unit_of_measurement="s", timeout=30 + TIMEOUT)
    home.wait_state("door", "off")
    home.turn_on("door", effect="blink")
    home.hass.wait_state(period, "1.2")

    home.hass.call("number.set_value", period, value=0.5)
    home.hass.wait_state(period, "0.5")
    home.turn_off("door")
    home.hass.wait_state(period, "unknown")
