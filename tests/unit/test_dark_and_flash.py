"""Black, and how a flash gets along with OFF and with alarms."""

import json

import pytest

from tests.unit.harness import Rig, StoredRig

CONFIG = """
    chips:
      panel: {type: adp8866, bus: sim0}
    lights:
      rgb: {chip: panel, red: d1, green: d2, blue: d3}
      one: {chip: panel, output: d4}
      both: {members: [rgb, one]}
"""
BLACK = {"r": 0, "g": 0, "b": 0}
DARK = (0, 0, 0, 0)


@pytest.fixture
def rig():
    return Rig(CONFIG)


def seen(rig, seconds=0.5):
    """Every combination of currents that d1 to d4 show."""
    samples = rig.watch("panel", seconds, step=0.05)
    return {tuple(currents[f"d{n}"] for n in (1, 2, 3, 4)) for _, currents in samples}


@pytest.mark.parametrize("lights", [["rgb", "one"], ["both"]])
def test_black_is_off_and_keeps_the_colour(rig, lights):
    rig.set("both", color={"g": 255})
    for light in lights:
        rig.set(light, state="ON", color=BLACK)
    assert (rig.state("both")["state"], seen(rig)) == ("OFF", {DARK})
    rig.set("both", state="ON")
    assert seen(rig) == {(0, 25, 0, 25)}


def test_a_black_alert_holds_every_kind_of_light_dark(rig):
    rig.set("both", state="ON")
    rig.alert("both", color=BLACK, effect="blink_fast", duration=1)
    assert seen(rig, 1) == {DARK}
    assert seen(rig) == {(25, 25, 25, 25)}


def test_a_stored_black_opens_as_white(tmp_path):
    command = {"state": "ON", "brightness": 255, "color": BLACK | {"w": 0}, "effect": "off"}
    lights = {"rgb": {"command": command, "alerts": []}}
    path = tmp_path / "state.json"
    path.write_text(json.dumps({"version": 1, "saved": 0, "dimmer": 100, "lights": lights}))
    assert seen(StoredRig(CONFIG, path)) == {(25, 25, 25, 0)}


@pytest.mark.parametrize("light", ["rgb", "both"])
@pytest.mark.parametrize(
    "off", [{"state": "OFF"}, {"state": "TOGGLE"}, {"brightness": 0}, {"color": BLACK}]
)
def test_turning_off_ends_a_flash(rig, light, off):
    rig.set("rgb", state="ON")
    rig.set(light, flash=10)
    rig.set(light, **off)
    assert (seen(rig), rig.state(light)["alerts"]) == ({DARK}, [])


def test_off_leaves_other_alerts_whatever_they_are_called(rig):
    rig.alert("one", id="flash")
    rig.set("one", state="OFF")
    assert seen(rig) == {(0, 0, 0, 25)}


@pytest.mark.parametrize(("priority", "steady"), [(100, True), (99, False)])
@pytest.mark.parametrize(
    "signal", [("light/one/set", {"flash": 10}), ("chip/panel/identify", "")], ids=str
)
def test_only_an_alarm_of_the_top_priority_stays_above(rig, signal, priority, steady):
    rig.alert("one", id="alarm", priority=priority)
    rig.send(*signal)
    assert {currents[3] for currents in seen(rig, 5.5)} == ({25} if steady else {0, 25})
    for light in ("one", "both"):
        assert (rig.state(light)["alerts"][0]["id"] == "alarm") == steady


def test_identify_and_flash_say_how_they_blink(rig):
    rig.send("chip/panel/identify")
    for light, slot in (("rgb", [0, 4]), ("one", [3, 4])):
        [alert] = rig.state(light)["alerts"]
        assert (alert["slot"], alert["period"]) == (slot, 6)
        assert alert["pattern"] == {"steps": [[100, 0.25], [0, 0.25]] * 3, "repeat": 1}
    rig.set("one", flash=2)
    assert rig.state("one")["alerts"][0]["pattern"]["steps"] == [[100, 0.2], [0, 0.2]]
