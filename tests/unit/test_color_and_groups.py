"""Lights of several outputs, and groups of several lights."""

import colorsys

import pytest

from tests.unit.harness import Rig

CONFIG = """
    chips:
      panel: {type: adp8866, bus: sim0}
      keys: {type: ltc3220, bus: sim1}
    lights:
      rgb: {chip: panel, red: d9, green: d7, blue: d8}
      rgbw:
        {chip: keys, red: uled4, green: uled3, blue: uled2, white: uled1,
         max_current: {red: 10, green: 5}}
      one: {chip: panel, output: d1}
      two: {chip: keys, output: uled10}
      three: {chip: keys, output: uled11}
      four: {chip: keys, output: uled12}
      row: {members: [one, two, three, four]}
      near: {members: [two, three]}
      mixed: {members: [near, rgb]}
"""
ROW = [("panel", "d1", 25), *(("keys", f"uled{n}", 20) for n in (10, 11, 12))]


@pytest.fixture
def rig():
    return Rig(CONFIG)


def rgb(rig):
    """How bright each colour looks, from 0 to 1."""
    return [(rig.ma("panel", output) / 25) ** 0.5 for output in ("d9", "d7", "d8")]


def row(rig):
    return [(rig.ma(chip, output) / top) ** 0.5 for chip, output, top in ROW]


def test_colour_and_brightness_multiply(rig):
    rig.set("rgb", color={"r": 255, "g": 128, "b": 0}, brightness=128)
    assert rgb(rig) == pytest.approx([0.5, 0.25, 0], abs=0.01)
    state = rig.state("rgb")
    assert (state["color_mode"], state["color"]) == ("rgb", {"r": 255, "g": 128, "b": 0})


def test_each_colour_has_its_own_current(rig):
    rig.set("rgbw", color={"r": 255, "g": 255, "b": 255, "w": 255})
    currents = [rig.ma("keys", f"uled{n}") for n in (4, 3, 2, 1)]
    assert currents == pytest.approx([20 * 31 / 63, 20 * 15 / 63, 20, 20])
    assert rig.state("rgbw")["color_mode"] == "rgbw"


def test_an_rgb_light_mixes_white(rig):
    rig.set("rgb", color={"r": 100, "w": 200})
    assert rig.state("rgb")["color"] == {"r": 255, "g": 200, "b": 200}


@pytest.mark.parametrize("light", ["rgb", "rgbw"])
def test_a_colour_changes_in_one_transfer(rig, light):
    rig.set(light, color={"r": 255, "g": 10})
    rig.transfers.clear()
    rig.set(light, color={"g": 255, "b": 99})
    assert len(rig.transfers) == 1


def test_a_transition_blends_colours(rig):
    rig.set("rgb", color={"r": 255})
    rig.set("rgb", color={"b": 255}, transition=4)
    rig.advance(1)
    assert rgb(rig) == pytest.approx([0.75, 0, 0.25], abs=0.01)


def test_the_colour_outlasts_off_and_an_alert(rig):
    rig.set("rgb", color={"g": 255})
    rig.set("rgb", state="OFF")
    rig.alert("rgb", color={"r": 255}, duration=1)
    assert rgb(rig) == [1, 0, 0]
    rig.advance(1)
    rig.set("rgb", state="ON")
    assert rgb(rig) == [0, 1, 0]


@pytest.mark.slow
@pytest.mark.parametrize("effect", ["fade", "heartbeat"])
def test_an_effect_keeps_its_hue_for_minutes(rig, effect):
    rig.set("rgb", color={"r": 255, "g": 128, "b": 245}, effect=effect)
    rig.advance(120)
    peak = 0
    for _ in range(100):
        rig.advance(0.023)
        red, green, blue = rgb(rig)
        assert [green, blue] == pytest.approx([red * 128 / 255, red * 245 / 255], abs=0.015)
        peak = max(peak, red)
    assert peak > 0.95


def test_colorloop_goes_round_the_colour_wheel_until_a_colour_is_set(rig):
    rig.set("rgb", color={"r": 10}, effect="colorloop")
    for step in range(24):
        assert rgb(rig) == pytest.approx(colorsys.hsv_to_rgb(step / 24, 1, 1), abs=0.01)
        rig.advance(0.5)
    assert rig.state("rgb")["color"] == {"r": 10, "g": 0, "b": 0}
    rig.set("rgb", color={"b": 255})
    assert (rig.state("rgb")["effect"], rgb(rig)) == ("off", [0, 0, 1])


@pytest.mark.parametrize(
    ("light", "command", "cause"),
    [
        ("one", {"color": {"r": 1}}, "one colour"),
        ("row", {"color": {"r": 1}}, "one colour"),
        ("one", {"effect": "colorloop"}, "needs an RGB"),
        ("row", {"effect": "colorloop"}, "needs an RGB"),
        ("rgbw", {"effect": "chase"}, "needs a group"),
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
    assert (rgb(rig), row(rig)) == ([1, 0, 0], [0, 1, 1, 0])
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
