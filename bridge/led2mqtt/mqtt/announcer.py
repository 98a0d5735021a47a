"""Making what the broker retains for Home Assistant match the configuration."""

import json
from collections.abc import Set

from led2mqtt.config.model import Config
from led2mqtt.mqtt import discovery
from led2mqtt.mqtt.topics import Topics
from led2mqtt.mqtt.wire import Transport, encode


class Announcer:
    def __init__(self, topics: Topics, transport: Transport) -> None:
        self._topics = topics
        self._transport = transport
        self._states: set[str] = set()
        self._devices: dict[str, dict[str, str]] = {}  # by topic, each component's platform

    def found(self, topic: str, payload: bytes) -> None:
        """Take note of one of the bridge's own retained messages."""
        if not topic.startswith(self._topics.discovery_root):
            self._states.add(topic)
            return
        try:
            components = json.loads(payload)["components"]
            self._devices[topic] = {key: each["platform"] for key, each in components.items()}
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            self._devices[topic] = {}

    def withdraw(self, config: Config, used_states: Set[str]) -> bool:
        """Remove what is no longer configured. Returns whether that included any entity."""
        known, self._devices, removed = self._devices, {}, False
        for topic, payload in discovery.devices(config, self._topics) if known else ():
            old, new = known.pop(topic, {}), payload["components"]
            # Leaving a component out removes nothing; a bare platform does. New components wait,
            # since a light that has moved to another chip must first be gone from the old one.
            if old.keys() - new.keys():
                payload["components"] = {
                    key: new.get(key, {"platform": platform}) for key, platform in old.items()
                }
                self._transport.publish(topic, encode(payload), retain=True)
                removed = True
            self._devices[topic] = {key: old[key] for key in old.keys() & new.keys()}
        for topic in [*known, *(self._states - used_states)]:
            self._transport.publish(topic, "", retain=True)
        self._states = set(used_states)
        return removed or bool(known)

    def announce(self, config: Config) -> None:
        for topic, payload in discovery.devices(config, self._topics):
            components = payload["components"]
            self._devices[topic] = {key: each["platform"] for key, each in components.items()}
            self._transport.publish(topic, encode(payload), retain=True)
