"""The broker and Home Assistant come and go."""

import json
from collections import Counter

import pytest

from led2mqtt.mqtt.session import DuplicateId
from tests.unit.faults.support import complaints, health, published
from tests.unit.harness import Rig, about, cycle

CONFIG = """
chips:
  keys: {type: ltc3220, bus: 1}
  panel: {type: adp8866, bus: 1}
lights:
  door: {chip: keys, output: uled1, when_offline: {effect: blink_fast, grace: 10}}
  hall: {chip: keys, output: uled2}
  lcd: {chip: panel, output: d1, when_offline: {brightness: 255}}
"""
SMALLER = """
chips: {keys: {type: ltc3220, bus: 1}}
lights: {door: {chip: keys, output: uled1}}
"""
DISCOVERY = "homeassistant/device/led2mqtt_main"


@pytest.fixture
def rig():
    return Rig(CONFIG)


def home_assistant(rig, status):
    rig.broker.deliver("homeassistant/status", status.encode())
    rig.advance(0)


def retained_since(rig, mark):
    return Counter(each.topic for each in rig.broker.log[mark:] if each.retain)


def rival(rig, *, newcomer, age):
    claim = {"newcomer": newcomer, "started": rig.clock.wall() - age, "instance": "rival"}
    rig.send("bridge/claim", claim)


def test_nothing_is_queued_while_the_broker_is_away_and_one_snapshot_follows(rig):
    rig.set("hall", on_time=3)
    before = set(rig.broker.retained)
    rig.session.on_disconnect()
    rig.broker.retained.clear()
    mark = len(rig.broker.log)
    rig.advance(200)
    assert rig.broker.log[mark:] == []
    rig.start()
    assert retained_since(rig, mark) == dict.fromkeys(before, 1)
    assert rig.state("hall")["state"] == "OFF"
    assert rig.broker.log[-1][:2] == ("led2mqtt/main/bridge/state", "online")


def test_effects_go_on_without_the_broker(rig):
    rig.set("hall", effect="blink_fast")
    rig.session.on_disconnect()
    assert cycle(rig, "keys", "uled2") == about(0.2, 0.2)


def test_a_burst_of_birth_messages_brings_one_snapshot(rig):
    mark = len(rig.broker.log)
    for _ in range(5):
        home_assistant(rig, "online")
    rig.advance(1)
    assert retained_since(rig, mark) == dict.fromkeys(rig.broker.retained, 1)


def test_a_late_will_is_put_right(rig):
    rig.broker.publish(rig.topics.state, "offline", retain=True)
    rig.advance(0)
    assert rig.retained("bridge/state") == "online"


def test_a_stop_just_after_reconnecting_leaves_no_online_behind(rig):
    rig.session.on_disconnect()  # a broker that crashes keeps `online`, and sends no will
    rig.session.on_connect()
    rig.stop()
    assert rig.retained("bridge/state") == "offline"


def test_a_bridge_that_may_not_subscribe_does_not_look_online(rig, caplog):
    rig.session.on_disconnect()
    rig.session.on_connect()
    rig.session.on_denied(["led2mqtt/main/light/+/set"])
    rig.advance(10)
    assert (rig.retained("bridge/state"), rig.session.online) == ("offline", False)
    assert complaints(caplog) == [
        "the broker denies subscribing to led2mqtt/main/light/+/set; "
        'its ACL needs "topic readwrite led2mqtt/main/#"'
    ]


@pytest.mark.parametrize("how", ["restart", "reload"])
def test_what_has_left_the_configuration_leaves_the_broker(rig, how):
    mark = len(rig.broker.log)
    if how == "restart":
        rig = Rig(SMALLER, after=rig)
    else:
        rig.reload(SMALLER)
    rig.advance(2)
    assert rig.broker.retained.keys() == Rig(SMALLER).broker.retained.keys()
    topic = f"{DISCOVERY}/chip_keys/config"
    first, last = (json.loads(m.payload) for m in rig.broker.log[mark:] if m.topic == topic)
    assert first["components"]["light_hall"] == {"platform": "light"}
    assert "light_hall" not in last["components"]
    assert "light_door" in last["components"]


def test_a_removal_survives_losing_the_broker_half_way(rig):
    rig.reload(SMALLER)
    rig.session.on_disconnect()
    rig.advance(5)
    rig.start().advance(2)
    assert rig.broker.retained[f"{DISCOVERY}/chip_keys/config"].count("hall") == 0


