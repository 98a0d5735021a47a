"""A stand-in for Home Assistant's Supervisor on loopback. It knows only `GET /services/mqtt`."""

import json
from http.server import BaseHTTPRequestHandler, HTTPServer
from typing import Any

from .mosquitto import HOST
from .server import Background

TOKEN = "t0ken"


class Supervisor(Background, HTTPServer):
    """`service` is what the broker app has registered, or None while there is none."""

    def __init__(self) -> None:
        super().__init__((HOST, 0), _Handler)
        self.service: dict[str, Any] | None = None
        self.requests = 0
        address = f"http://{HOST}:{self.server_port}"
        self.variables = {"SUPERVISOR_API": address, "SUPERVISOR_TOKEN": TOKEN}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        self.server.requests += 1
        if self.path != "/services/mqtt" or self.headers["Authorization"] != f"Bearer {TOKEN}":
            status, body = 403, {"result": "error"}
        elif self.server.service is None:
            status, body = 400, {"result": "error", "message": "Service not enabled"}
        else:
            status, body = 200, {"result": "ok", "data": self.server.service}
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())
