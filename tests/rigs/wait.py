"""Waiting on conditions, so that no test depends on the machine's speed."""

import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

TIMEOUT = 120.0  # only a failing test waits this long


def wait_until(
    condition: Callable[[], T], what: str | Callable[[], str], timeout: float = TIMEOUT
) -> T:
    """Poll until `condition()` is true, and return it. `what` names it in the failure."""
    __tracebackhide__ = True
    deadline = time.monotonic() + timeout
    while True:
        expired = time.monotonic() > deadline
        if value := condition():
            return value
        if expired:
            raise AssertionError(f"Waited {timeout:g} s for {what() if callable(what) else what}")
        time.sleep(0.02)


def wait_equal(read: Callable[[], object], expected: object, timeout: float = TIMEOUT) -> None:
    """Poll until `read() == expected`, which may be a `pytest.approx`."""
    __tracebackhide__ = True
    wait_until(lambda: read() == expected, lambda: f"{expected!r}; it is {read()!r}", timeout)
