"""The wall clock is set while a timer runs."""

from math import inf

import pytest

from led2mqtt.service.clock import ClockWatch
from tests.unit.harness import StoredRig

CONFIG = """
chips: {c: {type: adp8866, bus: 1, offload: false}}
lights: {a: {chip: c, output: d1}, b: {chip: c, output: d2}, all: {members: [a, b]}}
"""


@pytest.fixture
def rig(tmp_path):
    rig = StoredRig(CONFIG, tmp_path / "state.json")
    rig.clock_watch = ClockWatch(rig.bridge, lambda: None, rig.store.save, rig.session.refresh)
    rig.timers.append(rig.clock_watch.tick)
    return rig


@pytest.mark.parametrize("step", [7200, -7200])
def test_timers_keep_their_length_through_a_step_and_a_crash(rig, tmp_path, step):
    rig.set("a", on_time=600)
    rig.alert("b", duration=600)
    rig.advance(100)
    rig.clock.epoch += step
    rig.advance(2)
    for light in ("b", "all"):
        [alert] = rig.state(light)["alerts"]
        assert alert["expires"] == pytest.approx(rig.clock.wall() + 498, abs=1)
    rig = StoredRig(CONFIG, tmp_path / "state.json", after=rig)
    for seconds, current in ((495, 25), (5, 0)):
        rig.advance(seconds)
        assert (rig.ma("c", "d1"), rig.ma("c", "d2")) == (current, current)


@pytest.mark.parametrize("step", [-1e9, -3600, 3600, 1e9])
def test_a_step_disturbs_neither_an_effect_nor_an_alert(rig, step):
    rig.set("a", effect="blink", on_time=4)
    rig.alert("a", effect="blink_fast", duration=2)
    rig.advance(0.4)
    rig.clock.epoch += step
    assert rig.runs("c", "d1", 1.6) == [(25, 0.2), (0, 0.2)] * 4
    assert rig.runs("c", "d1", 4) == [(0, 0.4), (25, 0.6), (0, 0.6), (25, 0.4), (0, 2)]


def test_without_a_timer_nothing_looks_at_the_clock(rig):
    rig.set("a", on_time=5)
    rig.set("b", effect="blink")
    rig.advance(10)
    assert rig.clock_watch.tick(rig.clock()) == inf
