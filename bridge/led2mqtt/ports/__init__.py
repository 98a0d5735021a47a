"""From a chip's configuration to its hardware, real or emulated.

Each kind of hardware is imported only when a chip needs it.
"""

import re
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from led2mqtt.config.model import ChipConfig
from led2mqtt.hardware.protocol import Bus, Hardware

if TYPE_CHECKING:
    from led2mqtt.bus.port import Port
    from led2mqtt.ports.leds import EmulatedLeds
    from led2mqtt.sim import EmulatedBus

# The write with which another program would start a shared chip: MDCR's NSTBY, MODE1 without SLEEP.
_WAKE = {"adp8866": (0x01, 0x20), "pca9685": (0x00, 0x01)}


def is_emulated(bus: str) -> bool:
    return re.fullmatch(r"sim\d+(/leds)?", bus) is not None


class Ports:
    """With `emulate_all`, no name leads to hardware. `readings` go to the emulators, by type."""

    def __init__(
        self,
        clock: Callable[[], float],
        *,
        sleep: Callable[[float], None] = time.sleep,
        emulate_all: bool = False,
        readings: Mapping[str, Any] | None = None,
    ) -> None:
        self.emulated: dict[str, EmulatedBus] = {}
        self.emulated_leds: dict[str, EmulatedLeds] = {}
        self._clock, self._sleep = clock, sleep
        self._emulate_all = emulate_all
        self._readings = readings or {}
        self._fitted: dict[tuple[str, int], object] = {}

    def connect(self, chip: ChipConfig, bus: Bus | None = None) -> Hardware:
        """Touches nothing yet. `bus` is that of an earlier chip on the same one."""
        if chip.bus in self.emulated_leds:
            return self.emulated_leds[chip.bus].connect(chip, bus)
        if chip.address is None:
            from led2mqtt.ports import leds

            return leds.connect(chip, bus, self._clock)
        from led2mqtt.bus.adapter import Adapter
        from led2mqtt.bus.chip import RegisterChip

        adapter = bus or Adapter(chip.bus, self.open, self._clock, self._sleep)
        assert isinstance(adapter, Adapter)
        return RegisterChip(chip, adapter, self._clock, partial(self._emulated_dump, chip))

    def expect(self, chip: ChipConfig) -> None:
        """On an emulated bus, fit the chip that the configuration names."""
        if not (self._emulate_all or is_emulated(chip.bus)):
            return
        if chip.address is None:
            from led2mqtt.ports.leds import EmulatedLeds

            self.emulated_leds.setdefault(chip.bus, EmulatedLeds(self._clock)).fit(chip)
            return
        from led2mqtt import sim

        parts = sim.parts_of(chip.type, chip.options)
        if self._fitted.get((chip.bus, chip.address)) == (chip.type, parts):
            return
        bus = self.emulated.setdefault(chip.bus, sim.EmulatedBus(self._clock))
        readings = self._readings.get(chip.type)
        with bus.lock:
            bus.chips[chip.address] = sim.create(chip.type, self._clock, readings=readings, **parts)
            if chip.shared:
                bus.chips[chip.address].poke(*_WAKE[chip.type])
        self._fitted[chip.bus, chip.address] = (chip.type, parts)

    def open(self, bus: str) -> "Port":
        from led2mqtt.bus.port import open_node

        return self.emulated[bus] if bus in self.emulated else open_node(bus)

    def _emulated_dump(self, chip: ChipConfig) -> dict[str, Any]:
        if chip.bus not in self.emulated or chip.address is None:
            return {}
        currents = self.emulated[chip.bus].currents(chip.address)
        return {"emulated_ma": {output: round(each, 4) for output, each in currents.items()}}
