"""A row for each type of chip: where it is on i2c-stub, and what one command must leave in it."""

from dataclasses import dataclass, field
from typing import Any

from tests.rigs.guest import PATIENCE, Guest
from tests.rigs.wait import wait_until

BUS = 0
# The stub's own, less "receive byte": it would answer that at 0x54, as no SN3218 does.
FUNCTIONS = 0x0C7D0000


@dataclass(frozen=True)
class Chip:
    """`lit` and `dark` are register: (mask, value), with `output` at full brightness and off.

    The stub only stores bytes, so `power_on` gives it those that the bridge reads first.
    """

    type: str
    address: int
    output: str
    lit: dict[int, tuple[int, int]]
    dark: dict[int, tuple[int, int]]
    power_on: dict[int, int] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def config(self) -> dict[str, Any]:
        return {"type": self.type, "bus": BUS, "address": self.address, **self.options}

    def shows(self, guest: Guest, registers: dict[int, tuple[int, int]]) -> bool:
        """-f, to read also while a kernel driver has the address."""
        reads = "\n".join(f"i2cget -f -y {BUS} {self.address} {each}" for each in registers)
        found = [int(word, 16) for word in guest.run(reads).split()]
        return all(
            byte & mask == value
            for byte, (mask, value) in zip(found, registers.values(), strict=True)
        )

    def wait(self, guest: Guest, registers: dict[int, tuple[int, int]]) -> None:
        wait_until(
            lambda: self.shows(guest, registers), f"{registers} in the {self.type}", PATIENCE
        )


CHIPS = {
    chip.type: chip
    for chip in (
        Chip(
            *("adp8866", 0x27, "d3"),
            # NSTBY, D3SEL, SC3_EN, ISC3
            lit={0x01: (0x20, 0x20), 0x11: (0x04, 0x04), 0x1B: (0xFF, 0x04), 0x25: (0xFF, 0x7F)},
            dark={0x1B: (0xFF, 0x00)},
            power_on={0x00: 0x53},
            options={"backlight_group": False},
        ),
        Chip(
            *("ltc3220", 0x1C, "uled5"),
            lit={0x00: (0x08, 0x00), 0x05: (0xFF, 0x3F)},  # no shutdown, ULED5
            dark={0x05: (0xFF, 0x00)},
        ),
        Chip(
            *("lm27965", 0x38, "b"),
            lit={0x10: (0x07, 0x02), 0xB0: (0x1F, 0x1F)},  # ENB, bank B
            dark={0x10: (0x07, 0x00)},
        ),
        Chip(
            *("lm27966", 0x36, "aux"),
            lit={0x10: (0x05, 0x04), 0xC0: (0x03, 0x03)},  # EN-AUX, its level
            dark={0x10: (0x05, 0x00)},
        ),
        Chip(
            *("pca9685", 0x40, "led2"),
            # MODE1, LED2_ON_H, LED2_OFF_H, PRE_SCALE
            lit={0x00: (0xFF, 0x20), 0x0F: (0xFF, 0x10), 0x11: (0xFF, 0x00), 0xFE: (0xFF, 5)},
            dark={0x0F: (0xFF, 0x00), 0x11: (0xFF, 0x10)},
            power_on={0x00: 0x11, 0x01: 0x04, 0x02: 0xE2, 0x03: 0xE4, 0x04: 0xE8, 0x05: 0xE0},
        ),
        Chip(
            *("sn3218", 0x54, "out7"),
            lit={0x00: (0x01, 0x01), 0x07: (0xFF, 0xFF), 0x14: (0x01, 0x01)},  # run, PWM7, enable
            dark={0x07: (0xFF, 0x00)},
        ),
    )
}


def plug_in(guest: Guest) -> None:
    """Load the adapter, with all chips as after power-on."""
    addresses = ",".join(str(chip.address) for chip in CHIPS.values())
    presets = [
        f"i2cset -f -y {BUS} {chip.address} {register} {value}"
        for chip in CHIPS.values()
        for register, value in chip.power_on.items()
    ]
    load = f"modprobe i2c-stub chip_addr={addresses} functionality={FUNCTIONS}"
    guest.run("\n".join([load, "udevadm settle", *presets]))
