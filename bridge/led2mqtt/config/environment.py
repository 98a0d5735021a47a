"""Settings from the environment: LED2MQTT_MQTT_PASSWORD sets `password` under `mqtt`."""

import logging
from collections.abc import Mapping
from typing import Any

from led2mqtt.config.document import Document
from led2mqtt.config.schema import TOP_KEYS

log = logging.getLogger(__name__)

PREFIX = "LED2MQTT_"

_NAMED = ("chips", "lights", "effects")  # the keys of these sections are the user's
_SECTIONS = ("mqtt", "tls", "leds", "reset", "gpo", "when_offline", "color", "max_current", *_NAMED)


def apply_environment(document: Document, environ: Mapping[str, str]) -> None:
    """An empty variable counts as unset, which is what Compose makes of an unset one."""
    for variable, value in sorted(environ.items()):
        if not variable.startswith(PREFIX) or not value:
            continue
        path = _path(variable.removeprefix(PREFIX).lower(), document.root, ())
        if path[0] not in TOP_KEYS:
            # Not an error: Kubernetes makes such names for a service called led2mqtt.
            log.warning("%s is ignored: there is no such setting", variable)
            continue
        node = document.root
        for depth, key in enumerate(path[:-1], start=1):
            child = node.get(key)
            # A copy, since an alias may share the original with another entry.
            node[key] = dict(child) if isinstance(child, dict) else {}
            node = node[key]
            document.places.setdefault(path[:depth], variable)
        node[path[-1]] = value
        document.places[path] = variable


def _path(words: str, node: Any, path: tuple[str, ...]) -> tuple[str, ...]:
    """Split a name at the underscores that lie between keys, not at those within one."""
    present = list(node) if isinstance(node, dict) else []
    named = len(path) == 1 and path[0] in _NAMED
    candidates = (
        [*sorted(present, key=len, reverse=True), words.partition("_")[0]] if named else _SECTIONS
    )
    for key in candidates:
        head = key.lower().replace("-", "_") + "_"
        if words.startswith(head):
            child = node.get(key) if isinstance(node, dict) else None
            return _path(words.removeprefix(head), child, (*path, key))
    return (*path, next((key for key in present if key.lower() == words), words))
