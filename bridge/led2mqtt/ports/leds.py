"""Linux LEDs, real or emulated."""

from collections.abc import Callable
from contextlib import suppress

from led2mqtt.config.model import ChipConfig
from led2mqtt.hardware.protocol import Bus, Hardware
from led2mqtt.linux import sysfs
from led2mqtt.linux.driver import UNSEEN
from led2mqtt.linux.hardware import LedBus, LinuxLeds
from led2mqtt.linux.notes import Notes


def connect(chip: ChipConfig, bus: Bus | None, clock: Callable[[], float]) -> Hardware:
    if not isinstance(bus, LedBus):
        bus = LedBus(chip.bus, sysfs.FILES, Notes(chip.options["notes"]), clock, threads=True)
    return LinuxLeds(chip, bus)


class EmulatedLeds:
    """They never block, so they need no threads, and run on any clock."""

    def __init__(self, clock: Callable[[], float]) -> None:
        from led2mqtt.sim.leds import LedClass

        self.files: LedClass = LedClass(clock, log=False)
        self.notes = Notes(None)
        self._clock = clock

    def fit(self, chip: ChipConfig) -> None:
        from led2mqtt.linux import emulated

        for id, directory in chip.options["leds"].items():
            top, colours = chip.options["kinds"][id] or UNSEEN
            _, trigger = emulated.LEDS.get(directory, (None, "none"))
            with suppress(ValueError):  # it is there already
                self.files.add(directory, max_brightness=top, colours=colours, trigger=trigger)

    def connect(self, chip: ChipConfig, bus: Bus | None) -> Hardware:
        if not isinstance(bus, LedBus):
            bus = LedBus(chip.bus, self.files, self.notes, self._clock, threads=False)
        return LinuxLeds(chip, bus)
