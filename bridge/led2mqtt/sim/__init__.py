"""Register-level emulators: I2C messages and time in, mA or duty per output out.

`leds` emulates Linux's LED class in the same spirit.

All are a second reading of the datasheets, so that a misreading in a driver shows as a wrong
current. Nothing here may import from the rest of led2mqtt.
"""

from typing import TYPE_CHECKING

from .emulator import Emulator, Violation
from .registry import KINDS, all_readings, create, parts_of

if TYPE_CHECKING:
    from .bus import EmulatedBus, Message
else:

    def __getattr__(name: str) -> object:
        """The bus brings smbus2, which emulated Linux LEDs do without."""
        if name not in ("EmulatedBus", "Message"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import bus

        return globals().setdefault(name, getattr(bus, name))


__all__ = [
    "KINDS",
    "EmulatedBus",
    "Emulator",
    "Message",
    "Violation",
    "all_readings",
    "create",
    "parts_of",
]
