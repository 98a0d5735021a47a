"""An open I2C adapter."""

import os
from collections.abc import Sequence
from typing import Protocol

from smbus2 import I2cFunc, SMBus, i2c_msg, smbus2

MOST_MESSAGES = 42  # I2C_RDWR_IOCTL_MAX_MSGS, which smbus2 does not check


class Port(Protocol):
    """What the bridge uses of an open smbus2.SMBus."""

    @property
    def funcs(self) -> I2cFunc: ...
    def claim(self, address: int, /) -> None: ...
    def write_byte_data(self, address: int, register: int, value: int, /) -> None: ...
    def write_word_data(self, address: int, register: int, value: int, /) -> None: ...
    def write_i2c_block_data(self, address: int, register: int, data: Sequence[int], /) -> None: ...
    def read_i2c_block_data(self, address: int, register: int, count: int, /) -> list[int]: ...
    def write_quick(self, address: int, /) -> None: ...
    def read_byte(self, address: int, /) -> int: ...
    def read_byte_data(self, address: int, register: int, /) -> int: ...
    def i2c_rdwr(self, *messages: i2c_msg) -> None: ...
    def close(self) -> None: ...


class _DeviceNode(SMBus):
    """The two usual writes reuse their requests: smbus2 builds each anew, which is slow."""

    def __init__(self) -> None:
        super().__init__()
        self._single = smbus2.i2c_smbus_ioctl_data.create(smbus2.I2C_SMBUS_WRITE)
        self._value = self._single.data.contents
        self._messages = (i2c_msg * MOST_MESSAGES)()
        self._combined = smbus2.i2c_rdwr_ioctl_data(self._messages)

    @property
    def node(self) -> tuple[int, int]:
        """An adapter that is plugged in again gets a new device node."""
        status = os.fstat(self.fd or 0)
        return status.st_ino, status.st_mtime_ns

    def claim(self, address: int) -> None:
        """I2C_SLAVE, never forced. It fails if a kernel driver is bound; I2C_RDWR would not."""
        self.address = None  # or smbus2 would not ask again
        self._set_address(address)  # type: ignore[attr-defined]

    def write_byte_data(
        self, address: int, register: int, value: int, force: bool | None = None
    ) -> None:
        if address != self.address:
            self.claim(address)
        self._single.command, self._value.byte = register, value
        smbus2.ioctl(self.fd, smbus2.I2C_SMBUS, self._single)  # type: ignore[attr-defined]

    def i2c_rdwr(self, *messages: i2c_msg) -> None:
        self._messages[: len(messages)], self._combined.nmsgs = [*messages], len(messages)
        smbus2.ioctl(self.fd, smbus2.I2C_RDWR, self._combined)  # type: ignore[attr-defined]


def open_node(path: str) -> Port:
    node = _DeviceNode()
    try:
        node.open(path)
    except OSError:
        node.close()
        raise
    return node
