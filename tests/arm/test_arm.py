"""The bridge on Debian's Python for ARM, whose ctypes lay out i2c-dev's structures for ARM."""

import os
import subprocess
import sysconfig
from functools import partial
from pathlib import Path

import pytest

from tests.kernel.chips import CHIPS
from tests.rigs.bridge import CHECKOUT, Bridge
from tests.rigs.wait import wait_until

# The emulator, what the kernel calls the processor, and the bits of a pointer.
ARCHITECTURES = {"arm64": ("aarch64", "aarch64 64"), "armhf": ("arm", "armv7l 32")}
DESCRIBE = "import os, sys; print(os.uname().machine, sys.maxsize.bit_length() + 1)"


def python_for(architecture):
    tree, processor = os.environ[f"TEST_{architecture.upper()}"], ARCHITECTURES[architecture][0]
    return [f"qemu-{processor}-static", "-L", tree, Path(tree, "usr/bin/python3.11")]


class ForeignBridge(Bridge):
    """The dependencies are the host's, of which only PyYAML has compiled code, and does without."""

    def __init__(self, python, *arguments):
        path = (CHECKOUT, CHECKOUT / "bridge", sysconfig.get_path("purelib"))
        super().__init__(*arguments, variables={"PYTHONPATH": os.pathsep.join(map(str, path))})
        self._python = python

    def _command(self, *arguments):
        return [*self._python, *super()._command(*arguments)[1:]]


@pytest.mark.parametrize("architecture", ARCHITECTURES)
def test_a_command_ends_in_the_registers(tmp_path, mqtt, board, architecture):
    python = python_for(architecture)
    described = subprocess.check_output([*python, "-c", DESCRIBE], text=True)
    assert described.strip() == ARCHITECTURES[architecture][1]

    board.adapter(2, smbus_only=True)
    chips = {
        f"{row.type}_{bus}": (row, board.add(row.type, row.address, bus=bus))
        for row in CHIPS.values()
        for bus in (1, 2)
    }
    config = {"chips": {id: chip.config | row.options for id, (row, chip) in chips.items()}}

    def shows(chip, registers):
        found = chip.emulator.registers
        return all(found[each] & mask == value for each, (mask, value) in registers.items())

    with ForeignBridge(python, tmp_path / "bridge", config, mqtt, board) as bridge:
        for id, (row, chip) in chips.items():
            for state, registers in (("ON", row.lit), ("OFF", row.dark)):
                bridge.request(f"light/{id}_{row.output}/set", state=state)
                wait_until(partial(shows, chip, registers), f"{id} to be {state}")
        assert bridge.stop() == 0
    assert "Traceback" not in bridge.log
