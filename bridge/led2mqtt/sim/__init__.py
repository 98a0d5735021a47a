"""Register-level emulators: I2C messages and time in, mA per output out.

They are a second reading of the datasheets, so that a misreading in a driver shows as a wrong
current. Nothing here may import from the rest of led2mqtt.
"""

from .adp8866 import Adp8866, Adp8866Readings
from .bus import EmulatedBus, Message
from .emulator import Emulator, Violation
from .lm2796x import Lm27965, Lm27965Readings, Lm27966, Lm27966Readings
from .ltc3220 import Ltc3220, Ltc3220Readings
from .registry import KINDS, all_readings, create

__all__ = [
    "KINDS",
    "Adp8866",
    "Adp8866Readings",
    "EmulatedBus",
    "Emulator",
    "Lm27965",
    "Lm27965Readings",
    "Lm27966",
    "Lm27966Readings",
    "Ltc3220",
    "Ltc3220Readings",
    "Message",
    "Violation",
    "all_readings",
    "create",
]
