"""The bridge's dimmer."""

import pytest

from tests.unit.harness import Rig

CONFIG = """
    chips:
      keys: {type: ltc3220, bus: sim0, offload: false, gpo: {uled18: pull_down}}
      aux: {type: lm27966, bus: sim1}
"""
FULL, LOWEST = 20, 20 / 63


@pytest.fixture
def rig():
    return Rig(CONFIG)


def test_the_dimmer_scales_lights_and_alerts_but_not_their_state(rig):
    rig.set("keys_uled1", state="ON")
    rig.alert("keys_uled2")
    rig.accepted("bridge/dimmer/set", "50")
    quarter = pytest.approx(FULL / 4, abs=LOWEST / 2)
    assert (rig.ma("keys", "uled1"), rig.ma("keys", "uled2")) == (quarter, quarter)
    assert (rig.retained("bridge/dimmer"), rig.state("keys_uled1")["brightness"]) == ("50", 255)
    rig.accepted("bridge/dimmer/set", {"dimmer": 100})
    assert rig.ma("keys", "uled1") == FULL


def test_the_dimmer_never_takes_a_lit_led_to_dark(rig):
    rig.set("keys_uled1", brightness=1)
    rig.set("aux_aux", effect="heartbeat")
    rig.set("keys_uled18", state="ON")
    rig.accepted("bridge/dimmer/set", "1")
    assert (rig.ma("keys", "uled1"), rig.chip("keys").pulled_down()) == (LOWEST, {"uled18"})
    assert [current > 0 for current, _ in rig.runs("aux", "aux", 1.2)] == [True, False] * 2


def test_an_alert_can_opt_out_of_the_dimmer(rig):
    rig.accepted("bridge/dimmer/set", "10")
    rig.alert("keys_uled1", dimmer=False)
    assert rig.ma("keys", "uled1") == FULL


def test_a_transition_goes_on_through_a_change_of_the_dimmer(rig):
    rig.set("keys_uled1", state="ON", transition=10)
    rig.advance(8)
    rig.accepted("bridge/dimmer/set", "50")
    assert rig.ma("keys", "uled1") == pytest.approx(FULL * 0.4**2, abs=LOWEST / 2)
    rig.advance(2)
    assert rig.ma("keys", "uled1") == pytest.approx(FULL * 0.5**2, abs=LOWEST / 2)


@pytest.mark.parametrize("payload", ["0", "101", "", "dim", "{}"])
def test_the_dimmer_refuses_what_is_not_1_to_100(rig, payload):
    assert "1 to 100" in rig.refusal("bridge/dimmer/set", payload)
