"""The keys of a configuration, each checked by itself. Rules across keys are elsewhere."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

import voluptuous as vol

from led2mqtt import payloads, values
from led2mqtt.chips import DRIVERS, VARIANTS
from led2mqtt.config.model import ResetPin
from led2mqtt.lights.curve import FULL
from led2mqtt.lights.effects import NO_EFFECT

COLOR_KEYS = ("red", "green", "blue", "white")

Settings = dict[str, Any]

_name = values.text(128)
_path = values.text(4096)


def _id(value: object) -> str:
    if not isinstance(value, str) or not re.fullmatch(r"[A-Za-z0-9_-]{1,64}", value):
        raise vol.Invalid(
            "an id has up to 64 of a-z, A-Z, 0-9, _ and -, since it goes into topics; "
            "put anything else in name"
        )
    return value


def _effect_name(value: object) -> str:
    name = values.text(64)(value)
    if name.lower() == NO_EFFECT:
        raise vol.Invalid("off ends an effect, so it cannot name one; choose another name")
    return name


def _entries(key: Callable[[object], str], entry: Callable[[object], Any]) -> Callable[..., Any]:
    """A mapping from the user's own names."""

    def validate(value: object) -> Settings:
        if not isinstance(value, dict):
            raise vol.Invalid("expected 'name: {settings}' entries, without dashes before them")
        result, seen = {}, set()
        for name, settings in value.items():
            with values.under(name):
                if name.casefold() in seen:
                    raise vol.Invalid("this differs from another name only in case; rename it")
                seen.add(name.casefold())
                result[key(name)] = entry(settings)
        return result

    return validate


def _host(value: object) -> str:
    if not isinstance(value, str) or not re.fullmatch(
        r"(?:[\w-]{1,63}\.)*[\w-]{1,63}\.?|\[?[\da-fA-F]*:[\da-fA-F]*:[\da-fA-F:.]*(?:%\w+)?]?",
        value.strip(),
    ):
        raise vol.Invalid(
            "expected a host name or address alone, such as broker.lan; "
            "port, username, password and tls are keys of their own"
        )
    return value.strip().strip("[]")


def secret(value: object) -> str:
    if not isinstance(value, str) or len(value) > 4096 or re.search("[\0\ud800-\udfff]", value):
        raise vol.Invalid("expected text of up to 4096 characters; put it in quotes")
    return value


def _topic(value: object) -> str:
    topic = values.text(128)(value).strip("/")
    if not re.fullmatch(r"[^/+#$][^/+#]*(/[^/+#]+)*", topic):
        raise vol.Invalid("a topic has no +, #, leading $ or empty level; remove it")
    return topic


_tls_keys = values.section(
    {"verify": values.boolean, "ca_file": _path, "cert_file": _path, "key_file": _path}
)


def _tls(value: object) -> Settings | None:
    if isinstance(value, dict):
        return _tls_keys(value)
    return {} if values.boolean(value) else None


_mqtt = values.section(
    {
        "host": _host,
        "port": values.whole(1, 65535),
        "username": secret,
        "password": secret,
        "password_file": _path,
        "tls": _tls,
        "protocol": values.choice({"3.1.1": "3.1.1", "5": "5", "311": "3.1.1", "5.0": "5"}),
        "transport": values.choice(
            {"tcp": "tcp", "websockets": "websockets", "websocket": "websockets"}
        ),
        "websocket_path": vol.All(values.text(256), lambda path: "/" + path.lstrip("/")),
        "keepalive": vol.All(values.seconds(1, 3600), round),
        "base_topic": _topic,
        "discovery_prefix": _topic,
    },
    secret=True,
)


def _device(value: object, prefix: str, examples: str) -> str:
    """A device node, from its path, its name or its number."""
    text = _path(value)
    if match := re.fullmatch(rf"(?:{prefix})?(\d{{1,6}})", text, re.ASCII | re.IGNORECASE):
        return f"/dev/{prefix}{int(match[1])}"
    if not text.startswith("/"):
        raise vol.Invalid(f"{values.quoted(text)} is not a device; use {examples}")
    return text


