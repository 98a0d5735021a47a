"""A TCP relay on loopback, which can swallow all traffic as a broken route does, or add some."""

import socket
import socketserver
from contextlib import suppress
from select import select

from .mosquitto import HOST
from .server import Background


class Relay(Background, socketserver.ThreadingTCPServer):
    daemon_threads = True

    def __init__(self, target: int) -> None:
        super().__init__((HOST, 0), _Connection)
        self.port = self.server_address[1]
        self.target = target
        self.dropping = False
        self.client: socket.socket | None = None  # the latest; send on it to pose as the broker


class _Connection(socketserver.BaseRequestHandler):
    def handle(self) -> None:
        with suppress(OSError), socket.create_connection((HOST, self.server.target)) as broker:
            self.server.client = self.request
            others = {self.request: broker, broker: self.request}
            while others:
                for source in select(list(others), [], [])[0]:
                    data = source.recv(65536)
                    if self.server.dropping:
                        if not data:
                            del others[source]
                    elif data:
                        others[source].sendall(data)
                    else:
                        return
