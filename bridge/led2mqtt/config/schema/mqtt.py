"""The keys under `mqtt`."""

import re

import voluptuous as vol

from led2mqtt.config.schema import common
from led2mqtt.config.schema.common import Settings
from led2mqtt.inputs import values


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
    {
        "verify": values.boolean,
        "ca_file": common.path,
        "cert_file": common.path,
        "key_file": common.path,
    }
)


def _tls(value: object) -> Settings | None:
    if isinstance(value, dict):
        return _tls_keys(value)
    return {} if values.boolean(value) else None


validate = values.section(
    {
        "host": _host,
        "port": values.whole(1, 65535),
        "username": secret,
        "password": secret,
        "password_file": common.path,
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
