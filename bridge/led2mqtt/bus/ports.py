"""Opening a bus by its name: a device node through smbus2, or emulated chips."""

import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Protocol

from smbus2 import I2cFunc, SMBus, i2c_msg

if TYPE_CHECKING:
    from led2mqtt.sim import EmulatedBus


class Port(Protocol):
    """What the bridge uses of an open smbus2.SMBus."""

    @property
    def funcs(self) -> I2cFunc: ...
    def claim(self, address: int, /) -> None: ...
    def write_byte_data(self, address: int, register: int, value: int, /) -> None: ...
    def read_byte_data(self, address: int, register: int, /) -> int: ...
    def i2c_rdwr(self, *messages: i2c_msg) -> None: ...
    def close(self) -> None: ...


class _DeviceNode(SMBus):
    def claim(self, address: int) -> None:
        """I2C_SLAVE, never forced. It fails if a kernel driver is bound; I2C_RDWR would not."""
        self._set_address(address)  # type: ignore[attr-defined]


def is_emulated(bus: str) -> bool:
    return re.fullmatch(r"sim\d+", bus) is not None


class Ports:
    """With `emulate_all`, no name leads to hardware. `readings` go to the emulators, by type."""

    def __init__(
        self,
        clock: Callable[[], float],
        *,
        emulate_all: bool = False,
        readings: Mapping[str, Any] | None = None,
    ) -> None:
        self.emulated: dict[str, EmulatedBus] = {}
        self._clock = clock
        self._emulate_all = emulate_all
        self._readings = readings or {}
        self._fitted: dict[tuple[str, int], object] = {}

    def expect(self, bus: str, address: int, kind: str, options: Mapping[str, Any]) -> None:
        """On an emulated bus, fit the chip that the configuration names."""
        parts = {"rset": options["rset"]} if "rset" in options else {}
        if self._fitted.get((bus, address)) == (kind, parts):
            return
        if self._emulate_all or is_emulated(bus):
            from led2mqtt import sim

            if bus not in self.emulated:
                self.emulated[bus] = sim.EmulatedBus(self._clock)
            chip = sim.create(kind, self._clock, readings=self._readings.get(kind), **parts)
            with self.emulated[bus].lock:
                self.emulated[bus].chips[address] = chip
            self._fitted[bus, address] = (kind, parts)

    def open(self, bus: str) -> Port:
        if bus in self.emulated:
            return self.emulated[bus]
        node = _DeviceNode()
        try:
            node.open(bus)
        except OSError:
            node.close()
            raise
        return node
