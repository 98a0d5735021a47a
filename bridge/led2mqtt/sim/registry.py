"""The emulators by name."""

import dataclasses
import itertools
from collections.abc import Callable
from typing import Any, NamedTuple, get_args

from .adp8866 import Adp8866, Adp8866Readings
from .emulator import Clock, Emulator
from .lm2796x import Lm27965, Lm27965Readings, Lm27966, Lm27966Readings
from .ltc3220 import Ltc3220, Ltc3220Readings


class _Kind(NamedTuple):
    emulator: Callable[..., Emulator]
    readings: type[Any]
    has_rset: bool = False


_KINDS = {
    "adp8866": _Kind(Adp8866, Adp8866Readings),
    "ltc3220": _Kind(Ltc3220, Ltc3220Readings),
    "lm27965": _Kind(Lm27965, Lm27965Readings, has_rset=True),
    "lm27966": _Kind(Lm27966, Lm27966Readings, has_rset=True),
}
KINDS = tuple(_KINDS)


def create(kind: str, clock: Clock, *, rset: float = 16900.0, readings: object = None) -> Emulator:
    """A chip just after power-on.

    `rset` is in ohms, for chips that have the resistor. `readings` is one of `all_readings(kind)`.
    """
    entry = _look_up(kind)
    if readings is None:
        readings = entry.readings()
    elif not isinstance(readings, entry.readings):
        raise TypeError(f"{kind} takes {entry.readings.__name__}, not {type(readings).__name__}")
    if entry.has_rset:
        return entry.emulator(clock, readings, rset)
    return entry.emulator(clock, readings)


def all_readings(kind: str) -> list[Any]:
    """Every combination of the switches for what the chip's sources leave open, default first."""
    readings = _look_up(kind).readings
    positions = [
        sorted(get_args(switch.type) or (False, True), key=lambda value: value != switch.default)
        for switch in dataclasses.fields(readings)
    ]
    return [readings(*values) for values in itertools.product(*positions)]


def _look_up(kind: str) -> _Kind:
    if kind not in _KINDS:
        raise ValueError(f"no emulator for {kind!r}; choose from {', '.join(KINDS)}")
    return _KINDS[kind]
