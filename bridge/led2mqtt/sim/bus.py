"""An I2C adapter with emulated chips on it, which can stand in for an open `smbus2.SMBus`."""

import ctypes
import os
import threading
from collections.abc import Callable
from errno import EBUSY, EINVAL, EOPNOTSUPP
from typing import NamedTuple

from smbus2 import I2cFunc, i2c_msg

from .emulator import Clock, Emulator

# Linux's values, spelled out because the emulators run on other systems too.
EREMOTEIO = 121
I2C_M_RD = 0x0001
I2C_RDWR_IOCTL_MAX_MSGS = 42


class Message(NamedTuple):
    """Write `data` to a chip, then read `read` bytes from it. Either part may be empty."""

    address: int
    data: bytes
    read: int = 0


class _Failure(NamedTuple):
    transfers: int
    errno: int
    after: int


def _error(errno: int) -> OSError:
    return OSError(errno, "Remote I/O error" if errno == EREMOTEIO else os.strerror(errno))


class EmulatedBus:
    """Hold `lock` to touch a chip directly while another thread may use the bus."""

    def __init__(self, clock: Clock, *, smbus_only: bool = False) -> None:
        self.chips: dict[int, Emulator] = {}
        self.kernel_owned: set[int] = set()
        self.observer: Callable[[float, list[Message]], None] | None = None
        """Called under the lock, with the time, after each successful transfer."""
        self.lock = threading.RLock()
        self.funcs = I2cFunc.SMBUS_BYTE_DATA
        if not smbus_only:
            self.funcs |= I2cFunc.I2C
        self._clock = clock
        self._failure = _Failure(0, 0, 0)

    def attach(self, address: int, emulator: Emulator) -> None:
        with self.lock:
            if address in self.chips:
                raise ValueError(f"a chip is already attached at {address:#04x}")
            self.chips[address] = emulator

    def detach(self, address: int) -> Emulator:
        with self.lock:
            return self.chips.pop(address)

    def currents(self, address: int) -> dict[str, float]:
        with self.lock:
            return self.chips[address].currents()

    def fail_next(self, count: int = 1, errno: int = EREMOTEIO, after: int = 0) -> None:
        """Make each of the next `count` transfers fail, once `after` messages have arrived."""
        with self.lock:
            self._failure = _Failure(count, errno, after)

    def transfer(self, messages: list[Message]) -> list[bytes]:
        """Run one START..STOP. Returns one item a message: what it read, or nothing for a write.

        Messages before a failure have arrived, and the chips see a STOP all the same.
        """
        if not 0 < len(messages) <= I2C_RDWR_IOCTL_MAX_MSGS:
            raise _error(EINVAL)
        with self.lock:
            failure = self._failure
            try:
                if failure.transfers > 0:
                    self._failure = failure._replace(transfers=failure.transfers - 1)
                    for message in messages[: failure.after]:
                        self._deliver(message)
                    raise _error(failure.errno)
                replies = [self._deliver(message) for message in messages]
            finally:
                for chip in self.chips.values():
                    chip.stop()
            if self.observer is not None:
                self.observer(self._clock(), messages)
            return replies

    def claim(self, address: int) -> None:
        """The I2C_SLAVE ioctl: refused when a kernel driver is bound to the address."""
        if address in self.kernel_owned:
            raise _error(EBUSY)

    def i2c_rdwr(self, *i2c_msgs: i2c_msg) -> None:
        """The I2C_RDWR ioctl, which does not ask who owns an address."""
        if not self.funcs & I2cFunc.I2C:
            raise _error(EOPNOTSUPP)
        replies = self.transfer(
            [
                Message(raw.addr, b"", raw.len)
                if raw.flags & I2C_M_RD
                else Message(raw.addr, bytes(raw))
                for raw in i2c_msgs
            ]
        )
        for raw, reply in zip(i2c_msgs, replies, strict=True):
            if reply:
                ctypes.memmove(raw.buf, reply, len(reply))

    def write_byte_data(self, i2c_addr: int, register: int, value: int) -> None:
        self.claim(i2c_addr)
        self.transfer([Message(i2c_addr, bytes([register, value]))])

    def read_byte_data(self, i2c_addr: int, register: int) -> int:
        self.claim(i2c_addr)
        return self.transfer([Message(i2c_addr, bytes([register]), 1)])[0][0]

    def close(self) -> None:
        """Does nothing: chips outlive a file descriptor, and the bus may be opened again."""

    def _deliver(self, message: Message) -> bytes:
        if message.data or not message.read:
            self._address(message.address, reading=False).write(message.data)
        if message.read:
            return self._address(message.address, reading=True).read(message.read)
        return b""

    def _address(self, address: int, *, reading: bool) -> Emulator:
        chip = self.chips.get(address)
        if chip is None or not chip.acknowledges(reading=reading):
            raise _error(EREMOTEIO)
        return chip
