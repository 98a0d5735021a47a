"""Carrying out the requests that arrive, and answering them."""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import voluptuous as vol

from led2mqtt.core.bridge import Bridge
from led2mqtt.hardware.protocol import HardwareError
from led2mqtt.inputs import ignored, payloads, spellings, values
from led2mqtt.inputs.reading import Fields, Keys, Reading
from led2mqtt.lights.errors import Refused
from led2mqtt.mqtt.publisher import Publisher
from led2mqtt.mqtt.topics import Topics
from led2mqtt.mqtt.wire import Transport, encode, fields_of, take_transaction, value_of

log = logging.getLogger(__name__)

# All but `light/+` and `chip/+`, where each state would come back. Some brokers deliver a message
# once for each filter that it matches, so no request matches two.
FILTERS = ("+", "+/set", "bridge/+", "+/+/+/#")
_STATES = ("light/+", "chip/+", "chip/+/availability")
_EMPTY = "the payload is empty, as when a retained request is cleared"

_anything = partial(fields_of, bare=lambda _: {})  # the payload need not say anything
_command = partial(fields_of, bare=spellings.bare_command)


@dataclass(slots=True)
class Request:
    topic: str
    target: str | None  # a light or chip; None for the bridge
    reading: Reading
    transaction: str | float | None = None


@dataclass(slots=True)
class Route:
    handle: Callable[[Request], None]
    keys: Keys = spellings.NOTHING
    parse: Callable[[bytes], Fields] = _anything
    answers_itself: bool = False


