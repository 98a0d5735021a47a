"""An open I2C adapter."""

from typing import Protocol

from smbus2 import I2cFunc, SMBus, i2c_msg


class Port(Protocol):
    """What the bridge uses of an open smbus2.SMBus."""

    @property
    def funcs(self) -> I2cFunc: ...
    def claim(self, address: int, /) -> None: ...
    def write_byte_data(self, address: int, register: int, value: int, /) -> None: ...
    def read_byte_data(self, address: int, register: int, /) -> int: ...
    def i2c_rdwr(self, *messages: i2c_msg) -> None: ...
    def close(self) -> None: ...


class _DeviceNode(SMBus):
    def claim(self, address: int) -> None:
        """I2C_SLAVE, never forced. It fails if a kernel driver is bound; I2C_RDWR would not."""
        self._set_address(address)  # type: ignore[attr-defined]


def open_node(path: str) -> Port:
    node = _DeviceNode()
    try:
        node.open(path)
    except OSError:
        node.close()
        raise
    return node
