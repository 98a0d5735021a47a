"""The drivers: register maps, levels, and what each chip can run by itself. No I/O."""

from led2mqtt.chips.adp8866.driver import ADP8866
from led2mqtt.chips.driver import Driver
from led2mqtt.chips.lm2796x import LM27965, LM27966
from led2mqtt.chips.ltc3220 import LTC3220

DRIVERS: dict[str, type[Driver]] = {
    "adp8866": ADP8866,
    "ltc3220": LTC3220,
    "lm27965": LM27965,
    "lm27966": LM27966,
}

# Part numbers that differ only in their address.
VARIANTS = {"ltc3220-1": ("ltc3220", 0x1D), "lm27965sq-m": ("lm27965", 0x38)}