def _bus(value: object) -> str:
    if match := re.fullmatch(r"sim(\d{1,6})", _path(value), re.ASCII | re.IGNORECASE):
        return f"sim{int(match[1])}"
    return _device(value, "i2c-", "a number, a path such as /dev/i2c-1, or sim0")


def _address(value: object, model: str, addresses: tuple[int, ...]) -> int:
    """Only the chip's own: a slip of the pen must not write to some other device."""
    text = values.text(16)(value).lower()
    options = " or ".join(f"0x{address:02x}" for address in addresses)
    digits = re.fullmatch(r"(?:0x)?([\da-f]+)h?", text, re.ASCII)
    if digits is None:
        raise vol.Invalid(f"{values.quoted(text)} is not an address; write {options}")
    as_hex = int(digits[1], 16)
    address = int(text) if text.isdigit() else as_hex
    if address in addresses:
        return address
    if as_hex in addresses:
        raise vol.Invalid(f"{text} is decimal here, but i2cdetect prints hex; write 0x{as_hex:02x}")
    if address >> 1 in addresses:
        raise vol.Invalid(f"{text} is the 8-bit form of the address; write 0x{address >> 1:02x}")
    raise vol.Invalid(f"an {model} cannot be at 0x{address:02x}; write {options}")


_reset_keys = values.section(
    {
        vol.Optional("chip", default="0"): lambda value: _device(
            value, "gpiochip", "a number or a path such as /dev/gpiochip0"
        ),
        "line": values.whole(0, 1023),
    },
    required=["line"],
)
_type = values.choice({kind: (kind, DRIVERS[kind].ADDRESSES[0]) for kind in DRIVERS} | VARIANTS)


@cache
def _chip_keys(kind: str) -> values.Validator[Settings]:
    driver = DRIVERS[kind]
    return values.section(
        {
            "type": lambda _: kind,
            "bus": _bus,
            "address": lambda value: _address(value, driver.MODEL, driver.ADDRESSES),
            "name": _name,
            "max_current": values.milliamps,
            vol.Optional("offload", default=True): values.boolean,
            vol.Optional("check_interval", default=driver.CHECK_INTERVAL): _interval,
            "reset": lambda value: ResetPin(**_reset_keys(value)),
            **driver.OPTIONS,
        },
        required=["bus"],
    )


def _interval(value: object) -> float:
    seconds = values.seconds()(value)
    if 0 < seconds < 0.1:
        raise vol.Invalid("checks this frequent would fill the bus; use at least 0.1 s, or 0")
    return seconds


def _chip(value: object) -> Settings:
    if not isinstance(value, dict) or "type" not in value:
        raise vol.Invalid(f"type is missing; add one of {', '.join(DRIVERS)}")
    with values.under("type"):
        kind, address = _type(value["type"])
    return {"address": address} | _chip_keys(kind)(value)


_color_currents = values.section(dict.fromkeys(COLOR_KEYS, values.milliamps))
_output = vol.All(values.text(32), str.lower)
_when_offline = values.section(payloads.ALERT_KEYS | {"grace": values.seconds()})
_group = values.section(
    {"members": values.several(values.text(80)), "name": _name, "when_offline": _when_offline}
)
_single = values.section(
    {
        "chip": _id,
        "output": values.several(_output),
        "outputs": values.several(_output),
        **dict.fromkeys(COLOR_KEYS, _output),
        "name": _name,
        "max_current": lambda value: (
            _color_currents(value) if isinstance(value, dict) else values.milliamps(value)
        ),
        "min_brightness": values.whole(1, FULL),
        "gamma": values.number(0.5, 4),
        "offload": values.boolean,
        "on_start": values.word("restore", "off", "on"),
        "on_exit": values.word("keep", "off"),
        "when_offline": _when_offline,
        "members": values.several(_id),  # here only to be suggested
    },
    required=["chip"],
)


def _light(value: object) -> Settings:
    return _group(value) if isinstance(value, dict) and "members" in value else _single(value)


TOP_KEYS = {
    "id": _id,
    "mqtt": _mqtt,
    "state_file": _path,
    "log_level": values.word("debug", "info", "warning", "error"),
    "chips": _entries(_id, _chip),
    "lights": _entries(_id, _light),
    "effects": _entries(_effect_name, payloads.pattern),
}
validate = values.section(TOP_KEYS, required=["chips"])
