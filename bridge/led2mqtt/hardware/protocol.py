"""What the core asks of a chip's hardware: show this frame, check yourself, let go.

Every call comes from the thread of the chip's bus, and may block. After a HardwareError, the next
call is `attach` or `release`.
"""

from collections.abc import Sequence, Set
from enum import Enum, auto
from math import inf
from typing import Any, NamedTuple, Protocol

from led2mqtt.hardware.driver import Driver, Program

PATIENCE = 0.3  # hardware that answers again within this time never went offline


class HardwareError(Exception):
    """A chip cannot be used; the text says why, and what to do."""


class BusLost(HardwareError):
    """Nor can any other on its bus, and they may all have lost power."""


class Frame(NamedTuple):
    """What every output is to show, and how that differs from the frame before."""

    # A level or a program; or None, only where `Output.system` is set, to give the output back.
    # That is written as Any, so that other hardware need not rule it out.
    outputs: Sequence[int | Program | Any]
    changed: Set[int]
    starts: Set[int]  # outputs whose program is to begin now
    stops: Set[int]  # outputs that ran a program until now
    idle: bool  # all is dark, and will stay so until the next request
    full: bool = False  # see to everything, not only to the changed outputs


class Need(Enum):
    """What a check has found to be needed."""

    NOTHING = auto()
    REDRAW = auto()  # a full frame, at an instant when that disturbs no program
    RESTART = auto()  # `attach`, and the programs anew


class Condition(NamedTuple):
    faults: tuple[str, ...] = ()  # of `Driver.faults`
    halted: bool = False  # a fault keeps every output dark
    error: str | None = None  # what is wrong with a part of it, and what to do
    check_at: float = inf  # when it wants a check, whatever the check interval
    read_at: float = inf  # when to read this again, since work goes on after its call has returned
    outdated: bool = False  # `Driver.survey` would find other outputs now


class Bus(Protocol):
    """Hardware that shares one takes turns on one thread."""

    name: str
    busy_time: float  # spent in transfers, in all
    busy_since: float  # the start of the transfer that is under way, or inf

    @property
    def errors(self) -> int: ...


class Hardware(Protocol):
    @property
    def bus(self) -> Bus: ...

    @property
    def condition(self) -> Condition: ...

    def probe(self) -> str:
        """In place of all else: look at it, change no LED, and say what is there."""

    def attach(self, driver: Driver, *, afresh: bool) -> None:
        """Take a new configuration or, `afresh`, take over whatever it holds.

        A full frame follows.
        """

    def show(self, frame: Frame) -> None: ...

    def check(self) -> Need: ...

    def dump(self) -> dict[str, Any]:
        """Its inner state, for a person to read."""

    def release(self) -> None:
        """Let go, and leave it showing the last frame. Never fails."""
