"""Register transfers on one I2C adapter. Not thread-safe: it belongs to its bus's worker."""

import errno
from collections.abc import Callable, Sequence
from math import inf
from typing import TypeVar

from smbus2 import I2cFunc, i2c_msg

from led2mqtt.bus.errors import explain_claim, explain_open, explain_transfer
from led2mqtt.bus.ports import Port

T = TypeVar("T")

MOST_MESSAGES = 42  # I2C_RDWR_IOCTL_MAX_MSGS, which smbus2 does not check
ATTEMPTS = 3


class _CannotCombine(Exception):
    """Some adapters speak plain I2C, yet take only two messages at a time."""


class Adapter:
    """Opens its port when first needed, and again after a failure: the adapter may be a new one."""

    def __init__(
        self,
        name: str,
        open_port: Callable[[str], Port],
        clock: Callable[[], float],
        on_error: Callable[[], None],
    ) -> None:
        self.name = name
        self.busy_time = 0.0  # spent in transfers, in all
        self.busy_since = inf  # the start of the transfer that is under way
        self._open_port = open_port
        self._clock = clock
        self._on_error = on_error
        self._port: Port | None = None
        self._claimed: set[int] = set()
        self._combines = False

    def read(self, address: int, register: int) -> int:
        return self._attempt(address, lambda port: port.read_byte_data(address, register))

    def write(self, address: int, pairs: Sequence[tuple[int, int]]) -> None:
        """One message a register, as no chip promises auto-increment; one transfer if possible."""
        self._ready(address)
        while pairs:
            batch = pairs[: MOST_MESSAGES if self._combines else 1]
            try:
                self._write(address, batch)
            except _CannotCombine:
                self._combines = False
            else:
                pairs = pairs[len(batch) :]

    def close(self) -> None:
        port, self._port = self._port, None
        self._claimed.clear()
        if port is not None:
            port.close()

    def _write(self, address: int, pairs: Sequence[tuple[int, int]]) -> None:
        if len(pairs) == 1:
            self._attempt(address, lambda port: port.write_byte_data(address, *pairs[0]))
            return
        messages = [i2c_msg.write(address, bytes(pair)) for pair in pairs]

        def combined(port: Port) -> None:
            try:
                port.i2c_rdwr(*messages)
            except OSError as error:
                if error.errno in (errno.EOPNOTSUPP, errno.EINVAL):
                    raise _CannotCombine from error
                raise

        self._attempt(address, combined)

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

    def _attempt(self, address: int, transfer: Callable[[Port], T]) -> T:
        """A failed transfer does not say how far it got, so it is repeated whole."""
        port, attempts = self._ready(address), 0
        while True:
            start = self.busy_since = self._clock()
            try:
                return transfer(port)
            except OSError as error:
                self._on_error()
                attempts += 1
                # A time-out has held up the whole bus for long enough already.
                if attempts == ATTEMPTS or error.errno == errno.ETIMEDOUT:
                    self.close()
                    raise explain_transfer(error, self.name, address) from error
            finally:
                self.busy_since = inf
                self.busy_time += self._clock() - start
