"""What the lights show through a reload."""

import pytest

from tests.unit.faults.support import FOUR_CHIPS, KINDS, OUTPUT, shown
from tests.unit.harness import Rig


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "command", [{"effect": "blink"}, {"effect": "fade"}, {"state": "ON", "transition": 1}], ids=str
)
def test_a_reload_does_not_touch_unchanged_lights(kind, command):
    courses = []
    for reload in (True, False):
        rig = Rig(FOUR_CHIPS)
        rig.set(kind, **command)
        rig.advance(0.3)
        if reload:
            rig.reload(FOUR_CHIPS + "  new: {chip: adp8866, output: d1}\n")
        courses.append([each[OUTPUT[kind]] for _, each in rig.watch(kind, 3, 0.02)])
    assert courses[0] == pytest.approx(courses[1])
    assert len(set(courses[0])) > 1


def test_a_reload_carries_state_to_a_changed_light_and_darkens_what_is_gone():
    rig = Rig(FOUR_CHIPS)
    for kind in KINDS:
        rig.set(kind, state="ON")
    gone = rig.chip("lm27966")
    lines = FOUR_CHIPS.replace("uled1", "uled2").splitlines()
    rig.reload("\n".join(line for line in lines if "lm27966" not in line))
    assert (rig.ma("ltc3220", "uled1"), rig.ma("ltc3220", "uled2")) == (0, 20)
    assert not any(gone.currents().values())


def test_a_chip_that_changes_its_type_is_let_go_before_it_is_taken_again():
    config = "chips: {c: {type: %s, bus: 1, address: 0x1d}}\nlights: {a: {chip: c, output: uled1}}"
    rig = Rig(config % "ltc3220")
    bus = rig.bus_of("c")
    bus.observer = lambda *_: setattr(rig.clock, "now", rig.clock.now + 0.1)  # a slow bus
    rig.set("a", state="ON")
    rig.reload(config % "ltc3220-1")
    rig.advance(3)
    assert rig.ma("c", "uled1") == 20


@pytest.mark.parametrize("kind", KINDS)
def test_a_new_light_does_not_inherit_what_its_output_showed(kind):
    rig = Rig(FOUR_CHIPS)
    rig.set(kind, state="ON")
    rig.reload(FOUR_CHIPS.replace(f"{kind}: {{chip:", "newcomer: {chip:"))
    assert shown(rig, kind) == 0
    rig.advance(1)  # its state follows its discovery, which waits for the old light's removal
    assert (rig.state("newcomer")["state"], shown(rig, kind)) == ("OFF", 0)
