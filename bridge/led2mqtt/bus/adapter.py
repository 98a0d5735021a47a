"""Register transfers on one I2C adapter. Not thread-safe: it belongs to its bus's worker."""

import errno
from collections.abc import Callable, Sequence
from math import inf
from typing import TypeVar, TypeVarTuple

from smbus2 import I2cFunc, i2c_msg

from led2mqtt.bus.errors import explain_claim, explain_open, explain_transfer
from led2mqtt.bus.port import Port

T = TypeVar("T")
Ts = TypeVarTuple("Ts")

MOST_MESSAGES = 42  # I2C_RDWR_IOCTL_MAX_MSGS, which smbus2 does not check
ATTEMPTS = 3


def _combine(address: int, port: Port, pairs: Sequence[tuple[int, int]]) -> bool:
    """Returns False for an adapter that speaks plain I2C, yet takes only two messages at a time."""
    try:
        port.i2c_rdwr(*[i2c_msg.write(address, bytes(pair)) for pair in pairs])
    except OSError as error:
        if error.errno in (errno.EOPNOTSUPP, errno.EINVAL):
            return False
        raise
    return True


class Adapter:
    """Opens its port when first needed, and again after a failure: the adapter may be a new one."""

    def __init__(
        self, name: str, open_port: Callable[[str], Port], clock: Callable[[], float]
    ) -> None:
        self.name = name
        self.busy_time = 0.0  # spent in transfers, in all
        self.busy_since = inf  # the start of the transfer that is under way
        self.errors = 0
        self._open_port = open_port
        self._clock = clock
        self._port: Port | None = None
        self._claimed: set[int] = set()
        self._combines = False

    def read(self, address: int, register: int) -> int:
        return self._attempt(self._ready(address).read_byte_data, address, register)

    def write(self, address: int, pairs: Sequence[tuple[int, int]]) -> None:
        """One message a register, as no chip promises auto-increment; one transfer if possible."""
        port = self._ready(address)
        while len(pairs) > 1 and self._combines:
            if self._attempt(_combine, address, port, pairs[:MOST_MESSAGES]):
                pairs = pairs[MOST_MESSAGES:]
            else:
                self._combines = False
        for register, value in pairs:
            self._attempt(port.write_byte_data, address, register, value)

    def close(self) -> None:
        port, self._port = self._port, None
        self._claimed.clear()
        if port is not None:
            port.close()

    def _ready(self, address: int) -> Port:
        if self._port is None:
            try:
                self._port = self._open_port(self.name)
            except OSError as error:
                raise explain_open(error, self.name) from error
            self._combines = bool(self._port.funcs & I2cFunc.I2C)
        if address not in self._claimed:
            try:
                self._port.claim(address)
            except OSError as error:
                self.close()
                raise explain_claim(error, self.name, address) from error
            self._claimed.add(address)
        return self._port

    def _attempt(self, transfer: Callable[[int, *Ts], T], address: int, *arguments: *Ts) -> T:
        """A failed transfer does not say how far it got, so it is repeated whole."""
        attempts = 0
        while True:
            start = self.busy_since = self._clock()
            try:
                return transfer(address, *arguments)
            except OSError as error:
                self.errors += 1
                attempts += 1
                # A time-out has held up the whole bus for long enough already.
                if attempts == ATTEMPTS or error.errno == errno.ETIMEDOUT:
                    self.close()
                    raise explain_transfer(error, self.name, address) from error
            finally:
                self.busy_since = inf
                self.busy_time += self._clock() - start
