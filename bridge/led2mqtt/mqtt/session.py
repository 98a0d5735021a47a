"""The bridge's conduct on the broker, from each connection to the next.

On connecting it subscribes, claims its id, and surveys what it left retained. When its own claim
has come back and the survey has gone quiet, it publishes one snapshot and goes online.
"""

import logging
import os
from collections.abc import Callable
from math import inf
from threading import RLock

from led2mqtt import Failure
from led2mqtt.config.model import Config
from led2mqtt.core.bridge import Bridge
from led2mqtt.mqtt.announcer import Announcer
from led2mqtt.mqtt.claim import Claim
from led2mqtt.mqtt.publisher import Publisher
from led2mqtt.mqtt.router import Router
from led2mqtt.mqtt.topics import OFFLINE, ONLINE, Topics
from led2mqtt.mqtt.wire import Transport

log = logging.getLogger(__name__)

QUIET = 0.3  # for a rival to answer, and for retained messages to arrive
ECHO_TIMEOUT = 5.0
# Home Assistant can lose components when two payloads for one device come back to back.
REMOVAL_PAUSE = 1.0


class DuplicateId(Failure):
    """Another bridge has this id, and the better claim to it."""


class Session:
    """The transport's thread calls `on_*`. `wake` asks the main thread for an early `tick`."""

    def __init__(self, bridge: Bridge, transport: Transport, wake: Callable[[], None]) -> None:
        self.topics = Topics(bridge.config)
        self._bridge = bridge
        self._clock = bridge.clock
        self._transport = transport
        self._wake = wake
        self._publisher = Publisher(bridge, self.topics, transport, wake)
        self._router = Router(bridge, self.topics, transport, self._publisher)
        self._announcer = Announcer(self.topics, transport)
        self._claim = Claim(True, bridge.epoch() + self._clock(), os.urandom(8).hex())
        self._lock = RLock()  # taken before the publisher's lock, never after it
        self.problem: str | None = None  # why it stays offline although connected
        self._echoed = self._outranked = self._closed = False
        self._snapshot_at = self._announce_at = inf
        bridge.listen(self._publisher)

    @property
    def online(self) -> bool:
        return self._publisher.active

    def on_connect(self) -> None:
        topics = self.topics
        with self._lock:
            self._echoed, self.problem = False, None
            self._snapshot_at = self._clock() + ECHO_TIMEOUT
            # Home Assistant's birth is not retained: if it came meanwhile, none will follow.
            self._bridge.set_outage(gone=False)
            self._transport.subscribe([*self._router.filters, topics.claim, topics.state])
            self._transport.subscribe([topics.home_assistant, *topics.leftovers])
            self._transport.publish(topics.claim, self._claim.encode())
        self._wake()

    def on_disconnect(self) -> None:
        with self._lock:
            self._publisher.active = False
            self._snapshot_at = self._announce_at = inf
            if not self._closed:
                self._bridge.set_outage(gone=True)
        self._wake()

    def on_denied(self, filters: list[str]) -> None:
        problem = f"the broker denies subscribing to {', '.join(filters)}; check its ACL"
        log.error("%s", problem)
        if not set(filters).isdisjoint(self._router.filters):
            self.problem = problem

    def on_message(self, topic: str, payload: bytes, retained: bool) -> None:
        if self._closed or self._router.handle(topic, payload, retained):
            return
        with self._lock:
            if topic == self.topics.home_assistant:
                self._on_home_assistant(payload.strip().lower())
            elif topic == self.topics.claim:
                self._on_claim(None if retained else Claim.decode(payload))
            elif topic == self.topics.state:
                # The will of a predecessor, which the broker has only now given up on.
                if self.online and not retained and payload != ONLINE.encode():
                    self._transport.publish(topic, ONLINE, retain=True)
            elif retained and not self.online:
                self._announcer.found(topic, payload)
                self._snapshot_at = max(self._snapshot_at, self._clock() + QUIET)
        self._wake()

    def tick(self, now: float) -> float:
        if config := self._bridge.renewed():
            self.reconfigure(config)
        with self._lock:
            if self._outranked:
                raise DuplicateId(self._duplicate("this one stops"))
            if now >= self._snapshot_at:
                self._snapshot_at = inf
                if self.problem is None:
                    self._go_online(now)
                else:  # the broker may have kept an `online` from before
                    self._transport.publish(self.topics.state, OFFLINE, retain=True)
            if now >= self._announce_at:
                self._announce_at = inf
                self._announcer.announce(self._bridge.config)
            timers = (self._publisher.tick(now), self._bridge.tick(now))
            return min(self._snapshot_at, self._announce_at, *timers)

    def reconfigure(self, config: Config) -> None:
        """Give the bridge a new configuration, and publish what follows from it."""
        with self._lock:
            self._bridge.configure(config)
            if self.online:
                self._publish(self._clock(), again=False)

    def close(self) -> None:
        """Take no more requests, and say so: a clean disconnect cancels the will."""
        with self._lock:
            self._closed, self._publisher.active = True, False
            if not (self._claim.newcomer or self._outranked):
                self._transport.publish(self.topics.state, OFFLINE, retain=True)

    def _go_online(self, now: float) -> None:
        if not self.online:
            self._transport.unsubscribe(self.topics.leftovers)
            if not self._echoed:
                log.error(
                    "the broker does not pass on %s; check that its ACL lets this user "
                    "read and write %s#",
                    self.topics.claim,
                    self.topics.root,
                )
        self._claim = self._claim._replace(newcomer=False)
        self._publish(now, again=True)
        self._transport.publish(self.topics.state, ONLINE, retain=True)

    def _publish(self, now: float, *, again: bool) -> None:
        used = self._publisher.snapshot(again=again)
        if self._announcer.withdraw(self._bridge.config, used):
            self._announce_at = now + REMOVAL_PAUSE
        elif self._announce_at == inf:
            self._announcer.announce(self._bridge.config)

    def _publish_again(self) -> None:
        if self.online:
            self._snapshot_at = min(self._snapshot_at, self._clock() + QUIET)

    def _on_home_assistant(self, status: bytes) -> None:
        if status == ONLINE.encode():
            self._bridge.set_outage(gone=False)
            self._publish_again()
        elif status == OFFLINE.encode():
            self._bridge.set_outage(gone=True)

    def _on_claim(self, claim: Claim | None) -> None:
        if claim is None:
            return
        if claim.instance == self._claim.instance:
            if not self._echoed:
                self._echoed, self._snapshot_at = True, self._clock() + QUIET
        elif claim < self._claim:
            self._outranked = True
        else:
            log.error("%s", self._duplicate("the other one stops"))
            self._transport.publish(self.topics.claim, self._claim.encode())
            self._publish_again()  # if this answer is late, the other has overwritten ours

    def _duplicate(self, outcome: str) -> str:
        return (
            f"another bridge on this broker has the id {self._bridge.config.id}, and {outcome}; "
            "give each bridge its own id"
        )
