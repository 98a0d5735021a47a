"""Chips that hold something else than was written: after another program, or a stray write."""

import pytest

from tests.unit.faults.support import complaints, health
from tests.unit.harness import Rig, StoredRig

PANEL = """
chips: {c: {type: adp8866, bus: 1}}
lights:
  lamp: {chip: c, output: d1, max_current: 5}
"""
MDCR, INT_STAT, LVL_SEL2, BLSEL, ISCC2, ISCT2, ISCF, ISC1 = 1, 2, 8, 0x11, 0x1B, 0x1D, 0x22, 0x23
NSTBY, SIS_EN = 0x20, 0x04


def record(rig):
    """A list that gets the chip's currents after every write."""
    return rig.after_each_write("c", rig.chip("c").currents)


def most(seen, output):
    return max(each[output] for each in seen)


@pytest.mark.parametrize("outputs", ["d1", "[d1, d2]"], ids=["a sink", "the backlight group"])
def test_a_command_between_a_power_loss_and_the_next_check(outputs):
    rig = Rig(PANEL.replace("output: d1", f"outputs: {outputs}"))
    seen = record(rig)
    rig.chip("c").power_cycle()
    rig.set("lamp", state="ON")
    rig.advance(2)
    assert most(seen, "d1") == rig.ma("c", "d1") == pytest.approx(5)


def test_a_reload_that_moves_the_range_under_a_lit_led():
    steady = "  other: {chip: c, output: d4}\n"
    rig = Rig(PANEL + steady)
    rig.set("lamp", state="ON")
    rig.set("other", state="ON")
    seen = record(rig)
    strong = "".join(f"  s{n}: {{chip: c, output: d{n}, max_current: 31}}\n" for n in (2, 3))
    rig.reload(PANEL + steady + strong)
    assert 4.4 < rig.ma("c", "d1") <= most(seen, "d1") <= 5
    assert {each["d4"] for each in seen} == {25}


@pytest.mark.parametrize("register", [*range(0x06, 0x0B), *range(0x10, 0x14), *range(0x1A, 0x36)])
def test_any_register_that_something_else_changes_is_put_back(register):
    rig = Rig(PANEL + "  row: {chip: c, outputs: [d2, d3]}")
    rig.set("lamp", state="ON")
    before = rig.chip("c").currents()
    rig.chip("c").poke(register, rig.chip("c").registers[register] ^ (1 if register != 0x10 else 2))
    rig.advance(2.1)
    assert health(rig)["reinitialisations"] == 1
    assert rig.runs("c", "d1", 3, step=0.1) == [(before["d1"], 3)]
    assert rig.chip("c").currents() == before


def test_a_command_after_the_range_was_cleared_does_not_wait_for_the_check():
    rig = Rig(PANEL)
    rig.set("lamp", brightness=20)
    rig.chip("c").poke(LVL_SEL2, 0)
    seen = record(rig)
    rig.set("lamp", brightness=255)
    assert most(seen, "d1") == pytest.approx(5)


@pytest.mark.parametrize("quick_write", [0, 1])
@pytest.mark.parametrize("adapter", ["i2c", "smbus"])
def test_an_ltc3220_that_was_left_in_shutdown_at_full_level(quick_write, adapter):
    text = PANEL.replace("adp8866", "ltc3220").replace("d1,", "uled1, on_start: on,")
    rig = Rig(text, start=False, adapter=adapter)
    rig.poke("c", dict.fromkeys(range(1, 19), 0x3F) | {0: 0x08 | quick_write})
    seen = record(rig)
    rig.start()
    assert most(seen, "uled1") == rig.ma("c", "uled1") == pytest.approx(20 * 15 / 63)
    assert max(most(seen, f"uled{n}") for n in range(2, 19)) == 0


def test_an_inherited_sis_en_lights_nothing_on_the_way():
    rig = Rig(PANEL, start=False)
    held = {BLSEL: 0xFF, ISCC2: 0x02, **dict.fromkeys(range(ISC1, ISC1 + 8), 0x7F)}
    rig.poke("c", held | {MDCR: NSTBY | SIS_EN})
    seen = record(rig)
    rig.start()
    assert {name for each in seen for name, current in each.items() if current} <= {"d2"}


@pytest.mark.parametrize("inherited", [False, True])
def test_the_fade_rates_change_only_while_the_sinks_that_they_time_are_disabled(inherited):
    rig = Rig("chips: {c: {type: adp8866, bus: 1}}", start=not inherited)
    chip, enabled = rig.chip("c"), []
    if inherited:
        rig.poke("c", {BLSEL: 0xFF, ISCF: 0x55, ISCT2: 0x55, ISCC2: 0xFF, MDCR: NSTBY})
    else:
        rig.set("c_d6", effect="fade")
        rig.advance(0.5)

    def note(_address, register, _value):
        if register == ISCF:
            enabled.append(chip.registers[ISCC2])

    rig.bus_of("c").after_write = note
    if inherited:
        rig.start()
    else:
        rig.set("c_d6", effect="blink")
    assert set(enabled) == {0}


@pytest.mark.parametrize("flag", [0x10, 0x08, 0x04], ids=["short", "heat", "overvoltage"])
def test_a_flag_from_before_the_start_is_cleared_and_not_believed(tmp_path, caplog, flag):
    old = StoredRig(PANEL, tmp_path / "state.json")
    old.set("lamp", state="ON")
    old.stop()
    old.chip("c")._registers[INT_STAT] = flag
    seen = record(old)
    rig = StoredRig(PANEL, tmp_path / "state.json", after=old)
    assert rig.runs("c", "d1", 10, step=0.1) == [(pytest.approx(5), 10)]
    assert [each["d1"] for each in seen] == [pytest.approx(5)] * len(seen)
    assert (rig.chip("c").registers[INT_STAT], complaints(caplog)) == (0, [])


@pytest.mark.parametrize("fault", ["short_circuit", "overtemperature", "overvoltage"])
def test_a_fault_that_is_still_there_at_the_start_returns(tmp_path, fault):
    old = StoredRig(PANEL, tmp_path / "state.json")
    old.set("lamp", state="ON")
    old.stop()
    old.chip("c").set_fault(fault, True)
    rig = StoredRig(PANEL, tmp_path / "state.json", after=old)
    rig.advance(2)
    assert rig.retained("chip/c")["faults"] == [fault]


def test_an_lm27965_is_taken_over_without_passing_its_total():
    rig = Rig(
        """
        chips: {c: {type: lm27965, bus: 1, rset: 8.33k}}
        lights: {five: {chip: c, output: a, on_start: on}}
        """,
        start=False,
    )
    rig.poke("c", {0xB0: 0xFF, 0xC0: 0xFF, 0x10: 0x3F})
    totals = rig.after_each_write("c", rig.chip("c").total_peak)
    rig.start()
    assert max(totals) == pytest.approx(5 * 30, rel=0.001)
