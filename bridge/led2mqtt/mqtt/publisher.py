"""Keeping the retained state topics true.

Nothing is published, or queued, while the session is down: a snapshot follows each connection.
A payload is built and handed over under one lock, so the last one out is the newest.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict
from math import inf
from threading import RLock

from led2mqtt.core.bridge import Bridge
from led2mqtt.core.context import Listener
from led2mqtt.lights.errors import Refused
from led2mqtt.mqtt import state
from led2mqtt.mqtt.topics import OFFLINE, ONLINE, Topics
from led2mqtt.mqtt.wire import Transport, encode

HEALTH_INTERVAL = 60.0
CURRENT_INTERVAL = 5.0


class Publisher(Listener):
    def __init__(
        self, bridge: Bridge, topics: Topics, transport: Transport, wake: Callable[[], None]
    ) -> None:
        self.active = False
        self._bridge = bridge
        self._lock = RLock()
        self.commands = self.refusals = 0
        self.problems: list[str] = []
        self._topics = topics
        self._transport = transport
        self._wake = wake
        self._sent: dict[str, str] = {}
        self._started = self._bridge.clock()
        self._health_at = inf
        self._currents: dict[str, float] = {}  # as published, by chip
        self._stale_currents: set[str] = set()
        self._currents_at = -inf

    def pause(self) -> None:
        """Publish nothing until the next snapshot."""
        with self._lock:
            self.active = False

    def in_use(self) -> set[str]:
        config, topics = self._bridge.config, self._topics
        used = {*map(topics.light, [*config.lights, *config.groups]), topics.info, topics.dimmer}
        return used | {*map(topics.chip, config.chips), *map(topics.availability, config.chips)}

    def snapshot(self, *, again: bool) -> None:
        """Publish what has changed, or with `again` everything."""
        config, topics, used = self._bridge.config, self._topics, self.in_use()
        info = state.info(config, topics) | {"discovery_prefix": config.mqtt.discovery_prefix}
        with self._lock:
            self._sent = {} if again else {t: p for t, p in self._sent.items() if t in used}
            self._retain(topics.info, encode(info))
            self.active = True
        for id in (*config.lights, *config.groups):
            self.light(id)
        for id in config.chips:
            self._measure(id)
        self.dimmer_changed()
        self.health()

    def tick(self, now: float) -> float:
        if not self.active:
            return inf
        if now >= self._health_at:
            self.health()
        with self._lock:
            due = self._stale_currents if now >= self._currents_at else set()
            if due:
                self._stale_currents, self._currents_at = set(), now + CURRENT_INTERVAL
        for id in due:
            self._measure(id)
        return min(self._health_at, self._currents_at if self._stale_currents else inf)

    def light(self, id: str, *, again: bool = False) -> None:
        with self._lock:
            payload = state.light(self._bridge.state(id), self._bridge.epoch())
            if again:
                self._sent.pop(self._topics.light(id), None)
            if self.active:
                self._retain(self._topics.light(id), encode(payload))

    def health(self, *, anyway: bool = False) -> None:
        if self.active or anyway:
            now = self._bridge.clock()
            self._health_at = now + HEALTH_INTERVAL
            health = {
                "uptime": round(now - self._started),
                "commands": self.commands,
                "refusals": self.refusals,
                **asdict(self._bridge.counters),
                "problems": self.problems,
            }
            self._transport.publish(self._topics.health, encode(health), retain=True)

    def lights_changed(self, ids: Iterable[str]) -> None:
        with self._lock:
            if not self.active:
                return
            config, was_fresh = self._bridge.config, not self._stale_currents
            lights = [id for id in ids if id in config.lights]
            groups = {group: None for id in lights for group in config.groups_of[id]}
            self._stale_currents.update(config.lights[id].chip for id in lights)
            for id in (*lights, *groups):
                with suppress(Refused):  # a reload has just removed it
                    self.light(id)
        if was_fresh:
            self._wake()

    def chip_changed(self, id: str) -> None:
        with self._lock, suppress(Refused):
            status = self._bridge.status(id)
            if self.active and (chip := self._bridge.config.chips.get(id)):
                current = self._currents.get(id, 0.0)
                self._retain(
                    self._topics.chip(id), encode(state.chip(status, chip.driver, current))
                )
                self._retain(self._topics.availability(id), ONLINE if status.online else OFFLINE)
                self._stale_currents.add(id)
        self._wake()

    def dimmer_changed(self) -> None:
        with self._lock:
            if self.active:
                self._retain(self._topics.dimmer, str(self._bridge.dimmer))

    def _measure(self, id: str) -> None:
        with self._lock:
            with suppress(Refused):
                self._currents[id] = self._bridge.mean_light(id)
                self.chip_changed(id)
            self._stale_currents.discard(id)

    def _retain(self, topic: str, payload: str) -> None:
        if self._sent.get(topic) != payload:
            self._sent[topic] = payload
            self._transport.publish(topic, payload, retain=True)
