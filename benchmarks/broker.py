"""A Mosquitto on loopback, and the client that sends the commands."""

import os
import shutil
import socket
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion

T = TypeVar("T")

HOST = "127.0.0.1"
TIMEOUT = 120.0


class Broker:
    """The client has no thread: a publish is on the socket when it returns, and adds no wake-up."""

    def __init__(self, folder: Path) -> None:
        with socket.create_server((HOST, 0)) as probe:
            self.port: int = probe.getsockname()[1]
        self._config = folder / "mosquitto.conf"
        self._config.write_text(
            f"listener {self.port} {HOST}\nallow_anonymous true\nset_tcp_nodelay true\n"
        )
        self.latest: dict[str, bytes] = {}
        self.start()

    def start(self) -> None:
        program = shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin") or "mosquitto"
        self._process = subprocess.Popen([program, "-c", self._config], stderr=subprocess.DEVNULL)
        self._client = Client(CallbackAPIVersion.VERSION2)
        self._client.on_message = self._on_message
        self._client.on_socket_open = _no_delay
        self.latest.clear()
        deadline = time.monotonic() + TIMEOUT
        while not self._client.is_connected():
            try:
                self._client.connect(HOST, self.port, keepalive=3600)
                self._client.loop(1)
            except ConnectionRefusedError:
                if time.monotonic() > deadline:
                    raise
                time.sleep(0.01)

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()

    def subscribe(self, topic: str) -> None:
        self._client.subscribe(topic)

    def unsubscribe(self, topic: str) -> None:
        self._client.unsubscribe(topic)

    def publish(self, topic: str, payload: str) -> float:
        """Returns when it began."""
        start = time.monotonic()
        self._client.publish(topic, payload)
        while self._client.want_write():
            self._client.loop(0.01)
        return start

    def ask(self, topic: str, payload: str, answer: str) -> float:
        """Publish, and wait for a message on a subscribed topic. Returns when it began."""
        self.latest.pop(answer, None)
        start = self.publish(topic, payload)
        self.wait(lambda: answer in self.latest)
        return start

    def wait(self, done: Callable[[], T]) -> T:
        deadline = time.monotonic() + TIMEOUT
        while not (result := done()):
            if time.monotonic() > deadline:
                raise TimeoutError("a measured program does not respond")
            self._client.loop(0.05)
        return result

    def _on_message(self, _client: Client, _data: Any, message: MQTTMessage) -> None:
        self.latest[message.topic] = bytes(message.payload)


def _no_delay(_client: Client, _data: Any, connection: Any) -> None:
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
