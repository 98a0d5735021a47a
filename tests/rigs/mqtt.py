"""An MQTT client that records what it hears."""

import json
import socket
import threading
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import paho.mqtt.client as paho

from .mosquitto import HOST
from .wait import TIMEOUT, wait_until

ANY = object()


@dataclass(frozen=True)
class Message:
    topic: str
    payload: bytes
    retained: bool  # replayed by the broker on subscribing

    @property
    def value(self) -> Any:
        """The payload as JSON, or else as text."""
        try:
            return json.loads(self.payload)
        except ValueError:
            return self.payload.decode(errors="replace")


class Client:
    """Records every message under `subscription`, and comes back after a broker's restart.

    `configure` gets the paho client before it connects, for credentials or TLS.
    """

    def __init__(
        self,
        port: int,
        subscription: str = "#",
        configure: Callable[[paho.Client], object] = lambda _: None,
        client_id: str = "",
    ) -> None:
        self.port = port
        self._subscription = subscription
        self._configure = configure
        self._messages: list[Message] = []
        self._subscribed = threading.Event()
        self._paho = paho.Client(paho.CallbackAPIVersion.VERSION2, client_id)

    def __enter__(self) -> Self:
        self._paho.on_socket_open = self._on_socket_open
        self._paho.on_connect = lambda *_: self._paho.subscribe(self._subscription)
        self._paho.on_subscribe = lambda *_: self._subscribed.set()
        self._paho.on_disconnect = lambda *_: self._subscribed.clear()
        self._paho.on_message = self._on_message
        self._paho.reconnect_delay_set(0.1, 0.1)
        self._configure(self._paho)
        self._paho.connect(HOST, self.port)
        self._paho.loop_start()
        self.wait_connected()
        return self

    def __exit__(self, *_: object) -> None:
        self._paho.disconnect()
        self._paho.loop_stop()

    def wait_connected(self) -> None:
        assert self._subscribed.wait(TIMEOUT), f"No subscription at the broker on {self.port}"

    def publish(self, topic: str, payload: Any = b"", *, retain: bool = False) -> None:
        """Return once the broker has it. Text and bytes go as they are, all else as JSON."""
        self.wait_connected()
        sent = self._paho.publish(topic, _encode(payload), qos=1, retain=retain)
        sent.wait_for_publish(TIMEOUT)
        assert sent.is_published(), f"The broker did not acknowledge {topic}"

    def publish_nowait(self, topic: str, payload: Any) -> None:
        """For bursts: QoS 0, in order, with no wait."""
        self._paho.publish(topic, _encode(payload))

    def mark(self) -> int:
        """A place in the record, for `since`."""
        return len(self._messages)

    def messages(self, topic: str = "#", *, since: int = 0) -> list[Message]:
        """What came on the topics that match the filter, oldest first."""
        return [m for m in self._messages[since:] if paho.topic_matches_sub(topic, m.topic)]

    def latest(self, topic: str) -> Any:
        """The last value heard on exactly this topic, or None."""
        return next((m.value for m in reversed(self._messages) if m.topic == topic), None)

    def wait_for(
        self, topic: str, expected: Any = ANY, *, since: int = 0, timeout: float = TIMEOUT
    ) -> Any:
        """Return the value of the first matching message from `since` on.

        `expected` is a value, a dict of keys that the value must have, or a predicate on it.
        """
        __tracebackhide__ = True

        def found() -> list[Message]:
            return [m for m in self.messages(topic, since=since) if _matches(m.value, expected)]

        def what() -> str:
            heard = [message.value for message in self.messages(topic, since=since)[-5:]]
            wanted = "a message" if expected is ANY else repr(expected)
            return f"{wanted} on {topic}; the last there were {heard}"

        return wait_until(found, what, timeout)[0].value

    def request(self, topic: str, payload: dict[str, Any]) -> dict[str, Any]:
        """Publish with a new `transaction`, and return the bridge's answer."""
        transaction, mark = uuid.uuid4().hex, self.mark()
        self.publish(topic, {**payload, "transaction": transaction})
        return self.wait_for("#", {"transaction": transaction, "topic": topic}, since=mark)

    def retained(self, topic: str = "#") -> dict[str, Any]:
        """What the broker would now replay to a new subscriber, by topic."""
        with Client(self.port, topic, self._configure) as newcomer:
            # The broker acknowledges a second subscription after it has replayed for the first.
            newcomer._subscribed.clear()
            newcomer._paho.subscribe("test/nothing")
            newcomer.wait_connected()
            return {m.topic: m.value for m in newcomer.messages() if m.retained}

    def _on_socket_open(self, _client: paho.Client, _data: None, connection: Any) -> None:
        if isinstance(connection, socket.socket):
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def _on_message(self, _client: paho.Client, _data: None, message: paho.MQTTMessage) -> None:
        self._messages.append(Message(message.topic, message.payload, bool(message.retain)))


def _encode(payload: Any) -> str | bytes:
    return payload if isinstance(payload, str | bytes) else json.dumps(payload)


def _matches(value: Any, expected: Any) -> bool:
    if callable(expected):
        return bool(expected(value))
    if isinstance(expected, dict):
        return isinstance(value, dict) and all(
            key in value and value[key] == wanted for key, wanted in expected.items()
        )
    return expected is ANY or value == expected
