"""What the driver of a chip with registers adds to a Driver: how a frame becomes writes."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import ClassVar, NamedTuple

from led2mqtt.hardware.driver import Driver
from led2mqtt.hardware.protocol import Frame

Registers = Mapping[int, int]


class Shadow(dict[int, int]):
    """A chip's registers, as far as they are known."""

    inherited = True  # they were written by an earlier process, whose programs may be running
    halted = False  # the chip is to stay stopped after a fault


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


class RegisterDriver(Driver):
    ADDRESSES: ClassVar[tuple[int, ...]]  # the first is the default
    REGISTERS: ClassVar[type[IntEnum]]

    readback: Readback | None = None  # None: never read the chip; rewrite it instead

    @abstractmethod
    def writes(self, frame: Frame, shadow: Shadow) -> list[Transfer]:
        """How to get from `shadow` to `frame`.

        The bus leaves out each write that would change nothing at its place in the sequence.
        """

    def halt(self, shadow: Shadow) -> Transfer:
        """How to keep the chip stopped after a fault that halts it."""
        return []

    @property
    def faults(self) -> tuple[str, ...]:
        return tuple(self.readback.faults) if self.readback else ()

    def register_name(self, register: int) -> str:
        return self.REGISTERS(register).name
