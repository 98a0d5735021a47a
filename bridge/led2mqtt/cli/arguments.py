"""The LIGHT and JSON arguments of `send` and `trace`."""

import os
from typing import Any

from led2mqtt import UsageError
from led2mqtt.config.model import Config
from led2mqtt.inputs.values import quoted, suggestion
from led2mqtt.lights.errors import Refused
from led2mqtt.mqtt.wire import fields_of

POWER_WORDS = ("ON", "OFF", "TOGGLE")


def request_topic(config: Config, light: str) -> str:
    """The topic under the bridge's root for `door` or `door/alert`."""
    id, known = light.removesuffix("/alert"), [*config.lights, *config.groups]
    if id not in known:
        raise UsageError(f"there is no light {quoted(id)}; {suggestion(id, known)}")
    return f"light/{id}/{'set' if id == light else 'alert'}"


def request_fields(text: str) -> dict[str, Any]:
    try:
        return fields_of(os.fsencode(text), "state" if text.upper() in POWER_WORDS else None)
    except Refused as refusal:
        raise UsageError(f"{refusal}; write it like '{{\"brightness\": 128}}'") from None
