"""A light's own state under commands, on an ADP8866, whose code goes with brightness."""

import pytest

from tests.datasheets import ADP8866_CURRENTS_25MA, TI_FULL_SCALE_MA
from tests.unit.harness import Rig

CONFIG = """
    chips:
      panel: {type: adp8866, bus: sim0, offload: false}
      other: {type: lm27966, bus: sim1}
    lights:
      one: {chip: panel, output: d1}
      two: {chip: panel, output: d2}
      pair: {chip: panel, outputs: [d3, d4]}
      linear: {chip: panel, output: d5, gamma: 1}
      floored: {chip: panel, output: d6, min_brightness: 51}
    effects:
      knock: {steps: [[100, 0.1], [0, 0.3]], repeat: 2}
      Saw: [[100, 2, ramp]]
"""


@pytest.fixture
def rig():
    return Rig(CONFIG)


def code(rig, output="d1"):
    """Equation 2, backwards."""
    return round(127 * (rig.ma("panel", output) / 25) ** 0.5)


def test_state_has_what_home_assistant_needs(rig):
    rig.set("one", brightness=128)
    assert rig.state("one") == {
        "state": "ON",
        "color_mode": "brightness",
        "brightness": 128,
        "effect": "off",
        "alerts": [],
    }
    assert rig.ma("panel", "d1") == pytest.approx(ADP8866_CURRENTS_25MA[64], rel=0.005)


def test_brightness_zero_is_off_and_keeps_the_remembered_brightness(rig):
    rig.set("one", brightness=128)
    rig.set("one", state="ON", brightness=0)
    assert (rig.state("one")["state"], rig.state("one")["brightness"], code(rig)) == ("OFF", 128, 0)
    rig.set("one", state="ON")
    assert code(rig) == 64


def test_an_interrupted_fade_out_does_not_change_the_remembered_brightness(rig):
    rig.set("one", state="ON")
    rig.set("one", state="OFF", transition=4)
    rig.advance(3)
    rig.set("one", state="ON")
    assert (rig.state("one")["brightness"], code(rig)) == (255, 127)


def test_repeating_a_command_does_not_cut_its_transition_short(rig):
    rig.set("one", state="ON", transition=4)
    rig.advance(1)
    rig.set("one", state="ON")
    assert code(rig) == 32
    rig.set("one", state="ON", transition=0)
    assert code(rig) == 127


def test_transitions_retargeted_faster_than_the_levels_change_still_advance(rig):
    for _ in range(200):
        rig.set("other_aux", state="ON", transition=10)
        rig.advance(0.1)
    # It has come 1 - 0.99 ** 200 of the way, 87 %, and the level of 70 % looks nearest to that.
    assert rig.ma("other", "aux") == pytest.approx(0.7 * TI_FULL_SCALE_MA)


def test_a_transition_out_of_an_effect_starts_from_what_it_shows(rig):
    rig.set("one", effect="fade")
    rig.advance(0.25)
    rig.set("one", state="OFF", transition=2)
    assert code(rig) == 32
    rig.advance(1)
    assert (code(rig), rig.state("one")["effect"]) == (16, "off")


def test_a_transition_under_an_effect_moves_its_peak(rig):
    rig.set("one", effect="blink")
    rig.set("one", brightness=1, transition=4.8)
    rig.advance(1.8 + 0.3)
    assert code(rig) == 0
    rig.advance(0.31)
    assert code(rig) == pytest.approx(64, abs=1)
    rig.advance(2.4)
    assert code(rig) == 1


@pytest.mark.parametrize("off", ["off", "OFF"])
def test_effect_off_leaves_the_light_steady(rig, off):
    rig.set("one", effect="blink")
    rig.advance(0.7)
    rig.set("one", effect=off)
    assert rig.runs("panel", "d1", 2) == [(25, 2)]
    assert "rendered_by" not in rig.state("one")


def test_off_ends_an_effect(rig):
    rig.set("one", effect="blink")
    rig.set("one", state="OFF")
    rig.set("one", state="ON")
    assert rig.runs("panel", "d1", 2) == [(25, 2)]


def test_effects_of_one_period_share_a_phase_across_buses(rig):
    rig.set("one", effect="blink")
    rig.advance(0.8)
    rig.set("other_main", effect="blink")
    rig.set("two", effect="blink_fast")
    assert (rig.ma("other", "main"), code(rig, "d2")) == (0, 127)
    assert [time for _, time in rig.runs("other", "main", 1)] == [0.4, 0.6]


def test_a_phase_is_forgotten_with_its_last_effect(rig):
    rig.set("one", effect="blink")
    rig.advance(0.8)
    rig.set("one", state="OFF")
    rig.set("two", effect="blink")
    assert rig.runs("panel", "d2", 1.2) == [(25, 0.6), (0, 0.6)]


def test_sending_the_running_effect_again_does_not_restart_it(rig):
    rig.set("one", effect="blink")
    rig.advance(0.8)
    rig.set("one", effect="blink")
    assert rig.runs("panel", "d1", 1) == [(0, 0.4), (25, 0.6)]


def test_an_effect_keeps_time_for_a_day():
    rig = Rig("chips: {panel: {type: adp8866, bus: sim0, check_interval: 0}}")
    rig.set("panel_d1", effect="blink", period=120)
    rig.advance(86400 - 0.1)
    assert rig.runs("panel", "d1", 0.2) == [(0, 0.1), (25, 0.1)]


