"""Settings from variables such as LED2MQTT_MQTT_PASSWORD."""

import pytest

from led2mqtt.config.load import parse
from led2mqtt.config.model import ConfigError, MqttConfig, TlsConfig

FILE = """\
mqtt: {host: broker.lan, username: pi, password: old}
chips:
  panel: {type: adp8866, bus: 1}
  display: {type: lm27965, bus: 1}
  keys: {type: ltc3220, bus: 1}
  pwm: {type: pca9685, bus: 1}
  board: {type: linux, bus: sim0, leds: {reset_led: ACT, power-led: PWR, rgb: "rgb:status"}}
lights:
  door: {chip: panel, output: d1, max_current: 10}
  status: {chip: keys, red: uled1, green: uled2, blue: uled3, max_current: 10}
  strip: {chip: pwm, red: led0, green: led1, blue: led2, max_power: 10}
  desk: {chip: pwm, warm: led3, cold: led4}
  ring: {chip: board, output: rgb, max_power: 10}
"""


def overridden(text, **variables):
    return parse(text, environ={f"LED2MQTT_{key}": each for key, each in variables.items()})


def test_it_overrides_any_scalar():
    variables = {
        "ID": "attic",
        "MQTT_PASSWORD": " #0 ",
        "MQTT_BASE_TOPIC": "home/leds",
        "MQTT_TLS_VERIFY": "no",
        "MQTT_HOST": "",
        "CHIPS_DISPLAY_LEDS_A": "4",
        "CHIPS_EXTRA_TYPE": "ltc3220",
        "CHIPS_EXTRA_BUS": "sim0",
        "LIGHTS_DOOR_MAX_CURRENT": "5 mA",
        "LIGHTS_DOOR_WHEN_OFFLINE_GRACE": "2 min",
    }
    config = overridden(FILE, **variables)
    assert (config.id, config.chips["extra"].bus) == ("attic", "sim0")
    assert config.mqtt == MqttConfig(
        "broker.lan", 8883, "pi", " #0 ", TlsConfig(verify=False), base_topic="home/leds"
    )
    assert config.chips["display"].options["leds"] == {"a": 4}
    assert config.lights["door"].fixture.curves[0].light[-1] == pytest.approx(5)
    assert config.when_offline["door"].grace == 120


def test_it_finds_ids_with_underscores_and_spares_aliases():
    text = "chips: {top_Left: &c {type: ltc3220, bus: 1}, top: *c}"
    config = overridden(text, CHIPS_TOP_LEFT_BUS="2")
    assert [chip.bus for chip in config.chips.values()] == ["/dev/i2c-2", "/dev/i2c-1"]


def test_a_foreign_variable_is_a_warning(caplog):
    overridden(FILE, SERVICE_HOST="x")
    assert "LED2MQTT_SERVICE_HOST is ignored" in caplog.text


def test_an_error_names_its_variable():
    with pytest.raises(ConfigError, match=r"^LED2MQTT_MQTT_PORT: mqtt\.port: "):
        overridden(FILE, MQTT_PORT="x")


@pytest.mark.parametrize(("light", "key"), [("status", "MAX_CURRENT"), ("strip", "MAX_POWER")])
def test_a_limit_for_one_colour_leaves_the_others_theirs(light, key):
    config = overridden(FILE, **{f"LIGHTS_{light.upper()}_{key}_GREEN": "5"})
    tops = [curve.light[-1] for curve in config.lights[light].fixture.curves]
    assert tops == pytest.approx([10, 5, 10], abs=20 / 63)


def test_the_same_for_a_light_that_only_variables_describe():
    keys = {"CHIP": "pwm", "WARM": "led8", "COLD": "led9", "MAX_POWER": "9", "MAX_POWER_COLD": "5"}
    config = overridden(FILE, **{f"LIGHTS_NEW_{key}": each for key, each in keys.items()})
    tops = [curve.light[-1] for curve in config.lights["new"].fixture.curves]
    assert tops == pytest.approx([9, 5], abs=0.2)


def test_a_multicolor_led_does_not_lose_its_limit():
    config = overridden(FILE, LIGHTS_RING_MAX_POWER_RED="5", LIGHTS_RING_MAX_POWER_BLUE="9")
    tops = [curve.light[-1] for curve in config.lights["ring"].fixture.curves]
    assert tops == pytest.approx([5, 10, 9], abs=0.4)


@pytest.mark.parametrize(
    ("light", "key", "value", "typed"),
    [
        ("desk", "COLOR_TEMP", "3000", "color_temp: 3000"),
        ("desk", "COLOR_TEMP_KELVIN", "3000", "color_temp_kelvin: 3000"),
        ("strip", "COLOR_NAME", "red", "color_name: red"),
        ("strip", "COLOR_R", "9", "color: {r: 9}"),
    ],
)
def test_a_key_that_begins_like_a_section(light, key, value, typed):
    config = overridden(FILE, **{f"LIGHTS_{light.upper()}_WHEN_OFFLINE_{key}": value})
    written = parse(FILE.replace(f"{light}: {{", f"{light}: {{when_offline: {{{typed}}}, "))
    assert config.when_offline == written.when_offline


@pytest.mark.parametrize("id", ["reset_led", "power-led"])
def test_it_finds_the_id_of_a_linux_led(id):
    name = f"CHIPS_BOARD_LEDS_{id.upper().replace('-', '_')}"
    leds = overridden(FILE, **{name: "white:backlight"}).chips["board"].options["leds"]
    assert (len(leds), leds[id]) == (3, "/sys/class/leds/white:backlight")
