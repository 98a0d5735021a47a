"""Groups with `bar: true`."""

import json

import pytest

from tests.unit.harness import Rig, StoredRig

CONFIG = """
    chips:
      panel: {type: adp8866, bus: sim0}
    lights:
      a: {chip: panel, output: d1}
      b: {chip: panel, output: d2}
      c: {chip: panel, output: d3}
      d: {chip: panel, output: d4}
      battery: {members: [a, b, c, d], bar: true}
      plain: {members: [a, b, c, d]}
"""
# The third LED is filled to 40 %, and current goes with the square.
AT_60 = pytest.approx([25, 25, 25 * 0.4**2, 0], abs=0.2)


@pytest.fixture
def rig():
    rig = Rig(CONFIG)
    rig.set("battery", level=60)
    return rig


def row(rig):
    return [rig.ma("panel", f"d{n}") for n in (1, 2, 3, 4)]


def reported(rig):
    return tuple(rig.state("battery")[key] for key in ("state", "level", "brightness"))


@pytest.mark.parametrize("on", ["ON", "TOGGLE"])
@pytest.mark.parametrize(
    ("off", "level"), [({"state": "OFF"}, 60), ({"brightness": 0}, 60), ({"level": 0}, 0)]
)
def test_it_comes_back_at_its_level(rig, off, level, on):
    rig.set("battery", **off)
    assert (row(rig), reported(rig)) == ([0] * 4, ("OFF", level, 255))
    rig.set("battery", state=on)
    assert (row(rig), reported(rig)) == (AT_60, ("ON", 60, 255))


@pytest.mark.parametrize("dim", [{"brightness": 128}, {"brightness_step": -127}])
def test_level_and_brightness_keep_each_other(rig, dim):
    rig.set("battery", **dim)
    assert row(rig) == pytest.approx([6.3, 6.3, 1, 0], abs=0.1)
    rig.set("battery", level=12.5)
    assert row(rig) == pytest.approx([6.3 / 4, 0, 0, 0], abs=0.1)
    assert reported(rig) == ("ON", 12.5, 128)


def test_members_that_light_up_join_the_effect(rig):
    rig.set("battery", effect="blink", period=2)
    rig.advance(0.3)
    rig.set("battery", level=100)
    assert {(rig.state(n)["effect"], rig.state(n)["period"]) for n in "abcd"} == {("blink", 2)}


def test_it_reads_its_level_from_members_that_were_set_one_by_one(rig):
    rig.set("c", state="OFF")
    assert reported(rig) == ("ON", 50, 255)
    rig.advance(5)
    rig.set("battery", state="OFF")
    rig.set("battery", state="ON")
    assert row(rig) == [25, 25, 0, 0]


def test_a_refused_command_and_a_flash_leave_the_level(rig):
    assert "one colour" in rig.refusal("light/battery/set", {"level": 5, "color": {"r": 1}})
    assert "cannot move" in rig.refusal("light/battery/set", {"level": 5, "brightness_move": 9})
    rig.set("battery", flash=1, brightness=9)
    rig.advance(1)
    rig.set("battery", state="ON")
    assert row(rig) == AT_60


def test_a_plain_group_remembers_nothing(rig):
    rig.set("plain", state="ON")
    assert (row(rig)[3], "level" in rig.state("plain")) == (25, False)
    lights = rig.retained("bridge/info")["lights"]
    assert (lights["battery"]["bar"], "bar" in lights["plain"]) == (True, False)


@pytest.mark.parametrize(("off", "level"), [({"state": "OFF"}, 60), ({"level": 0}, 0)])
def test_the_level_outlasts_a_reload_and_a_restart(tmp_path, off, level):
    path = tmp_path / "state.json"
    rig = StoredRig(CONFIG, path)
    rig.set("battery", level=60, brightness=200)
    rig.set("battery", **off)
    rig.reload(f"{CONFIG}      more: {{chip: panel, output: d5}}")
    rig.stop()
    rig = StoredRig(CONFIG, path, after=rig)
    assert reported(rig) == ("OFF", level, 200)
    rig.set("battery", brightness=255)
    assert row(rig) == AT_60
    # The first release refuses a file with any other version or key.
    saved = json.loads(path.read_text())
    assert (saved["version"], saved.keys()) == (1, {"version", "saved", "dimmer", "lights"})
    assert saved["lights"]["battery"]["command"].keys() == {"state", "brightness", "level"}
