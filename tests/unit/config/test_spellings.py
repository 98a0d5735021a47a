"""A configuration as people save and type it gives what a clean one gives."""

import codecs
from pathlib import Path

import pytest

from led2mqtt.config.load import load, parse
from led2mqtt.config.model import MqttConfig

CLEAN = """\
mqtt: {host: broker.lan, username: pi, password: "007"}
chips:
  panel: {type: adp8866, bus: 1, address: 0x27}
  display:
    type: lm27965
    bus: 1
    rset: 16900
lights:
  door: {chip: panel, output: d1, name: Haustür 玄関, max_current: 10, on_start: "off"}
  pair: {chip: panel, outputs: [d2, d3], offload: false}
"""


def essence(config):
    return config.id, config.mqtt, config.chips, config.lights


def test_the_clean_file():
    config = parse(CLEAN)
    assert config.mqtt == MqttConfig(host="broker.lan", username="pi", password="007")
    assert (config.chips["panel"].bus, config.chips["panel"].address) == ("/dev/i2c-1", 39)
    assert list(config.lights) == ["door", "pair", "display_a", "display_b", "display_c"]
    door = config.lights["door"]
    assert (door.name, door.on_start) == ("Haustür 玄関", "off")
    assert door.fixture.curves[0].light[-1] == pytest.approx(10)


@pytest.mark.parametrize(
    "data",
    [
        codecs.BOM_UTF8 + CLEAN.encode(),
        *(CLEAN.encode(each) for each in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        *(CLEAN.replace("\n", end).encode() for end in ("\r\n", "\r", "  \n\n")),
        f"---\n{CLEAN}...\n".encode(),
        f"{CLEAN}---\n".encode(),
        CLEAN.rstrip().encode(),
    ],
    ids=range(12),
)
def test_ways_to_save_it(tmp_path, data):
    (tmp_path / "c.yaml").write_bytes(data)
    assert essence(load(tmp_path / "c.yaml")) == essence(parse(CLEAN))


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ('"007"', "007"),
        ("adp8866", "ADP8866"),
        ("d1,", "D1,"),
        ('"off"', "off"),
        ('"off"', "OFF"),
        *(("false", typed) for typed in ("off", "No", "0")),
        *(("0x27", typed) for typed in ("39", "27h", "0X27", "27H", '"0x27"')),
        *(("16900", typed) for typed in ("16.9k", "16k9", "16K9", "16,9 kΩ", "16.9 k\u2126")),
        *(("16900", typed) for typed in ("16.9 kOhm", "16900 ohms", "16900R", "1.69e4")),
        *(("current: 10", f"current: {typed}") for typed in ("10 mA", "10ma", "10.0", "0.01 A")),
        ("current: 10", "current: 10,0 mA"),
        *(("bus: 1,", f"bus: {typed},") for typed in ("/dev/i2c-1", "i2c-1", "01")),
        ("[d2, d3]", '"d2, d3"'),
        ("outputs:", "output:"),
        ("    rset: 16900", "    rset:"),
        ("    type: lm27965", "    <<: {type: lm27965, bus: 7}"),
    ],
)
def test_ways_to_type_it(clean, typed):
    assert clean in CLEAN
    assert essence(parse(CLEAN.replace(clean, typed))) == essence(parse(CLEAN))


@pytest.mark.parametrize("password", ["0123", "1e5", "on", "0x1F", "12:30", "a,b", "1_000", "NULL"])
def test_a_password_stays_as_typed(password):
    assert parse(CLEAN.replace('"007"', password)).mqtt.password == password


def test_paths_start_from_the_folder_of_the_file(tmp_path):
    (tmp_path / "secret").write_bytes(codecs.BOM_UTF8 + b"s3cret \r\n")
    text = "state_file: s.json\n" + CLEAN.replace('password: "007"', "password_file: secret")
    config = parse(text, tmp_path / "c.yaml")
    assert (config.mqtt.password, config.state_file) == ("s3cret ", tmp_path / "s.json")
    assert "s3cret" not in repr(config)


def test_the_state_file_is_in_the_xdg_folder():
    config = parse(CLEAN, environ={"XDG_STATE_HOME": "/state"})
    assert config.state_file == Path("/state/led2mqtt/main.json")


def test_two_paths_to_one_adapter_are_one_bus(tmp_path):
    (tmp_path / "alias").symlink_to("/dev/i2c-1")
    config = parse(CLEAN.replace("    bus: 1", f"    bus: {tmp_path}/alias"))
    assert {chip.bus for chip in config.chips.values()} == {"/dev/i2c-1"}