@pytest.mark.parametrize("junk", ["nonsense", "[]", '{"components": {"a": 1}}', "[" * 9999])
def test_junk_among_the_retained_discovery_is_replaced(rig, junk):
    good = dict(rig.broker.retained)
    for device in ("chip_keys", "chip_gone"):
        rig.broker.retained[f"{DISCOVERY}/{device}/config"] = junk
    Rig(CONFIG, after=rig).advance(2)
    assert {t: p for t, p in rig.broker.retained.items() if t.startswith(DISCOVERY)} == {
        t: p for t, p in good.items() if t.startswith(DISCOVERY)
    }


def test_a_newcomer_yields_its_id_without_publishing_anything_retained():
    rig = Rig(CONFIG, start=False)
    rig.session.on_connect()
    with pytest.raises(DuplicateId, match="this one stops; give each bridge its own id"):
        rival(rig, newcomer=False, age=-100)  # its clock may be ahead
    rig.session.close()
    assert retained_since(rig, 0) == {}


@pytest.mark.parametrize("newcomer", [True, False])
def test_the_older_bridge_stays_and_mends_what_a_rival_overwrote(rig, caplog, newcomer):
    before = set(rig.broker.retained)
    rival(rig, newcomer=newcomer, age=-1)
    rig.broker.retained.clear()
    rig.advance(1)
    assert set(rig.broker.retained) == before
    assert "the other one stops" in complaints(caplog)[0]


@pytest.mark.parametrize("claim", ["", "[]", "{}", b"\xff", '{"newcomer": 0, "started": "x"}'])
def test_a_malformed_claim_is_ignored(rig, caplog, claim):
    rig.send("bridge/claim", claim)
    assert (rig.session.online, complaints(caplog)) == (True, [])


@pytest.mark.parametrize("who", ["broker", "Home Assistant"])
def test_when_offline_shows_after_its_grace_and_ends_with_the_outage(rig, who):
    rig.set("door", state="ON")
    if who == "broker":
        rig.session.on_disconnect()
    else:
        home_assistant(rig, "offline")
    assert rig.runs("keys", "uled1", 9.9, step=0.1) == [(20, 9.9)]
    rig.advance(0.1)
    assert cycle(rig, "keys", "uled1") == about(0.2, 0.2)
    assert (rig.ma("panel", "d1"), rig.ma("keys", "uled2")) == (0, 0)
    rig.advance(15.1)  # the default grace is 30 s
    assert rig.ma("panel", "d1") == 25
    if who == "broker":
        rig.start()
    else:
        assert [each["id"] for each in rig.state("door")["alerts"]] == ["offline"]
        home_assistant(rig, "online")
    assert rig.runs("keys", "uled1", 60, step=0.1) == [(20, 60)]
    assert (rig.ma("panel", "d1"), rig.state("door")["alerts"]) == (0, [])


def test_when_offline_shows_if_the_broker_is_down_from_the_start():
    rig = Rig(CONFIG, start=False)
    assert rig.runs("panel", "d1", 40, step=0.1) == [(0, 30), (25, 10)]


def test_short_outages_do_not_add_up(rig):
    for _ in range(5):
        rig.session.on_disconnect()
        assert rig.runs("keys", "uled1", 9, step=0.1) == [(0, 9)]
        rig.start()


def test_when_offline_follows_a_reload_and_does_not_outlive_a_stop(rig):
    home_assistant(rig, "offline")
    rig.advance(31)
    rig.reload(CONFIG.replace(", when_offline: {effect: blink_fast, grace: 10}", ""))
    assert (rig.state("door")["alerts"], rig.ma("panel", "d1")) == ([], 25)
    rig.stop()
    assert rig.ma("panel", "d1") == 0


def test_health_is_published_on_connecting_and_every_minute(rig):
    rig.set("hall", state="ON")
    rig.send("light/hall/set", "nonsense")
    rig.advance(125)
    reports = [json.loads(each) for each in published(rig, "bridge/health")]
    assert [each["uptime"] for each in reports] == [0, 60, 120]
    assert reports[-1] == {
        "uptime": 120,
        "commands": 2,
        "refusals": 1,
        "bus_errors": 0,
        "reinitialisations": 0,
        "late_frames": 0,
        "problems": [],
    }
    assert health(rig)["uptime"] == 125
