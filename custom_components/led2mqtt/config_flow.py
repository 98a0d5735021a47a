"""Adds a bridge, when it announces itself or by its topic."""

import asyncio
import re
from contextlib import suppress
from typing import Any, Final, override

import probatio
from homeassistant.components import mqtt
from homeassistant.config_entries import (
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
    ConfigSubentryFlow,
)
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.service_info.mqtt import MqttServiceInfo

from .const import (
    CONF_BASE_TOPIC,
    CONF_BRIDGE_ID,
    DEFAULT_BASE_TOPIC,
    DEFAULT_BRIDGE_ID,
    DOMAIN,
    SUBENTRY_INDICATOR,
)
from .indicator_flow import IndicatorFlow
from .payloads import BadPayload, Info

SEARCH_SECONDS: Final = 5

TOPIC_SCHEMA = probatio.Schema(
    {probatio.Required(CONF_BASE_TOPIC, default=DEFAULT_BASE_TOPIC): str}
)
USER_SCHEMA = TOPIC_SCHEMA.extend(
    {probatio.Required(CONF_BRIDGE_ID, default=DEFAULT_BRIDGE_ID): str}
)


class Led2MqttConfigFlow(ConfigFlow, domain=DOMAIN):
    """A bridge's id is its entry's unique id, as it is part of every light's."""

    # These cover the subentries' data too.
    VERSION = 1
    MINOR_VERSION = 1

    _discovered: dict[str, str]

    @classmethod
    @callback
    @override
    def async_get_supported_subentry_types(
        cls, config_entry: ConfigEntry
    ) -> dict[str, type[ConfigSubentryFlow]]:
        return {SUBENTRY_INDICATOR: IndicatorFlow}

    @override
    async def async_step_mqtt(self, discovery_info: MqttServiceInfo) -> ConfigFlowResult:
        try:
            Info.parse(str(discovery_info.payload))
        except BadPayload:
            return self.async_abort(reason="invalid_discovery_info")
        base_topic, bridge_id, _, _ = discovery_info.topic.rsplit("/", 3)
        await self.async_set_unique_id(bridge_id)
        # A retained announcement may be a leftover from before the bridge moved away.
        moved_here = None if discovery_info.retain else {CONF_BASE_TOPIC: base_topic}
        self._abort_if_unique_id_configured(updates=moved_here, reload_on_update=False)
        self._discovered = {CONF_BASE_TOPIC: base_topic, CONF_BRIDGE_ID: bridge_id}
        self.context["title_placeholders"] = {"bridge": bridge_id}
        return await self.async_step_confirm()

    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        if user_input is not None:
            return self._create(self._discovered)
        self._set_confirm_only()
        placeholders = {"bridge": self._discovered[CONF_BRIDGE_ID]}
        return self.async_show_form(step_id="confirm", description_placeholders=placeholders)

    @override
    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        if not await mqtt.async_wait_for_mqtt_client(self.hass):
            return self.async_abort(reason="mqtt_unavailable")
        errors: dict[str, str] = {}
        if user_input is not None:
            data = _tidy(user_input)
            await self.async_set_unique_id(data[CONF_BRIDGE_ID], raise_on_progress=False)
            self._abort_if_unique_id_configured()
            if not (errors := await _async_check(self.hass, data)):
                return self._create(data)
        schema = self.add_suggested_values_to_schema(USER_SCHEMA, user_input)
        return self.async_show_form(step_id="user", data_schema=schema, errors=errors)

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        if not await mqtt.async_wait_for_mqtt_client(self.hass):
            return self.async_abort(reason="mqtt_unavailable")
        entry = self._get_reconfigure_entry()
        data = {**entry.data, **_tidy(user_input or {})}
        errors: dict[str, str] = {}
        if user_input is not None and not (errors := await _async_check(self.hass, data)):
            return self.async_update_and_abort(entry, data=data)
        return self.async_show_form(
            step_id="reconfigure",
            data_schema=self.add_suggested_values_to_schema(TOPIC_SCHEMA, data),
            description_placeholders={"bridge": data[CONF_BRIDGE_ID]},
            errors=errors,
        )

    def _create(self, data: dict[str, str]) -> ConfigFlowResult:
        return self.async_create_entry(title=f"led2mqtt {data[CONF_BRIDGE_ID]}", data=data)


def _tidy(user_input: dict[str, str]) -> dict[str, str]:
    return {key: value.strip().strip("/") for key, value in user_input.items()}


async def _async_check(hass: HomeAssistant, data: dict[str, str]) -> dict[str, str]:
    """The form's errors: none if the broker holds such a bridge's announcement."""
    if not re.fullmatch(r"[A-Za-z0-9_-]+", data[CONF_BRIDGE_ID]):
        return {CONF_BRIDGE_ID: "invalid_bridge_id"}
    try:
        mqtt.valid_publish_topic(data[CONF_BASE_TOPIC])
    except probatio.Invalid:
        return {CONF_BASE_TOPIC: "invalid_base_topic"}

    found = asyncio.Event()

    @callback
    def on_info(message: mqtt.ReceiveMessage) -> None:
        with suppress(BadPayload):
            Info.parse(str(message.payload))
            found.set()

    topic = f"{data[CONF_BASE_TOPIC]}/{data[CONF_BRIDGE_ID]}/bridge/info"
    unsubscribe = await mqtt.async_subscribe(hass, topic, on_info)
    try:
        await asyncio.wait_for(found.wait(), SEARCH_SECONDS)
    except TimeoutError:
        return {"base": "not_found"}
    finally:
        unsubscribe()
    return {}
