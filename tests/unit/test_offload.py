"""Which effects the chips run, and what happens when two want the same timer."""

import pytest

from tests.unit.harness import Rig, about, cycle

CONFIG = """
chips:
  panel: {type: adp8866, bus: 1}
  keys: {type: ltc3220, bus: 1, check_interval: 0}
  display: {type: lm27965, bus: 1}
"""
BASIC = [f"panel_d{n}" for n in range(1, 6)]
ADVANCED = [f"panel_d{n}" for n in range(6, 10)]
KEYS = [f"keys_uled{n}" for n in range(1, 19)]
# From the timer tables of the two datasheets, at 5 %.
ON_CHIP = {
    "blink": BASIC + ADVANCED + KEYS,
    "blink_fast": ADVANCED,
    "blink_slow": BASIC + ADVANCED + KEYS,
    "beacon": ADVANCED + KEYS,
    "fade": ADVANCED,
    "heartbeat": ADVANCED,
    "candle": [],
}


def runs_unaided(rig, light, seconds=3):
    """Whether a light changes over this time without one write."""
    rig.take_writes()
    changes = len(rig.runs(*light.split("_"), seconds, step=0.02)) > 1
    return changes and not rig.take_writes()


@pytest.mark.parametrize("effect", ON_CHIP)
def test_each_effect_is_offloaded_wherever_a_chip_can_run_it(effect):
    rig = Rig(CONFIG)
    for light in [*BASIC, *ADVANCED, *KEYS, "display_a"]:
        rig.set(light, effect=effect)
        on_chip = light in ON_CHIP[effect]
        assert rig.state(light)["rendered_by"] == ("chip" if on_chip else "bridge"), light
        assert runs_unaided(rig, light) == on_chip, light
        rig.set(light, state="OFF")


@pytest.mark.parametrize("on", [0.156, 0.625])
@pytest.mark.parametrize("period", [1.25, 2.5])
def test_an_alerts_pattern_gets_each_of_the_ltc3220s_blink_timings(on, period):
    rig = Rig(CONFIG)
    rig.alert("keys_uled1", pattern=[[100, on], [0, period - on]])
    assert runs_unaided(rig, "keys_uled1")
    assert cycle(rig, "keys", "uled1", 8) == about(on, period - on)


@pytest.mark.parametrize(("period", "renderer"), [(1.31, "chip"), (1.32, "bridge")])
def test_the_limit_is_5_percent(period, renderer):
    rig = Rig(CONFIG)
    rig.set("keys_uled1", effect="blink", period=period)  # the chip's is 1.25 s
    assert rig.state("keys_uled1")["rendered_by"] == renderer


@pytest.mark.parametrize(
    "pattern",
    [
        [[100, 0.25], [0, 12]],
        {"steps": [[100, 0.5], [0, 15]], "repeat": 1},
        {"steps": [[0, 1], [100, 0.5], [0, 15]], "repeat": 1},
    ],
    ids=["long off time", "one pulse", "start delay"],
)
def test_what_only_d6_to_d9_can_do(pattern):
    for light in ("panel_d5", "panel_d6"):
        rig = Rig(CONFIG)
        rig.alert(light, pattern=pattern)
        assert runs_unaided(rig, light) == (light in ADVANCED)


@pytest.mark.parametrize("light", ["panel_d1", "panel_d9", "keys_uled1"])
@pytest.mark.parametrize("seconds", [0.25, 0.5, 1])
def test_transitions_from_and_to_dark(light, seconds):
    rig = Rig(CONFIG)
    for state in ("ON", "OFF"):
        rig.set(light, state=state, transition=seconds)
        assert runs_unaided(rig, light, 0.9 * seconds)
        rig.advance(1)


def test_the_backlight_group_fades_between_levels_beside_a_fading_sink():
    lights = "lights: {back: {chip: panel, outputs: [d1, d2]}, six: {chip: panel, output: d6}}"
    rig = Rig(CONFIG + lights)
    rig.set("back", brightness=128)
    rig.set("six", effect="fade")
    rig.set("back", brightness=255, transition=0.75)
    assert runs_unaided(rig, "panel_d2", 0.7)
    assert rig.state("six")["rendered_by"] == "chip"


def test_one_value_for_all_18_outputs_is_a_quick_write():
    rig = Rig(f"{CONFIG}lights: {{all: {{members: {KEYS}}}}}")
    rig.set("all", state="ON")
    assert [register for register, _ in rig.take_writes() if register] == [0x01]
    assert set(rig.chip("keys").currents().values()) == {20}


@pytest.mark.parametrize(
    ("first", "effect", "newcomer"),
    [("panel_d6", "heartbeat", "panel_d7"), ("keys_uled1", "beacon", "keys_uled2")],
)
def test_a_newcomer_is_rendered_by_the_bridge_and_retimes_nothing(first, effect, newcomer):
    alone, rig = Rig(CONFIG), Rig(CONFIG)
    for each in (alone, rig):
        each.set(first, effect=effect)
        each.advance(0.35)
    rig.set(newcomer, effect="blink")
    assert [rig.state(light)["rendered_by"] for light in (first, newcomer)] == ["chip", "bridge"]
    assert rig.runs(*first.split("_"), 5) == alone.runs(*first.split("_"), 5)
    assert cycle(rig, *newcomer.split("_")) == about(0.6, 0.6)


def test_an_effect_moves_to_the_bridge_if_it_would_turn_a_jump_into_a_fade():
    alone, rig = Rig(CONFIG), Rig(CONFIG)
    for each in (alone, rig):
        each.set("panel_d6", effect="fade")
        each.advance(0.7)
    rig.set("panel_d1", state="ON")
    assert (rig.ma("panel", "d1"), rig.state("panel_d6")["rendered_by"]) == (25, "bridge")
    moved, expected = ([now["d6"] for _, now in each.watch("panel", 4)] for each in (rig, alone))
    assert moved == pytest.approx(expected, abs=0.8)


@pytest.mark.parametrize(
    "config",
    [
        "chips: {panel: {type: adp8866, bus: 1, offload: false}}",
        CONFIG + "lights: {panel_d6: {chip: panel, output: d6, offload: false}}",
    ],
    ids=["chip", "light"],
)
def test_offload_can_be_turned_off(config):
    rig = Rig(config)
    rig.set("panel_d6", effect="blink")
    assert rig.state("panel_d6")["rendered_by"] == "bridge"
    assert not runs_unaided(rig, "panel_d6")