class Router:
    def __init__(
        self, bridge: Bridge, topics: Topics, transport: Transport, publisher: Publisher
    ) -> None:
        self._bridge = bridge
        self._topics = topics
        self._transport = transport
        self._publisher = publisher
        alert = Route(self._alert, spellings.ALERT, partial(fields_of, bare=None))
        self._routes = {
            "light/+/set": Route(self._command, spellings.COMMAND, _command),
            "light/+/alert": alert,
            "light/+/get": Route(self._get_light, parse=_asked),
            "chip/+/get": Route(self._get_chip, answers_itself=True),
            "chip/+/identify": Route(self._identify),
            "bridge/dimmer/set": Route(self._dim, spellings.DIMMER, _dimmer),
            "bridge/alert": alert,
            "bridge/get": Route(lambda _: publisher.health()),
        }
        self._known: dict[str, tuple[Route, str | None]] = {}  # only lights', so it is bounded
        self._echoes = {topics.response, topics.info, topics.health, topics.dimmer}
        self.filters = [topics.root + each for each in FILTERS]

    def handle(self, topic: str, payload: bytes, retained: bool) -> bool:
        """Returns False for a topic that is the session's."""
        if topic in self._echoes:
            return True
        route, target = self._known.get(topic) or self._resolve(topic)
        if route is None:
            return False
        if retained:
            self._ignore(route, topic, payload)
        else:
            self._carry_out(route, topic, target, payload)
        return True

    def _resolve(self, topic: str) -> tuple[Route | None, str | None]:
        topics = self._topics
        if not topic.startswith(topics.root) or topic.startswith(topics.discovery_root):
            return None, None
        levels, target = topic.removeprefix(topics.root).split("/"), None
        if len(levels) > 1 and levels[0] in ("light", "chip"):
            target, levels[1] = levels[1], "+"
        if route := self._routes.get(path := "/".join(levels)):
            if target in self._bridge.config.lights:
                self._known[topic] = route, target
            return route, target
        if self._is_state(path, target) or (path and topic in vars(topics).values()):
            return None, None
        match levels:
            case ["light", _, "set", key] | ["light", _, key, "set"]:
                return Route(self._command, spellings.COMMAND, partial(_one_key, key)), target
            case ["light", _, "get", _]:
                return self._routes["light/+/get"], target
        return Route(self._unknown), target

    def _is_state(self, path: str, target: str | None) -> bool:
        """`light/set` is a command that lacks its light, unless a light has that id."""
        config = self._bridge.config
        if target == "set" and path == "light/+":
            return target in config.lights or target in config.groups
        if target == "set" and path == "chip/+":
            return target in config.chips
        return path in _STATES

    def _carry_out(self, route: Route, topic: str, target: str | None, payload: bytes) -> None:
        self._publisher.commands += 1
        light = partial(self._bridge.state, target) if target is not None else None
        request = Request(topic, target, Reading({}, light))
        reading = request.reading
        try:
            if not payload and route.keys in (spellings.COMMAND, spellings.ALERT):
                raise Refused(_EMPTY)
            reading.sent = route.parse(payload)
            request.transaction = take_transaction(reading.sent)
            route.keys.read(reading)
            route.handle(request)
        except Refused as refusal:
            self._refuse(request, str(refusal))
        except vol.Invalid as error:
            self._refuse(request, values.describe(error))
        else:
            if reading.warnings:
                log.warning("ignored part of a request on %.200r: %s", topic, reading.warnings[0])
            if (reading.warnings or request.transaction is not None) and not route.answers_itself:
                self._answer(request)

    def _ignore(self, route: Route, topic: str, payload: bytes) -> None:
        log.warning(
            "ignoring the retained request on %(topic)r; "
            "clear it with: mosquitto_pub -r -n -t %(topic)r",
            {"topic": topic},
        )
        request = Request(topic, None, Reading({}))
        with suppress(Refused, vol.Invalid):
            request.transaction = take_transaction(route.parse(payload))
        self._answer(request, "a retained request is ignored; send it without the retain flag")

    def _refuse(self, request: Request, error: str) -> None:
        self._publisher.refusals += 1
        log.warning("refused a request on %.200r: %s", request.topic, error)
        self._answer(request, error)

    def _answer(self, request: Request, error: str | None = None, **more: object) -> None:
        answer = {
            "status": "ok" if error is None else "error",
            "topic": request.topic,
            "error": error,
            "transaction": request.transaction,
            **({"warnings": request.reading.warnings} if request.reading.warnings else {}),
        }
        self._transport.publish(self._topics.response, encode(answer | more))

    def _command(self, request: Request) -> None:
        reading, id = request.reading, str(request.target)
        config = self._bridge.config
        fixture = (config.lights.get(id) or config.groups.get(id) or reading.light).fixture
        ignored.drop_unfit(reading, fixture)
        command = spellings.command(reading, config.effects)
        self._bridge.command(id, command)
        ignored.of_command(reading, command, fixture)

    def _alert(self, request: Request) -> None:
        reading, bridge, id = request.reading, self._bridge, request.target
        if reading.fields.pop("clear", False):
            bridge.clear(id, reading.fields.get("id"))
            ignored.of_clearing(reading)
            return
        alert = payloads.alert(reading.fields, bridge.config.effects)
        bridge.alert(id, alert)
        ignored.of_alert(reading, alert, map(bridge.state, [id] if id else bridge.config.lights))

    def _dim(self, request: Request) -> None:
        if "dimmer" not in request.reading.fields:
            raise Refused('expected 1 to 100, or {"dimmer": 50}')
        self._bridge.dim(request.reading.fields["dimmer"])

    def _identify(self, request: Request) -> None:
        self._bridge.identify(chip := str(request.target))
        if not self._bridge.config.blinkable(chip):
            request.reading.warnings.append(f"{chip} has no light that can blink")

    def _get_light(self, request: Request) -> None:
        self._publisher.light(str(request.target), again=True)

    def _get_chip(self, request: Request) -> None:
        def answer(dump: dict[str, Any] | HardwareError) -> None:
            if isinstance(dump, HardwareError):
                self._refuse(request, str(dump))
            else:
                self._answer(request, None, **dump)

        self._bridge.query(str(request.target), answer)

    def _unknown(self, request: Request) -> None:
        request.reading.warnings.clear()  # no key means anything here
        path, config = request.topic.removeprefix(self._topics.root), self._bridge.config
        ids = {"light": [*config.lights, *config.groups], "chip": [*config.chips], "bridge": [""]}
        named = path.split("/")
        known = []
        for route in self._routes:
            kind = route.partition("/")[0]
            id = next((id for id in ids[kind] if id in named), f"<{kind}>")
            known.append(route.replace("+", id))
        raise Refused(f"there is no topic {values.quoted(path)}; {_advice(path, known)}")


def _advice(path: str, known: list[str]) -> str:
    from difflib import get_close_matches

    levels, keys = path[:256].lower().split("/"), spellings.COMMAND
    match levels:
        case ["light", _, key] if key in keys.validators or key in keys.spellings:
            return f"did you mean {next(t for t in known if t.endswith('/set'))}/{key}?"
    # A light's topics all look alike, so the last level must be there too: `set` is no `get`.
    alike = [each for each in known if get_close_matches(each.split("/")[-1], levels, cutoff=0.7)]
    hint = values.suggestion(path, alike)
    return hint if hint.endswith("?") else f"use one of {', '.join(known)}"


def _dimmer(payload: bytes) -> Fields:
    if not payload:
        raise Refused(f"{_EMPTY}; the dimmer takes 1 to 100")
    return fields_of(payload, lambda text: {"dimmer": text})


def _one_key(key: str, payload: bytes) -> Fields:
    return spellings.one_key(key, value_of(payload))


def _asked(payload: bytes) -> Fields:
    """Zigbee2MQTT's clients name what they want to know, as in {"state": ""}."""
    fields = _anything(payload)
    return {key: each for key, each in fields.items() if each != "" or key == "transaction"}