def test_period_alone_stretches_the_running_effect(rig):
    rig.set("one", effect="blink")
    rig.set("one", period=4)
    assert rig.runs("panel", "d1", 4) == [(25, 2), (0, 2)]
    assert rig.state("one")["period"] == 4


def test_a_pattern_that_ends_leaves_the_light_steady(rig):
    rig.set("one", effect="knock")
    assert rig.runs("panel", "d1", 1) == [(25, 0.1), (0, 0.3)] * 2 + [(25, 0.2)]
    assert rig.state("one")["effect"] == "off"


def test_a_single_ramp_starts_from_dark_each_time(rig):
    rig.set("one", effect="saw")
    rig.advance(2.5)
    assert (code(rig), rig.state("one")["effect"]) == (32, "Saw")


def test_an_effect_at_the_lowest_brightness_is_still_lit(rig):
    rig.set("one", effect="heartbeat", brightness=1)
    assert [current > 0 for current, _ in rig.runs("panel", "d1", 1.2)] == [True, False] * 2


def test_joined_outputs_show_one_level(rig):
    rig.set("pair", brightness=128)
    assert [code(rig, output) for output in ("d2", "d3", "d4", "d5")] == [0, 64, 64, 0]


def test_gamma_one_makes_current_linear_yet_skips_no_level(rig):
    rig.set("linear", brightness=230)
    assert rig.ma("panel", "d5") == pytest.approx(25 * 230 / 255, rel=0.02)
    codes = set()
    for brightness in range(1, 256):
        rig.set("linear", brightness=brightness)
        codes.add(code(rig, "d5"))
    assert codes == set(range(1, 128))


def test_min_brightness_raises_the_lowest_level(rig):
    rig.set("one", brightness=51)
    rig.set("floored", brightness=1)
    assert code(rig, "d6") == code(rig) == 26
    rig.set("floored", brightness=255)
    assert code(rig, "d6") == 127


def test_an_idle_bridge_writes_only_the_periodic_rewrite(rig):
    rig.set("one", brightness=100)
    rig.take_writes()
    rig.advance(60)
    assert set(rig.take_writes()) == {(0x10, 0x20)}  # the LM27966's, which cannot be read


@pytest.mark.parametrize(
    ("start", "step", "end"), [(100, 40, 140), (100, -40, 60), (250, 40, 255), (10, -40, 1)]
)
def test_brightness_step_stays_between_the_limits(rig, start, step, end):
    rig.set("one", brightness=start)
    rig.set("one", brightness_step=step)
    assert (rig.state("one")["state"], rig.state("one")["brightness"]) == ("ON", end)


@pytest.mark.parametrize("key", ["brightness_step", "brightness_move"])
def test_steps_and_moves_leave_a_dark_light_alone(rig, key):
    rig.set("one", **{key: -40})
    assert (rig.state("one")["state"], rig.state("one")["brightness"]) == ("OFF", 255)


@pytest.mark.parametrize("stop", [0, "stop"])
def test_brightness_move_runs_until_stopped(rig, stop):
    rig.set("one", brightness=255)
    rig.set("one", brightness_move=-50)
    rig.advance(2)
    assert code(rig) == pytest.approx(77, abs=1)
    rig.set("one", brightness_move=stop)
    rig.advance(5)
    assert (rig.state("one")["brightness"], code(rig)) == (155, 77)


@pytest.mark.parametrize(
    ("before", "origin"),
    [
        ({"state": "OFF"}, {"brightness": 255}),
        ({"brightness": 55}, {"brightness": 255}),
        ({"brightness": 55}, {"brightness_step": 200}),
    ],
)
def test_a_move_begins_at_the_brightness_that_comes_with_it(rig, before, origin):
    rig.set("one", **before)
    rig.set("one", brightness_move=-50, **origin)
    assert code(rig) == 127
    rig.advance(2)
    assert code(rig) == pytest.approx(77, abs=1)


def test_a_move_that_comes_with_on_begins_at_the_remembered_brightness(rig):
    rig.set("one", state="ON", brightness_move=-50)
    assert code(rig) == 127
    rig.advance(2)
    assert code(rig) == pytest.approx(77, abs=1)


def test_brightness_move_ends_lit(rig):
    rig.set("one", brightness=100)
    rig.set("one", brightness_move=-50)
    rig.advance(5)
    assert (rig.state("one")["brightness"], code(rig)) == (1, 1)


def test_on_time_turns_the_light_off(rig):
    rig.set("one", state="ON", on_time=3)
    rig.advance(1)
    rig.set("one", state="ON", brightness=255)
    assert rig.runs("panel", "d1", 3, step=0.1) == [(25, 2), (0, 1)]
    assert rig.state("one")["state"] == "OFF"


@pytest.mark.parametrize("cancel", [{"state": "OFF"}, {"on_time": 0}])
def test_on_time_can_be_cancelled(rig, cancel):
    rig.set("one", on_time=3)
    rig.set("one", **cancel)
    rig.set("one", state="ON")
    rig.advance(10)
    assert code(rig) == 127


def test_get_publishes_the_state_again(rig):
    rig.broker.log.clear()
    rig.send("light/one/get")
    assert [message.topic for message in rig.broker.log] == ["led2mqtt/main/light/one"]
