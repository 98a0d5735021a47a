"""The demo's configuration file, which `led2mqtt send` can use from another terminal."""

import os
import shlex
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import yaml

from led2mqtt import UsageError
from led2mqtt.config.load import parse
from led2mqtt.config.model import Config, ConfigError
from led2mqtt.demo import board, tour

# The transport of each scheme, and whether it has TLS.
_SCHEMES = {
    "mqtt": ("tcp", False),
    "mqtts": ("tcp", True),
    "ws": ("websockets", False),
    "wss": ("websockets", True),
}
_BAD_URL = (
    "--broker: expected mqtt://[user:password@]host[:port], or the same with mqtts, ws or wss; "
    "in a password, write / ? # [ ] as %2F %3F %23 %5B %5D"
)


def mqtt_settings(url: str, environ: Mapping[str, str]) -> dict[str, Any]:
    """No error repeats any part of the URL: in a malformed one, any part may be the password."""
    try:
        parts = urlsplit(url)
        port, (transport, tls) = parts.port, _SCHEMES[parts.scheme]
    except (ValueError, KeyError):
        raise UsageError(_BAD_URL) from None
    path = parts.path.strip("/")
    stray = parts.query or parts.fragment or "@" in path or (path and transport == "tcp")
    if stray or not parts.hostname or port == 0:
        raise UsageError(_BAD_URL)
    ca_file = environ.get("LED2MQTT_MQTT_TLS_CA_FILE")
    password = unquote(parts.password or "") or environ.get("LED2MQTT_MQTT_PASSWORD")
    settings = {
        "host": parts.hostname,
        "port": port,
        "transport": transport,
        "websocket_path": parts.path,
        "tls": {"ca_file": str(Path(ca_file).absolute())} if tls and ca_file else tls,
        "username": unquote(parts.username or ""),
        "password": password if parts.username is not None else None,
    }
    return {key: value for key, value in settings.items() if value}


@contextmanager
def configuration(url: str) -> Iterator[tuple[Config, Path]]:
    """Only its owner can read the file, which may hold the password."""
    settings = board.SETTINGS | {"mqtt": mqtt_settings(url, os.environ)}
    text = yaml.safe_dump(settings, sort_keys=False)
    try:
        config = parse(text)
    except ConfigError as error:
        raise UsageError(f"--broker: {str(error).partition(': ')[2]}") from None
    with tempfile.NamedTemporaryFile("w", prefix="demo-", suffix=".yaml") as file:
        print(text, file=file, flush=True)
        yield config, Path(file.name)


def suggested_command(file: Path) -> str:
    """By full paths, since the other terminal has its own folder and PATH."""
    program = Path(sys.argv[0]).absolute()
    by_name = program.name == "led2mqtt"
    start = _word(program) if by_name else f"{_word(Path(sys.executable))} -m led2mqtt"
    return f"{start} send -c {_word(file)} {shlex.join(tour.SUGGESTION)}"


def _word(path: Path) -> str:
    home = Path(os.environ.get("HOME", "/"))
    if home.parent != home and path.is_relative_to(home):
        return f"~/{shlex.quote(str(path.relative_to(home)))}"
    return shlex.quote(str(path))
