"""What every emulated chip has in common.

An emulator has no thread: it works out its state from the clock when asked, so the clock must
never run backwards. It has no lock either; threads share one through `EmulatedBus.lock`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import ClassVar

Clock = Callable[[], float]

# Seconds. An instant this close before a timer's edge counts as on it, whatever the rounding.
EDGE_TOLERANCE = 1e-9


class Violation(Exception):
    """The host did something that the chip's datasheet forbids or does not promise."""


class Emulator(ABC):
    """One chip, as seen from its I2C pins, its reset pin and its LEDs."""

    NAME: ClassVar[str]
    POWER_ON: ClassVar[Mapping[int, int]]
    """Every register that exists, with its value after a reset."""
    FIXED_BITS: ClassVar[Mapping[int, int]]
    """For each register, the bits that a write must leave at their power-on value."""

    def __init__(self, clock: Clock) -> None:
        self.silent = False
        """While set, the chip acknowledges nothing but keeps its state, as with a loose wire."""
        self._clock = clock
        self._in_reset = False
        self.power_cycle()

    @property
    def registers(self) -> dict[int, int]:
        """A snapshot of the registers, even on a chip that cannot be read."""
        return dict(self._registers)

    @abstractmethod
    def currents(self) -> dict[str, float]:
        """The mean current now, in mA per LED, of each output."""

    def pin_currents(self) -> dict[str, float]:
        """The mean current now, in mA, of each LED pin."""
        return self.currents()

    def power_cycle(self) -> None:
        """Return the registers and timers to their power-on state."""
        self._registers = dict(self.POWER_ON)
        self._pointer: int | None = None

    def set_reset(self, asserted: bool) -> None:
        """Drive the reset pin. A chip held in reset is dark and acknowledges nothing."""
        if asserted or self._in_reset:
            self.power_cycle()
        self._in_reset = asserted

    def acknowledges(self, *, reading: bool) -> bool:
        """Whether the chip answers to its address."""
        return not (self.silent or self._in_reset)

    def write(self, data: bytes) -> None:
        """Take one write message: a register address, then at most one value."""
        if not data:
            return
        register = data[0]
        if register not in self._registers:
            raise Violation(f"{self.NAME}: register {register:#04x} is reserved or does not exist")
        if len(data) > 2:
            raise Violation(
                f"{self.NAME}: writing {len(data) - 1} bytes at {register:#04x} relies on "
                "auto-increment; send one register a message"
            )
        self._pointer = register
        if len(data) == 2:
            self._check_fixed_bits(register, data[1])
            self._store(register, data[1])

    def read(self, count: int) -> bytes:
        """Answer one read message, from the register last addressed."""
        if self._pointer is None:
            raise Violation(f"{self.NAME}: read before any register was addressed")
        if count > 1:
            raise Violation(
                f"{self.NAME}: reading {count} bytes at {self._pointer:#04x} relies on "
                "auto-increment; read one register a message"
            )
        return bytes([self._load(self._pointer)])

    def stop(self) -> None:  # noqa: B027 (most chips act on a write at once)
        """See the STOP that ends a transfer."""

    def _store(self, register: int, value: int) -> None:
        self._registers[register] = value

    def _load(self, register: int) -> int:
        return self._registers[register]

    def _check_fixed_bits(self, register: int, value: int) -> None:
        wrong = (value ^ self.POWER_ON[register]) & self.FIXED_BITS.get(register, 0)
        if wrong:
            bit = wrong.bit_length() - 1
            raise Violation(
                f"{self.NAME}: bit {bit} of register {register:#04x} must be "
                f"{self.POWER_ON[register] >> bit & 1}, but {value:#04x} was written"
            )
