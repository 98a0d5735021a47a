"""Runs a Python program with its I2C buses on a test's `Board`.

Usage: python -m tests.rigs.board_client SOCKET PROGRAM [ARGUMENTS]
"""

import functools
import pickle
import runpy
import socket
import sys
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import smbus2.smbus2

from led2mqtt import sim

from .ioctl import FakeIoctl, node_of


class RemoteBus:
    """Stands in for a `sim.EmulatedBus`. Each has its own connection, so it blocks no other."""

    def __init__(self, board: str, node: Path) -> None:
        self._node = node
        self._lock = threading.Lock()
        with socket.socket(socket.AF_UNIX) as connection:
            connection.connect(board)
            self._stream = connection.makefile("rwb")

    @functools.cached_property
    def funcs(self) -> int:
        return self.read_funcs()

    def read_funcs(self) -> int:
        return self.call("read_funcs")

    def claim(self, address: int) -> None:
        self.call("claim", address)

    def transfer(self, messages: Sequence[sim.Message]) -> list[bytes]:
        return self.call("transfer", messages)

    def call(self, method: str, *arguments: Any) -> Any:
        with self._lock:
            pickle.dump((self._node, method, arguments), self._stream)
            self._stream.flush()
            answer = pickle.load(self._stream)
        if isinstance(answer, OSError):
            raise answer
        return answer


def main() -> None:
    _, board, *sys.argv = sys.argv
    find_bus = functools.cache(functools.partial(RemoteBus, board))
    fake = FakeIoctl(find_bus)

    def ioctl(fd: int, request: int, argument: Any) -> int:
        try:
            return fake(fd, request, argument)
        except sim.Violation as violation:
            return find_bus(node_of(fd)).call("violation", str(violation))

    smbus2.smbus2.ioctl = ioctl
    runpy.run_path(sys.argv[0], run_name="__main__")


if __name__ == "__main__":
    main()
