"""A broker with ioBroker's habits, after its MQTTServer.ts, for MQTT 3.1.1.

It stores every message. It replays the stored ones unflagged 0.2 s after a subscription (all that
the client has subscribed to, if the new filter has a wildcard), and flags live ones as retained.
"""

import socketserver
import threading
from contextlib import suppress

from paho.mqtt.client import topic_matches_sub

from .mosquitto import HOST
from .server import Background

CONNECT, PUBLISH, SUBSCRIBE, UNSUBSCRIBE, PINGREQ, DISCONNECT = 1, 3, 8, 10, 12, 14


class IoBroker(Background, socketserver.ThreadingTCPServer):
    daemon_threads = True

    def __init__(self) -> None:
        super().__init__((HOST, 0), _Connection)
        self.port = self.server_address[1]
        self.stored: dict[str, bytes] = {}
        self.clients: list[_Connection] = []
        self.lock = threading.RLock()


class _Connection(socketserver.StreamRequestHandler):
    disable_nagle_algorithm = True

    def handle(self) -> None:
        self.filters: set[str] = set()
        self.server.clients.append(self)
        with suppress(OSError, IndexError):
            while (first := self.rfile.read(1)[0]) >> 4 != DISCONNECT:
                length, shift, byte = 0, 0, 0x80
                while byte & 0x80:
                    byte = self.rfile.read(1)[0]
                    length, shift = length | (byte & 0x7F) << shift, shift + 7
                body = self.rfile.read(length)
                with self.server.lock:
                    self._take(first, body)
        self.filters = set()

    def _take(self, first: int, body: bytes) -> None:
        kind = first >> 4
        if kind == CONNECT:
            self._send(0x20, b"\0\0")
        elif kind == PINGREQ:
            self._send(0xD0, b"")
        elif kind == PUBLISH:
            topic, payload = _string(body)
            if first & 6:
                self._send(0x40, payload[:2])
                payload = payload[2:]
            self.server.stored[topic] = payload
            for client in self.server.clients:
                client._deliver(topic, payload, client.filters, flag=True)
        elif kind in (SUBSCRIBE, UNSUBSCRIBE):
            rest, filters = body[2:], []
            while rest:
                filter, rest = _string(rest)
                filters.append(filter)
                rest = rest[kind == SUBSCRIBE :]
            if kind == UNSUBSCRIBE:
                self.filters -= set(filters)
                self._send(0xB0, body[:2])
            else:
                self.filters |= set(filters)
                self._send(0x90, body[:2] + bytes(len(filters)))
                threading.Timer(0.2, self._replay, [filters]).start()

    def _replay(self, filters: list[str]) -> None:
        with self.server.lock:
            wildcard = any("+" in each or "#" in each for each in filters)
            for topic, payload in self.server.stored.items():
                self._deliver(topic, payload, self.filters if wildcard else filters, flag=False)

    def _deliver(self, topic: str, payload: bytes, filters, *, flag: bool) -> None:
        if any(topic_matches_sub(each, topic) for each in filters):
            name = topic.encode()
            self._send(0x30 | flag, len(name).to_bytes(2) + name + payload)

    def _send(self, first: int, body: bytes) -> None:
        head, length = [first], len(body)
        while length > 0x7F:
            head.append(length & 0x7F | 0x80)
            length >>= 7
        with suppress(OSError):
            self.request.sendall(bytes([*head, length]) + body)


def _string(data: bytes) -> tuple[str, bytes]:
    end = 2 + int.from_bytes(data[:2])
    return data[2:end].decode(), data[end:]
