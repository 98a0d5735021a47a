"""Three chips on one device node."""

import pytest

from tests.unit.faults.support import FULL_MA

CONFIG = """
chips:
  panel: {type: adp8866, bus: $BUS}
  keys: {type: ltc3220, bus: $BUS}
  display: {type: lm27965, bus: $BUS}
lights:
  status: {chip: panel, output: d1}
  row: {chip: keys, outputs: [uled1, uled2, uled3]}
  lcd: {chip: display, output: a}
"""
CHIPS = {0x27: "adp8866", 0x1C: "ltc3220", 0x36: "lm27965", 0x1D: "ltc3220", 0x38: "lm27965"}
both_adapters = pytest.mark.parametrize("smbus_only", [False, True], ids=["i2c", "smbus only"])


def light_all(rig):
    for light in ("status", "row", "lcd"):
        rig.set(light, state="ON")


def assert_all_lit(rig):
    assert rig.ma("panel", "d1") == 25
    assert [rig.ma("keys", f"uled{n}") for n in (1, 2, 3, 4)] == [20, 20, 20, 0]
    assert rig.ma("display", "a") == FULL_MA["lm27965"]
