"""What is retained on the broker follows a change of the configuration."""

import json

import pytest

from tests.unit.faults.support import complaints
from tests.unit.harness import Rig

CONFIG = """
chips:
  keys: {type: ltc3220, bus: 1}
  panel: {type: adp8866, bus: 1}
lights:
  door: {chip: keys, output: uled1}
  hall: {chip: keys, output: uled2}
  lcd: {chip: panel, output: d1}
"""
SMALLER = """
chips: {keys: {type: ltc3220, bus: 1}}
lights: {door: {chip: keys, output: uled1}}
"""
ROOT, DEVICES = "led2mqtt/main/", "homeassistant/device/led2mqtt_main/"


@pytest.fixture
def rig():
    return Rig(CONFIG)


@pytest.mark.parametrize("how", ["restart", "reload"])
def test_what_has_left_the_configuration_leaves_the_broker(rig, how):
    mark = len(rig.broker.log)
    if how == "restart":
        rig = Rig(SMALLER, after=rig)
    else:
        rig.reload(SMALLER)
    rig.advance(2)
    assert rig.broker.retained.keys() == Rig(SMALLER).broker.retained.keys()
    topic = f"{DEVICES}chip_keys/config"
    first, last = (json.loads(m.payload) for m in rig.broker.log[mark:] if m.topic == topic)
    assert first["components"]["light_hall"] == {"platform": "light"}
    assert "light_hall" not in last["components"]
    assert "light_door" in last["components"]


def test_a_removal_survives_losing_the_broker_half_way(rig):
    rig.reload(SMALLER)
    rig.session.on_disconnect()
    rig.advance(5)
    rig.start().advance(2)
    assert rig.broker.retained[f"{DEVICES}chip_keys/config"].count("hall") == 0


@pytest.mark.parametrize("junk", ["nonsense", "[]", '{"components": {"a": 1}}', "[" * 9999])
def test_junk_among_the_retained_discovery_is_replaced(rig, junk):
    good = dict(rig.broker.retained)
    for device in ("chip_keys", "chip_gone"):
        rig.broker.retained[f"{DEVICES}{device}/config"] = junk
    Rig(CONFIG, after=rig).advance(2)
    assert {t: p for t, p in rig.broker.retained.items() if t.startswith(DEVICES)} == {
        t: p for t, p in good.items() if t.startswith(DEVICES)
    }


MONO = "chips: {c: {type: adp8866, bus: 1}}\nlights: {a: {chip: c, output: d1}%s}"
RGB = "chips: {c: {type: adp8866, bus: 1}}\nlights: {a: {chip: c, red: d1, green: d2, blue: d3}}"


@pytest.mark.parametrize("how", ["reload", "restart"])
@pytest.mark.parametrize("removed", ["", ", gone: {members: [a]}"], ids=["alone", "and a removal"])
def test_a_new_colour_mode_is_discovered_before_a_state_has_it(how, removed):
    rig = Rig(MONO % removed)
    mark = len(rig.broker.log)
    if how == "reload":
        rig.reload(RGB)
    else:
        rig = Rig(RGB, after=rig)
    rig.set("a", state="ON")
    rig.advance(2)
    topics = [each.topic for each in rig.broker.log[mark:] if '"rgb"' in each.payload]
    assert topics.index(f"{DEVICES}chip_c/config") < topics.index(f"{ROOT}light/a")
    assert rig.state("a")["state"] == "ON"


def with_prefix(prefix, base="led2mqtt"):
    return f"mqtt: {{discovery_prefix: {prefix}, base_topic: {base}}}" + CONFIG


def test_the_discovery_under_an_old_prefix_is_removed_before_the_new_one_comes(caplog):
    old = Rig(CONFIG)
    del old.broker.retained[f"{ROOT}bridge/info"]  # that of 0.1.0 does not name the prefix
    mark = len(old.broker.log)
    rig = Rig(with_prefix("ha"), after=old)
    rig.advance(2)
    sent = [(m.topic.split("/")[0], bool(m.payload)) for m in rig.broker.log[mark:] if m.retain]
    assert sent[:10] == [("homeassistant", False)] * 5 + [("ha", True)] * 5
    assert complaints(caplog) == []


@pytest.mark.parametrize(
    ("old", "setting"),
    [
        (with_prefix("home/ha"), "DISCOVERY_PREFIX=home/ha"),
        (with_prefix("homeassistant", "my leds"), "BASE_TOPIC='my leds'"),
        (with_prefix("ha", "leds"), "BASE_TOPIC=leds"),
    ],
)
def test_what_is_out_of_reach_or_may_be_anothers_stays_and_the_log_says_how(caplog, old, setting):
    before = Rig(old)
    theirs = set(before.broker.retained)
    rig = Rig(CONFIG, after=before)
    rig.advance(2)
    [line] = complaints(caplog)
    assert f"LED2MQTT_MQTT_{setting} led2mqtt purge" in line
    assert theirs <= rig.broker.retained.keys()
