"""What the bridge asks of a chip's driver.

A driver is immutable and does no I/O. Outputs are numbered in the order of `OUTPUTS`. Level 0 is
dark on every output.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, ClassVar, NamedTuple

from led2mqtt.lights.waveform import Waveform

Registers = Mapping[int, int]
Claims = Mapping[str, int]  # the settings needed of timers that outputs share, by datasheet name


class Declined(Exception):
    """The chip cannot run a waveform; the text says why."""


@dataclass(frozen=True)
class Wiring:
    """How the configured lights use a chip."""

    limits: Mapping[str, float | None]  # the outputs in use, each with its max_current
    joined: tuple[tuple[str, ...], ...] = ()  # outputs that always show one level


@dataclass(frozen=True)
class Output:
    currents: tuple[float, ...]  # mean mA an LED, by level
    peaks: tuple[float, ...]  # the same during a PWM pulse: what the chip's limits apply to
    leds: int = 1
    on_pump: bool = True  # whether it counts towards the chip's total current

    def top_level(self, limit: float | None) -> int:
        """The highest level within a max_current; 0 if even the lowest is above it."""
        return sum(limit is None or current <= limit + 1e-9 for current in self.currents) - 1


@dataclass(frozen=True)
class Program:
    """A waveform that the chip runs by itself on one output."""

    waveform: Waveform  # in levels, with the chip's own times
    claims: Claims
    registers: Registers  # those that belong to this output alone
    free_running: bool = False  # on one counter for the chip, which runs whoever follows it


Show = int | Program


class Frame(NamedTuple):
    """What every output is to show, and how that differs from the frame before."""

    shows: Sequence[Show]
    changed: Set[int]
    starts: Set[int]  # outputs whose program is to begin now
    stops: Set[int]  # outputs that ran a program until now
    idle: bool  # all is dark, and will stay so until the next request
    full: bool = False  # cover every register, not only those of changed outputs
    inherited: bool = False  # the chip may be running these programs for an earlier process
    halted: bool = False  # keep the chip stopped after a fault


class Write(NamedTuple):
    register: int
    value: int
    force: bool = False  # the write itself has an effect, even if the value is there already
    also: Sequence[int] = ()  # other registers in which the value lands


Transfer = list[Write]  # writes that may go out between one START and STOP, in this order


class Fault(NamedTuple):
    flag: int  # in the fault register; writing it back clears it
    halts: bool  # the chip stays off until it is restarted


@dataclass(frozen=True)
class Readback:
    """How to learn a chip's condition by reading it."""

    masks: Registers  # every register that the driver writes, with the bits that read back
    sentinels: tuple[int, ...]  # enough of those to tell that the chip has been reset
    identity: tuple[int, int, int] | None = None  # register, mask, value
    fault_register: int | None = None
    faults: Mapping[str, Fault] = field(default_factory=dict)


class Driver(ABC):
    MODEL: ClassVar[str]
    MAKER: ClassVar[str]
    ADDRESSES: ClassVar[tuple[int, ...]]  # the first is the default
    OUTPUTS: ClassVar[tuple[str, ...]]
    REGISTERS: ClassVar[type[IntEnum]]
    OPTIONS: ClassVar[Mapping[Any, Any]]  # voluptuous keys and validators
    OUTPUT_LIMIT_MA: ClassVar[float]
    TOTAL_LIMIT_MA: ClassVar[float]
    READBACK: ClassVar[Readback | None]  # None: never read the chip; rewrite it instead
    CHECK_INTERVAL: ClassVar[float] = 2

    outputs: tuple[Output, ...]

    @abstractmethod
    def __init__(self, options: Mapping[str, Any], wiring: Wiring) -> None:
        """Raises vol.Invalid for options that do not go together."""

    @abstractmethod
    def writes(self, frame: Frame, shadow: Registers) -> list[Transfer]:
        """How to get from `shadow`, the registers as far as they are known, to `frame`.

        The bus leaves out each write that would change nothing at its place in the sequence.
        """

    @classmethod
    def switches(cls, options: Mapping[str, Any]) -> Set[str]:
        """The outputs that these options make on/off switches."""
        return frozenset()

    def offer(self, output: int, waveform: Waveform) -> Program:
        """Match a waveform in levels, whatever the other outputs do. Raises Declined."""
        raise Declined(f"the {self.MODEL} has no timers")

    def step_claims(self, output: int, running: Program | None) -> Claims:
        """What the shared timers must be for an output to jump to another level."""
        return {}

    def register_name(self, register: int) -> str:
        return self.REGISTERS(register).name
