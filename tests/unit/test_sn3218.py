"""The SN3218. Its emulator fails any test in which a block reaches the reset register."""

import pytest

from led2mqtt.config.load import parse
from led2mqtt.config.model import ConfigError
from tests.rigs.ina219 import Ina219
from tests.unit.harness import ADAPTERS, Rig, StoredRig

CONFIG = "chips: {c: {type: sn3218, bus: 1}}\n"
ALL = "lights: {all: {members: [" + ", ".join(f"c_out{n}" for n in range(1, 19)) + "]}}"
FULL_MA = pytest.approx(58.5 * 1.3 / 3.3 * 255 / 256)
UPDATE = 0x16


@pytest.mark.parametrize("adapter", ADAPTERS)
def test_all_outputs_light_at_one_update_on_any_adapter(adapter):
    rig = Rig(CONFIG + ALL, adapter=adapter)
    seen = rig.after_each_write("c", lambda: set(rig.chip("c").currents().values()))
    rig.set("all", state="ON")
    assert seen[:-1] == [{0}] * 18
    assert list(seen[-1]) == [FULL_MA]
    assert rig.take_writes()[-1] == (UPDATE, 0)


@pytest.mark.parametrize(
    ("kind", "rext", "peak"), [("sn3218", "6k6", 11.52), ("is31fl3218", "2k", 38.025)]
)
def test_rext_gives_the_currents(kind, rext, peak):
    rig = Rig(f"chips: {{c: {{type: {kind}, bus: 1, rext: {rext}}}}}")
    rig.set("c_out18", state="ON")
    assert rig.ma("c", "out18") == pytest.approx(peak * 255 / 256, rel=0.001)


def test_a_resistor_that_is_too_small_is_refused():
    with pytest.raises(ConfigError, match=r"rext: it gives pulses of 76\.0 mA"):
        parse("chips: {c: {type: sn3218, bus: 1, rext: 1k}}")


def test_a_chip_that_lost_power_runs_again_after_the_next_rewrite():
    rig = Rig(CONFIG)
    rig.set("c_out7", state="ON")
    rig.chip("c").power_cycle()
    rig.advance(10)
    assert rig.ma("c", "out7") == FULL_MA


def test_neither_a_restart_nor_a_rewrite_blinks(tmp_path):
    old = StoredRig(CONFIG, tmp_path / "state.json")
    old.set("c_out7", state="ON")
    seen = old.after_each_write("c", lambda: old.ma("c", "out7"))
    old.stop()
    StoredRig(CONFIG, tmp_path / "state.json", after=old).advance(25)
    assert list(set(seen)) == [FULL_MA]


def test_a_device_that_can_be_read_is_something_else_and_gets_no_write():
    rig = Rig(CONFIG, start=False)
    rig.bus_of("c").chips[0x54] = other = Ina219(rig.clock)
    rig.start().advance(30)
    assert "can be read, unlike an SN3218; nothing was written" in rig.retained("chip/c")["error"]
    assert other.writes == []
