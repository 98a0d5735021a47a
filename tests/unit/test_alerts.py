"""What shows over a light's own state."""

import pytest

from tests.unit.harness import Rig

CONFIG = """
    chips:
      keys: {type: ltc3220, bus: sim0, offload: false, gpo: {uled18: pull_down}}
      aux: {type: lm27966, bus: sim1}
    lights:
      door: {chip: keys, output: uled1}
"""
FULL, LOWEST = 20, 20 / 63


@pytest.fixture
def rig():
    return Rig(CONFIG)


def door(rig):
    return rig.ma("keys", "uled1")


def ids(rig, light="door"):
    return [alert["id"] for alert in rig.state(light)["alerts"]]


def test_an_empty_alert_is_steady_and_lasts_until_cleared(rig):
    rig.alert("door")
    rig.advance(3600)
    assert (door(rig), rig.state("door")["state"]) == (FULL, "OFF")
    rig.alert("door", clear=True)
    assert (door(rig), ids(rig)) == (0, [])


def test_state_lists_an_alert(rig):
    now = rig.clock.wall()
    rig.alert("door", id="open", effect="beacon", priority=70, duration=30, brightness=99)
    assert rig.state("door")["alerts"] == [
        {
            "id": "open",
            "priority": 70,
            "effect": "beacon",
            "period": 1.25,
            "brightness": 99,
            "dimmer": True,
            "expires": pytest.approx(now + 30, abs=0.5),
        }
    ]


def test_the_highest_priority_shows_and_the_rest_resume_in_order(rig):
    rig.alert("door", id="bell", priority=10, brightness=1, duration=3)
    rig.alert("door", id="fire", priority=90, duration=1)
    rig.alert("door", id="mute", priority=50, brightness=0, duration=2)
    assert ids(rig) == ["fire", "mute", "bell"]
    assert rig.runs("keys", "uled1", 4, step=0.1) == [(FULL, 1), (0, 1), (LOWEST, 1), (0, 1)]
    assert ids(rig) == []


def test_the_newest_wins_a_tie_and_the_same_id_replaces(rig):
    rig.alert("door", id="a", brightness=1)
    rig.alert("door", id="b")
    assert (ids(rig), door(rig)) == (["b", "a"], FULL)
    rig.alert("door", id="a", brightness=0)
    assert (ids(rig), door(rig)) == (["a", "b"], 0)


def test_a_hidden_alert_expires_too(rig):
    rig.alert("door", id="low", priority=1, duration=1)
    rig.alert("door", id="high")
    rig.advance(1.1)
    assert ids(rig) == ["high"]


def test_commands_beneath_an_alert_show_when_it_ends(rig):
    rig.alert("door", id="open", duration=1)
    rig.set("door", brightness=1)
    assert rig.state("door")["brightness"] == 1
    assert rig.runs("keys", "uled1", 2, step=0.1) == [(FULL, 1), (LOWEST, 1)]


def test_raising_the_same_alert_again_extends_it_without_a_restart(rig):
    rig.alert("door", effect="blink", duration=1)
    rig.advance(0.8)
    rig.alert("door", effect="blink", duration=2)
    assert rig.runs("keys", "uled1", 1) == [(0, 0.4), (FULL, 0.6)]


def test_a_pattern_ends_its_alert_with_the_last_repeat(rig):
    rig.set("door", brightness=1)
    rig.alert("door", pattern={"steps": [[100, 0.1], [0, 0.2]], "repeat": 2})
    assert rig.state("door")["alerts"][0]["pattern"] == {
        "steps": [[100, 0.1], [0, 0.2]],
        "repeat": 2,
    }
    assert rig.runs("keys", "uled1", 1) == [(FULL, 0.1), (0, 0.2)] * 2 + [(LOWEST, 0.4)]


def test_the_thirty_third_alert_is_refused_and_loses_none(rig):
    for number in range(32):
        rig.alert("door", id=number)
    assert "holds 32 alerts" in rig.refusal("light/door/alert", {"id": "more"})
    assert "holds 32 alerts" in rig.refusal("light/door/set", {"flash": 2})
    rig.alert("door", id="7", brightness=1)
    assert (len(ids(rig)), door(rig)) == (32, LOWEST)


def test_an_alert_for_all_lights_is_refused_whole_if_one_is_full(rig):
    for number in range(32):
        rig.alert("aux_aux", id=number)
    assert "aux_aux holds 32 alerts" in rig.refusal("bridge/alert", {"id": "more"})
    assert ids(rig) == []


def test_clearing_by_id_and_for_the_whole_bridge(rig):
    rig.accepted("bridge/alert", {"id": "a"})
    rig.accepted("bridge/alert", {"id": "b"})
    assert rig.chip("keys").pulled_down() == set()
    rig.alert("door", id="a", clear=True)
    assert (ids(rig), ids(rig, "aux_main")) == (["b"], ["b", "a"])
    rig.accepted("bridge/alert", {"clear": True})
    assert (ids(rig), ids(rig, "aux_main"), rig.ma("aux", "main")) == ([], [], 0)


def test_an_alert_is_offloaded_like_any_effect():
    rig = Rig("chips: {keys: {type: ltc3220, bus: sim0}}")
    rig.alert("keys_uled1", effect="blink", duration=10)
    assert rig.state("keys_uled1")["rendered_by"] == "chip"
    rig.take_writes()
    rig.advance(9.9)
    assert rig.take_writes() == []
    rig.advance(0.1)
    assert rig.runs("keys", "uled1", 2) == [(0, 2)]
