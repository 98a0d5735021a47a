"""Carrying out the requests that arrive, and answering them."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import voluptuous as vol

from led2mqtt.core.bridge import Bridge
from led2mqtt.hardware.protocol import HardwareError
from led2mqtt.inputs import payloads, values
from led2mqtt.lights.errors import Refused
from led2mqtt.mqtt.publisher import Publisher
from led2mqtt.mqtt.topics import Topics
from led2mqtt.mqtt.wire import Transport, encode, fields_of, take_transaction

log = logging.getLogger(__name__)


@dataclass(slots=True)
class Request:
    topic: str
    target: str | None  # a light or chip; None for the bridge
    fields: dict[str, Any]
    transaction: str | float | None


@dataclass(slots=True)
class Route:
    handle: Callable[[Request], None]
    keys: Mapping[str, Callable[[object], object]]
    bare_key: str | None = None
    answers_itself: bool = False


_ANYTHING = "-"  # as a bare key: the payload need not say anything


class Router:
    def __init__(
        self, bridge: Bridge, topics: Topics, transport: Transport, publisher: Publisher
    ) -> None:
        self._bridge = bridge
        self._topics = topics
        self._transport = transport
        self._publisher = publisher
        alert = Route(self._alert, payloads.ALERT_KEYS | {"clear": values.boolean})
        self._routes = {
            "light/+/set": Route(self._command, payloads.COMMAND_KEYS, "state"),
            "light/+/alert": alert,
            "light/+/get": Route(self._get_light, {}, _ANYTHING),
            "chip/+/get": Route(self._get_chip, {}, _ANYTHING, answers_itself=True),
            "chip/+/identify": Route(self._identify, {}, _ANYTHING),
            "bridge/dimmer/set": Route(self._dim, {"dimmer": values.rounded(1, 100)}, "dimmer"),
            "bridge/alert": alert,
            "bridge/get": Route(lambda _: publisher.health(), {}, _ANYTHING),
        }
        self._known: dict[str, tuple[Route, str | None]] = {}  # only lights', so it is bounded
        self.filters = [topics.root + each for each in self._routes]

    def handle(self, topic: str, payload: bytes, retained: bool) -> bool:
        """Returns False for a topic that is not a request."""
        route, target = self._known.get(topic) or self._resolve(topic)
        if route is None:
            return False
        if retained:
            log.warning(
                "ignoring the retained request on %(topic)r; "
                "clear it with: mosquitto_pub -r -n -t %(topic)r",
                {"topic": topic},
            )
        else:
            self._carry_out(route, topic, target, payload)
        return True

    def _resolve(self, topic: str) -> tuple[Route | None, str | None]:
        levels, target = topic.removeprefix(self._topics.root).split("/"), None
        if len(levels) == 3 and levels[0] != "bridge":
            target, levels[1] = levels[1], "+"
        route = self._routes.get("/".join(levels))
        if route and target in self._bridge.config.lights:
            self._known[topic] = route, target
        return route, target

    def _carry_out(self, route: Route, topic: str, target: str | None, payload: bytes) -> None:
        self._publisher.commands += 1
        transaction = None
        try:
            fields = fields_of(payload, route.bare_key)
            transaction = take_transaction(fields)
            route.handle(Request(topic, target, _checked(fields, route, topic), transaction))
        except Refused as refusal:
            self._refuse(topic, transaction, str(refusal))
        except vol.Invalid as error:
            self._refuse(topic, transaction, values.describe(error))
        else:
            if transaction is not None and not route.answers_itself:
                self._answer(topic, transaction)

    def _refuse(self, topic: str, transaction: object, error: str) -> None:
        self._publisher.refusals += 1
        log.warning("refused a request on %.200r: %s", topic, error)
        self._answer(topic, transaction, error)

    def _answer(
        self, topic: str, transaction: object, error: str | None = None, **more: object
    ) -> None:
        status = "ok" if error is None else "error"
        answer = {"status": status, "topic": topic, "error": error, "transaction": transaction}
        self._transport.publish(self._topics.response, encode(answer | more))

    def _command(self, request: Request) -> None:
        command = payloads.command(request.fields, self._bridge.config.effects)
        self._bridge.command(str(request.target), command)

    def _alert(self, request: Request) -> None:
        fields = request.fields
        if fields.pop("clear", False):
            self._bridge.clear(request.target, fields.get("id"))
        else:
            self._bridge.alert(request.target, payloads.alert(fields, self._bridge.config.effects))

    def _dim(self, request: Request) -> None:
        if "dimmer" not in request.fields:
            raise Refused('expected 1 to 100, or {"dimmer": 50}')
        self._bridge.dim(request.fields["dimmer"])

    def _identify(self, request: Request) -> None:
        self._bridge.identify(str(request.target))

    def _get_light(self, request: Request) -> None:
        self._publisher.light(str(request.target), again=True)

    def _get_chip(self, request: Request) -> None:
        def answer(dump: dict[str, Any] | HardwareError) -> None:
            if isinstance(dump, HardwareError):
                self._refuse(request.topic, request.transaction, str(dump))
            else:
                self._answer(request.topic, request.transaction, None, **dump)

        self._bridge.query(str(request.target), answer)


def _checked(fields: dict[str, Any], route: Route, topic: str) -> dict[str, Any]:
    """A null counts as absent."""
    checked, unknown, keys = {}, [], route.keys
    for key, value in fields.items():
        if value is None:
            continue
        if key not in keys:
            unknown.append(key)
            continue
        try:
            checked[key] = keys[key](value)
        except vol.Invalid as error:
            error.prepend([key])
            raise
    if unknown and keys:
        log.warning("ignoring the unknown keys %s on %.200r", values.quoted(unknown), topic)
    return checked
