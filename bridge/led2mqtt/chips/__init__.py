"""The drivers: register maps, levels, and what each chip can run by itself. No I/O."""

from pkgutil import resolve_name

from led2mqtt.hardware.driver import Driver

DRIVERS = {
    "adp8866": "chips.adp8866.driver:ADP8866",
    "ltc3220": "chips.ltc3220:LTC3220",
    "lm27965": "chips.lm2796x:LM27965",
    "lm27966": "chips.lm2796x:LM27966",
    "pca9685": "chips.pca9685:PCA9685",
    "sn3218": "chips.sn3218:SN3218",
    "linux": "linux.driver:Linux",
}

# Other part numbers of the same chips, each with its address.
VARIANTS = {
    "ltc3220-1": ("ltc3220", 0x1D),
    "lm27965sq-m": ("lm27965", 0x38),
    "is31fl3218": ("sn3218", 0x54),
}


def driver_of(kind: str) -> type[Driver]:
    """Imported only now: a bridge loads the drivers that it uses, and no others."""
    driver: type[Driver] = resolve_name(f"led2mqtt.{DRIVERS[kind]}")
    return driver
