"""How `led2mqtt health` asks the bridges on this machine.

Each bridge listens on an abstract Unix socket, which needs no writable folder and goes with its
process. This module is all that the check imports, so that it stays cheap to run every minute.
"""

import errno
import re
import socket
import struct
import sys
import zlib
from contextlib import suppress
from pathlib import Path

HEALTHY = "ok"
TIMEOUT = 3.0


def listen(id: str, broker: str) -> socket.socket | None:
    """Raises FileExistsError if a bridge with this id and broker runs here already."""
    if sys.platform != "linux":
        return None
    server = socket.socket(socket.AF_UNIX)
    try:
        server.bind(f"\0led2mqtt/{id}/{zlib.crc32(broker.encode()):08x}")
    except OSError as error:
        server.close()
        if error.errno == errno.EADDRINUSE:
            raise FileExistsError from None
        raise
    server.listen()
    server.setblocking(False)
    return server


def answer(server: socket.socket, verdict: str) -> None:
    with suppress(OSError), server.accept()[0] as connection:
        connection.send(verdict.encode())


def ask(id: str | None) -> list[tuple[str, str]]:
    """The id and verdict of each local bridge, or of those with one id."""
    try:
        table = Path("/proc/net/unix").read_text(errors="replace")
    except OSError:
        return []
    found = sorted(set(re.findall(r" @(led2mqtt/([\w-]+)/[0-9a-f]{8})$", table, re.MULTILINE)))
    verdicts = ((each, _ask(name)) for name, each in found if id in (None, each))
    return [(each, verdict) for each, verdict in verdicts if verdict is not None]


def _ask(name: str) -> str | None:
    with socket.socket(socket.AF_UNIX) as connection:
        connection.settimeout(TIMEOUT)
        try:
            connection.connect(f"\0{name}")
            credentials = connection.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12)
            if struct.unpack("3i", credentials)[0] == 0:
                return None  # in another container on the same network: its pid is hidden
            return connection.recv(4096).decode() or "it is stopping"
        except ConnectionRefusedError:
            return None
        except OSError:
            return "it does not answer"
