"""Noticing that the wall clock has been set, as it is after boot on a board that keeps no time.

Timers run on the monotonic clock, but their ends are saved and published as Unix time.
"""

import logging
from collections.abc import Callable, Iterable
from math import inf
from threading import Lock

from led2mqtt.core.bridge import Bridge
from led2mqtt.core.context import Listener
from led2mqtt.lights.requests import Alert

log = logging.getLogger(__name__)

INTERVAL = 1.0


class ClockWatch(Listener):
    """Looks only while a timer may be running, so that an idle bridge sleeps."""

    def __init__(
        self, bridge: Bridge, wake: Callable[[], None], *on_step: Callable[[], None]
    ) -> None:
        self._bridge, self._wake, self._on_step = bridge, wake, on_step
        self._epoch = bridge.epoch()
        self._lock = Lock()
        self._watched = set(bridge.config.lights)
        self._due = -inf
        bridge.listen(self)

    def lights_changed(self, ids: Iterable[str]) -> None:
        with self._lock:
            self._watched.update(ids)
            if self._due < inf:
                return
            self._due = self._bridge.clock() + INTERVAL
        self._wake()

    def tick(self, now: float) -> float:
        if now >= self._due:
            with self._lock:
                watched, self._watched, self._due = self._watched, set(), inf
            if timed := set(filter(self._is_timed, watched & self._bridge.config.lights.keys())):
                with self._lock:
                    self._watched, self._due = self._watched | timed, now + INTERVAL
            before, self._epoch = self._epoch, self._bridge.epoch()
            if timed and self._epoch != before:
                log.info("the clock has been set by %+.0f s", self._epoch - before)
                for each in self._on_step:
                    each()
        return self._due

    def _is_timed(self, id: str) -> bool:
        return any(
            (each.duration if isinstance(each, Alert) else each.on_time) is not None
            for each, _ in self._bridge.replay(id)[1]
        )
