"""A flash and Identify: the alerts that the bridge makes up itself."""

import pytest

from tests.unit.harness import Rig

CONFIG = """
    chips:
      panel: {type: adp8866, bus: sim0}
    lights:
      rgb: {chip: panel, red: d1, green: d2, blue: d3}
      one: {chip: panel, output: d4}
      both: {members: [rgb, one]}
"""
BLACK = {"r": 0, "g": 0, "b": 0}
LOWEST = 25 / 127**2


@pytest.fixture
def rig():
    return Rig(CONFIG)


def seen(rig, seconds=0.5):
    """Every combination of currents that d1 to d4 show."""
    samples = rig.watch("panel", seconds, step=0.05)
    return {tuple(currents[f"d{n}"] for n in (1, 2, 3, 4)) for _, currents in samples}


def test_a_flash_does_not_turn_the_light_on_or_change_what_it_remembers(rig):
    before = rig.state("rgb")
    rig.set("rgb", state="ON", flash=2, color={"r": 255}, brightness=1)
    assert [alert["id"] for alert in rig.state("rgb")["alerts"]] == ["flash"]
    assert [rig.ma("panel", f"d{n}") for n in (1, 2, 3)] == [pytest.approx(LOWEST), 0, 0]
    rig.advance(2)
    assert rig.state("rgb") == before


def test_turning_off_with_a_flash_ends_dark(rig):
    rig.set("one", state="ON")
    rig.set("one", state="OFF", flash=0.4)
    assert rig.runs("panel", "d4", 1) == [(25, 0.2), (0, 0.8)]


@pytest.mark.parametrize("light", ["rgb", "both"])
@pytest.mark.parametrize(
    "off", [{"state": "OFF"}, {"state": "TOGGLE"}, {"brightness": 0}, {"color": BLACK}]
)
def test_turning_off_ends_a_flash(rig, light, off):
    rig.set("rgb", state="ON")
    rig.set(light, flash=10)
    rig.set(light, **off)
    assert (seen(rig), rig.state(light)["alerts"]) == ({(0, 0, 0, 0)}, [])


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


def test_identify_blinks_each_output_in_turn_and_spares_switches():
    rig = Rig("""
        chips: {keys: {type: ltc3220, bus: sim0, offload: false, gpo: {uled18: pull_down}}}
        lights:
          door: {chip: keys, output: uled1}
          status: {chip: keys, red: uled2, green: uled3, blue: uled4}
    """)
    rig.set("door", brightness=1)
    rig.accepted("chip/keys/identify", "PRESS")
    assert rig.state("keys_uled18")["alerts"] == []
    lit = [
        [name for name, current in currents.items() if current]
        for _, currents in rig.watch("keys", 6, step=0.25)
    ]
    assert lit == [each for n in (1, 2, 3, 4) for each in [[f"uled{n}"], []] * 3]
    assert (rig.ma("keys", "uled1"), rig.state("door")["alerts"]) == (20 / 63, [])
