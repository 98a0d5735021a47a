"""Groups of lights."""

import pytest

from tests.unit.harness import Rig

CONFIG = """
    chips:
      panel: {type: adp8866, bus: sim0}
      keys: {type: ltc3220, bus: sim1}
    lights:
      rgb: {chip: panel, red: d9, green: d7, blue: d8}
      one: {chip: panel, output: d1}
      two: {chip: keys, output: uled10}
      three: {chip: keys, output: uled11}
      four: {chip: keys, output: uled12}
      alone: {chip: keys, output: uled1}
      row: {members: [one, two, three, four]}
      near: {members: [two, three]}
      mixed: {members: [near, rgb]}
"""
ROW = [("panel", "d1", 25), *(("keys", f"uled{n}", 20) for n in (10, 11, 12))]


@pytest.fixture
def rig():
    return Rig(CONFIG)


def row(rig):
    """How bright each member looks, from 0 to 1."""
    return [(rig.ma(chip, output) / top) ** 0.5 for chip, output, top in ROW]


@pytest.mark.parametrize(
    ("light", "command", "cause"),
    [
        ("one", {"color": {"r": 1}}, "one colour"),
        ("row", {"color": {"r": 1}}, "one colour"),
        ("one", {"effect": "colorloop"}, "effect: colorloop needs an RGB, RGBW or RGBWW light"),
        ("row", {"effect": "colorloop"}, "needs an RGB"),
        ("alone", {"effect": "chase"}, "needs a group"),
        ("one", {"level": 5}, "not a group"),
        ("row", {"period": 5}, "no effect is running"),
    ],
)
def test_what_a_light_cannot_do_is_refused(rig, light, command, cause):
    assert cause in rig.refusal(f"light/{light}/set", {"state": "ON", **command})
    assert rig.take_writes() == []


def test_a_group_sums_its_members(rig):
    assert rig.state("row")["state"] == "OFF"
    rig.set("one", brightness=100, effect="blink")
    rig.set("two", brightness=200)
    rig.alert("four", id="x")
    state = rig.state("row")
    assert (state["state"], state["brightness"], state["effect"]) == ("ON", 150, "off")
    assert [alert["id"] for alert in state["alerts"]] == ["x"]
    rig.set("two", effect="blink")
    assert rig.state("row")["effect"] == "blink"


def test_toggling_a_group_that_is_partly_on_turns_all_off(rig):
    rig.set("one", state="ON")
    rig.set("row", state="TOGGLE")
    assert row(rig) == [0] * 4
    rig.set("row", state="TOGGLE")
    assert row(rig) == [1] * 4


def test_a_colour_reaches_the_members_that_have_one(rig):
    rig.set("mixed", color={"r": 255})
    assert [rig.ma("panel", output) for output in ("d9", "d7", "d8")] == [25, 0, 0]
    assert row(rig) == [0, 1, 1, 0]
    assert rig.state("mixed")["color"] == {"r": 255, "g": 0, "b": 0}


def test_a_group_across_chips_is_rendered_in_step_by_the_bridge(rig):
    rig.set("row", effect="blink")
    assert {rig.state(light)["rendered_by"] for light in ("row", "one", "two")} == {"bridge"}
    rig.alert("three", duration=0.7)
    rig.advance(60.3)
    for expected in (1, 0, 1):
        assert row(rig) == [expected] * 4
        rig.advance(0.6)


def test_a_group_on_one_chip_may_run_on_it(rig):
    rig.set("near", effect="blink")
    assert rig.state("near")["rendered_by"] == "chip"


def test_chase_lights_the_members_in_turn(rig):
    rig.set("row", effect="chase")
    rig.advance(0.1)
    for turn in range(9):
        assert row(rig) == [float(place == turn % 4) for place in range(4)]
        rig.advance(0.2)
    assert (rig.state("three")["slot"], rig.state("three")["period"]) == ([2, 4], 0.8)


def test_wave_spreads_a_fade_over_the_members(rig):
    rig.set("row", effect="wave")
    assert row(rig) == pytest.approx([0, 0.5, 1, 0.5], abs=0.02)
    rig.advance(0.5)
    assert row(rig) == pytest.approx([0.5, 0, 0.5, 1], abs=0.02)


@pytest.mark.parametrize(
    ("level", "expected"),
    [(0, [0, 0, 0, 0]), (25, [1, 0, 0, 0]), (60, [1, 1, 0.47, 0]), (100, [1, 1, 1, 1])],
)
def test_level_fills_the_members_in_order(rig, level, expected):
    rig.set("row", level=10)
    rig.set("row", level=level)
    # Brightness 102 lies 40 % of the way from the LTC3220's lowest level, which looks like 0.126.
    assert row(rig) == pytest.approx(expected, abs=0.02)


def test_a_request_that_one_member_refuses_reaches_none(rig):
    for number in range(32):
        rig.alert("four", id=number, brightness=0)
    assert "four holds 32 alerts" in rig.refusal("light/row/alert", {"id": "new"})
    assert row(rig) == [0] * 4
