"""The `when_offline` alerts: raised while the broker or Home Assistant is gone."""

import logging
from math import inf
from typing import TYPE_CHECKING

from led2mqtt.lights.errors import Refused

if TYPE_CHECKING:
    from led2mqtt.core.bridge import Bridge

log = logging.getLogger(__name__)


class Outage:
    def __init__(self, bridge: "Bridge") -> None:
        self._bridge = bridge
        self._since = bridge.clock()  # a bridge starts without its broker
        self._raised: dict[str, str] = {}  # alert ids, by light

    def set(self, gone: bool) -> None:
        self._since = min(self._since, self._bridge.clock()) if gone else inf
        if not gone:
            self.withdraw()

    def withdraw(self) -> None:
        """Clear the alerts. If the outage goes on, the next tick raises them again."""
        while self._raised:
            self._bridge.clear(*self._raised.popitem())

    def tick(self, now: float) -> float:
        due = inf
        for id, (alert, grace) in self._bridge.config.when_offline.items():
            if now < self._since + grace:
                due = min(due, self._since + grace)
            elif id not in self._raised:
                self._raised[id] = alert.id
                try:
                    self._bridge.alert(id, alert)
                except Refused as refusal:
                    log.warning("light %s cannot show when_offline: %s", id, refusal)
        return due
