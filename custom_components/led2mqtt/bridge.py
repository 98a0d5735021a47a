"""One bridge, as its topics show it."""

import asyncio
from collections.abc import Awaitable, Callable, Iterable, Mapping
from typing import Any, Final

from homeassistant.components import mqtt
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.json import json_dumps
from homeassistant.util.ulid import ulid_now

from . import payloads
from .const import LOGGER
from .errors import Refused, Unreachable
from .listeners import Listeners
from .payloads import BadPayload, Info, Payload

ANSWER_SECONDS: Final = 5


async def async_all(requests: Iterable[Awaitable[Payload]]) -> list[Payload]:
    """Make every request, so that one failure silences no other light; then raise what failed."""
    answers = []
    for outcome in await asyncio.gather(*requests, return_exceptions=True):
        if isinstance(outcome, BaseException):
            raise outcome
        answers.append(outcome)
    return answers


class Bridge:
    """Mirrors the retained topics and carries requests.

    One subscription covers every topic. `online` is learnt through it and forgotten with the
    broker connection, so while it is true, answers can be heard.
    """

    def __init__(self, hass: HomeAssistant, base_topic: str, bridge_id: str) -> None:
        self._hass = hass
        # By transaction. An empty answer means that the bridge went offline first.
        self._answers: dict[str, asyncio.Future[Payload]] = {}
        self._logged_offline = False
        self.listeners = Listeners()
        self.on_other_response: Callable[[Payload], None] = lambda _response: None
        self.base_topic = base_topic
        self.prefix = f"{base_topic}/{bridge_id}/"
        self.id = bridge_id
        self.online = False
        # Rises when the bridge may have lost alerts or gained lights: with every `online`, since a
        # quick restart may never show as offline, and with every new configuration.
        self.generation = 0
        self.info = Info()
        self.health: Payload = {}
        self.chip_availability: dict[str, str] = {}
        self.chip_status: dict[str, Payload] = {}
        self.light_states: dict[str, Payload] = {}
        self.dimmer = 100.0

    @property
    def ready(self) -> bool:
        return self.online and self.info.supported and bool(self.info.lights)

    async def async_follow(self) -> CALLBACK_TYPE:
        """Subscribe, until the returned function is called."""
        unsubscribe = await mqtt.async_subscribe(self._hass, f"{self.prefix}#", self._on_message)
        disconnect = mqtt.async_subscribe_connection_status(self._hass, self._on_connection)

        @callback
        def stop() -> None:
            unsubscribe()
            disconnect()
            self._go_offline()

        return stop

    def alerts(self) -> dict[str, set[str]]:
        """The lights that hold each alert, by its id. A group only repeats its members'."""
        holders: dict[str, set[str]] = {}
        for light_id, state in self.light_states.items():
            if light_id in self.info.lights and not self.info.is_group(light_id):
                for alert in state["alerts"]:
                    holders.setdefault(alert["id"], set()).add(light_id)
        return holders

    def raise_if_unusable(self) -> None:
        if not self.info.supported:
            raise Unreachable("unknown_interface", bridge=self.id)
        if not self.online:
            raise Unreachable("bridge_offline", bridge=self.id)

    async def async_send(self, topic: str, payload: Mapping[str, Any]) -> None:
        """Publish without waiting for an answer."""
        self.raise_if_unusable()
        await mqtt.async_publish(self._hass, self.prefix + topic, json_dumps(payload))

    async def async_request(self, topic: str, payload: Mapping[str, Any]) -> Payload:
        """Publish and return the answer. Anything but `ok` raises a translated error."""
        transaction = ulid_now()
        future: asyncio.Future[Payload] = self._hass.loop.create_future()
        self._answers[transaction] = future
        try:
            async with asyncio.timeout(ANSWER_SECONDS):
                await self.async_send(topic, {**payload, "transaction": transaction})
                answer = await future
        except TimeoutError:
            raise Unreachable("no_answer", bridge=self.id) from None
        finally:
            self._answers.pop(transaction, None)
        if not answer:
            raise Unreachable("bridge_offline", bridge=self.id)
        if answer["status"] != "ok":
            raise Refused(self.id, str(answer.get("error")))
        return answer

    @callback
    def _on_connection(self, connected: bool) -> None:
        if not connected:
            self._go_offline()
            self.listeners.async_notify()

    @callback
    def _on_message(self, message: mqtt.ReceiveMessage) -> None:
        text = str(message.payload)
        try:
            match message.topic.removeprefix(self.prefix).split("/"):
                case ["bridge", "response"]:
                    self._on_response(payloads.parse(payloads.RESPONSE, text))
                    return
                case ["bridge", "state"]:
                    self._on_state(text)
                case ["bridge", "info"]:
                    self.info = Info.parse(text) if text else Info()
                    self.generation += 1
                case ["bridge", "health"]:
                    self.health = payloads.parse(payloads.ANY_OBJECT, text) if text else {}
                case ["bridge", "dimmer"]:
                    self.dimmer = float(text) if text.replace(".", "", 1).isdecimal() else 100.0
                case ["chip", chip_id, "availability"]:
                    self.chip_availability[chip_id] = text
                case ["chip", chip_id] if text:
                    self.chip_status[chip_id] = payloads.parse(payloads.CHIP_STATUS, text)
                case ["chip", chip_id]:
                    self.chip_status.pop(chip_id, None)
                case ["light", light_id] if text:
                    self.light_states[light_id] = payloads.parse(payloads.LIGHT_STATE, text)
                case ["light", light_id]:
                    self.light_states.pop(light_id, None)
                case _:
                    return
        except BadPayload as error:
            # The issue about an unknown interface already says why nothing fits.
            if self.info.supported:
                LOGGER.warning("Ignoring a message on %s: %s", message.topic, error)
            return
        self.listeners.async_notify()

    def _on_response(self, response: Payload) -> None:
        if (transaction := str(response.get("transaction"))) in self._answers:
            self._answer(transaction, response)
        else:
            self.on_other_response(response)

    def _answer(self, transaction: str, answer: Payload) -> None:
        if (future := self._answers.pop(transaction, None)) and not future.done():
            future.set_result(answer)

    def _on_state(self, state: str) -> None:
        if state == "online":
            self.online = True
            self.generation += 1
        else:
            self._go_offline()
        if self._logged_offline == self.online:
            LOGGER.info("Bridge %s is %s", self.id, "back online" if self.online else "offline")
            self._logged_offline = not self.online

    def _go_offline(self) -> None:
        self.online = False
        for transaction in list(self._answers):
            self._answer(transaction, {})
