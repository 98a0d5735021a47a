"""An open I2C adapter."""

import os
from collections.abc import Sequence
from typing import Protocol

from smbus2 import I2cFunc, SMBus, i2c_msg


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
    @property
    def node(self) -> tuple[int, int]:
        """An adapter that is plugged in again gets a new device node."""
        status = os.fstat(self.fd or 0)
        return status.st_ino, status.st_mtime_ns

    def claim(self, address: int) -> None:
        """I2C_SLAVE, never forced. It fails if a kernel driver is bound; I2C_RDWR would not."""
        self.address = None  # or smbus2 would not ask again
        self._set_address(address)  # type: ignore[attr-defined]


def open_node(path: str) -> Port:
    node = _DeviceNode()
    try:
        node.open(path)
    except OSError:
        node.close()
        raise
    return node
