"""From a message's bytes to its fields, and from fields to a message."""

import json
from collections.abc import Callable
from math import isfinite
from typing import Any, NoReturn, Protocol

from led2mqtt.inputs.values import quoted
from led2mqtt.lights.errors import Refused

LARGEST_PAYLOAD = 16 * 1024
LONGEST_TRANSACTION = 128


class Transport(Protocol):
    def publish(self, topic: str, payload: str, retain: bool = False) -> None: ...
    def subscribe(self, filters: list[str]) -> None: ...
    def unsubscribe(self, filters: list[str]) -> None: ...


def _no_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is not a number")


encode = json.JSONEncoder(separators=(",", ":")).encode
_decoder = json.JSONDecoder(parse_constant=_no_constant)
_decode: Callable[[str], tuple[dict[str, Any], int]] = _decoder.raw_decode


def fields_of(payload: bytes, bare_key: str | None) -> dict[str, Any]:
    """A JSON object. Any other text is the value of `bare_key`, if given."""
    if len(payload) > LARGEST_PAYLOAD:
        raise Refused(f"the payload has {len(payload)} bytes; the limit is {LARGEST_PAYLOAD}")
    try:
        text = payload.decode().removeprefix("\ufeff").strip()
    except UnicodeDecodeError:
        raise Refused("the payload is not UTF-8") from None
    if not text.startswith("{"):
        if bare_key is None:
            raise Refused(f"expected a JSON object, not {quoted(text)}")
        return {bare_key: text}
    try:
        fields, end = _decode(text)
    except RecursionError:
        raise Refused("the payload is nested too deeply") from None
    except ValueError as error:
        raise Refused(f"the payload is not valid JSON: {str(error)[:80]}") from None
    if end < len(text):
        raise Refused(f"the payload is not valid JSON: {quoted(text[end:])} follows the object")
    return fields


def take_transaction(fields: dict[str, Any]) -> str | float | None:
    transaction = fields.pop("transaction", None)
    if transaction is None or (
        isinstance(transaction, str | int | float)
        and len(str(transaction)) <= LONGEST_TRANSACTION
        and (isinstance(transaction, str) or isfinite(transaction))
    ):
        return transaction
    raise Refused(f"transaction: expected a number or up to {LONGEST_TRANSACTION} characters")
