"""Adds or edits an indicator in three steps: the entity, the condition, the alert."""

from collections.abc import Mapping
from typing import Any

import probatio
from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntryState,
    ConfigSubentryFlow,
    SubentryFlowResult,
)
from homeassistant.const import (
    CONF_ABOVE,
    CONF_BELOW,
    CONF_ENTITY_ID,
    CONF_LIGHTS,
    CONF_NAME,
    PERCENTAGE,
)
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import selector

from .alert import (
    ATTR_BRIGHTNESS_PCT,
    ATTR_DIMMER,
    ATTR_EFFECT,
    ATTR_PRIORITY,
    ATTR_RGB_COLOR,
    STEADY,
)
from .bridge import Bridge
from .const import CONF_ALERT, CONF_STATES
from .entities import async_alert_lights
from .runtime import Led2MqttConfigEntry

ENTITY_SCHEMA = probatio.Schema(
    {
        probatio.Required(CONF_ENTITY_ID): selector.EntitySelector(),
        probatio.Optional(CONF_NAME): selector.TextSelector(),
    }
)
THRESHOLD = selector.NumberSelector({"mode": selector.NumberSelectorMode.BOX, "step": "any"})


class IndicatorFlow(ConfigSubentryFlow):
    """Lights are stored by their ids on the bridge, which outlast a renamed entity."""

    _stored: Mapping[str, Any] = {}
    _title: str
    _entity_id: str
    _condition: dict[str, Any]

    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> SubentryFlowResult:
        return await self._async_entity_step("user", user_input, {})

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        subentry = self._get_reconfigure_subentry()
        self._stored = subentry.data
        suggested = {**subentry.data, CONF_NAME: subentry.title}
        return await self._async_entity_step("reconfigure", user_input, suggested)

    async def _async_entity_step(
        self, step_id: str, user_input: dict[str, Any] | None, suggested: Mapping[str, Any]
    ) -> SubentryFlowResult:
        if not self._bridge():
            return self.async_abort(reason="no_lights")
        if user_input is None:
            schema = self.add_suggested_values_to_schema(ENTITY_SCHEMA, suggested)
            return self.async_show_form(step_id=step_id, data_schema=schema, last_step=False)
        # The selector also admits a registry id.
        chosen = user_input[CONF_ENTITY_ID]
        self._entity_id = er.async_resolve_entity_id(er.async_get(self.hass), chosen) or chosen
        self._title = user_input.get(CONF_NAME, "").strip() or self._entity_name()
        return await self.async_step_condition()

    async def async_step_condition(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        errors = {}
        if user_input is not None:
            self._condition = {key: value for key, value in user_input.items() if value != []}
            if not (error := _condition_error(self._condition)):
                return await self.async_step_alert()
            errors["base"] = error
        states = selector.StateSelector({"entity_id": self._entity_id, "multiple": True})
        schema = probatio.Schema(
            {
                probatio.Optional(CONF_STATES): states,
                probatio.Optional(CONF_ABOVE): THRESHOLD,
                probatio.Optional(CONF_BELOW): THRESHOLD,
            }
        )
        return self.async_show_form(
            step_id="condition",
            data_schema=self.add_suggested_values_to_schema(schema, user_input or self._stored),
            description_placeholders={"entity": self._entity_name()},
            errors=errors,
            last_step=False,
        )

    async def async_step_alert(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        if not (bridge := self._bridge()):
            return self.async_abort(reason="no_lights")
        lights = async_alert_lights(self.hass, bridge)
        errors = {}
        if user_input is not None:
            chosen = [lights[each] for each in user_input[CONF_LIGHTS] if each in lights]
            if chosen:
                alert = {key: value for key, value in user_input.items() if key != CONF_LIGHTS}
                # The colour picker cannot be emptied, and shows black while it is.
                if not any(alert.get(ATTR_RGB_COLOR, ())):
                    alert.pop(ATTR_RGB_COLOR, None)
                return self._save(chosen, alert)
            errors[CONF_LIGHTS] = "no_lights"
        stored_lights = self._stored.get(CONF_LIGHTS, ())
        suggested = user_input or {
            **self._stored.get(CONF_ALERT, {}),
            CONF_LIGHTS: [each for each, light_id in lights.items() if light_id in stored_lights],
        }
        schema = _alert_schema(list(lights), list(bridge.info.effects))
        return self.async_show_form(
            step_id="alert",
            data_schema=self.add_suggested_values_to_schema(schema, suggested),
            errors=errors,
            last_step=True,
        )

    def _save(self, lights: list[str], alert: dict[str, Any]) -> SubentryFlowResult:
        data = {
            CONF_ENTITY_ID: self._entity_id,
            **self._condition,
            CONF_LIGHTS: lights,
            CONF_ALERT: alert,
        }
        if self.source == SOURCE_RECONFIGURE:
            return self.async_update_and_abort(
                self._get_entry(), self._get_reconfigure_subentry(), title=self._title, data=data
            )
        return self.async_create_entry(title=self._title, data=data)

    def _bridge(self) -> Bridge | None:
        """The entry's bridge, if it has lights to choose from."""
        entry: Led2MqttConfigEntry = self._get_entry()
        if entry.state is not ConfigEntryState.LOADED:
            return None
        bridge = entry.runtime_data.bridge
        return bridge if async_alert_lights(self.hass, bridge) else None

    def _entity_name(self) -> str:
        state = self.hass.states.get(self._entity_id)
        return state.name if state else self._entity_id


def _condition_error(condition: Mapping[str, Any]) -> str | None:
    if (CONF_STATES in condition) == (CONF_ABOVE in condition or CONF_BELOW in condition):
        return "states_or_range"
    if condition.get(CONF_ABOVE, float("-inf")) >= condition.get(CONF_BELOW, float("inf")):
        return "empty_range"
    return None


def _alert_schema(entity_ids: list[str], effects: list[str]) -> probatio.Schema:
    return probatio.Schema(
        {
            probatio.Required(CONF_LIGHTS): selector.EntitySelector(
                {"include_entities": entity_ids, "multiple": True}
            ),
            probatio.Required(ATTR_EFFECT, default=STEADY): selector.SelectSelector(
                {
                    "options": [STEADY, *effects],
                    "mode": selector.SelectSelectorMode.DROPDOWN,
                    "translation_key": "effect",
                }
            ),
            probatio.Optional(ATTR_RGB_COLOR): selector.ColorRGBSelector(),
            probatio.Required(ATTR_BRIGHTNESS_PCT, default=100): selector.NumberSelector(
                {"min": 0, "max": 100, "unit_of_measurement": PERCENTAGE}
            ),
            probatio.Required(ATTR_PRIORITY, default=50): selector.NumberSelector(
                {"min": 0, "max": 100}
            ),
            probatio.Required(ATTR_DIMMER, default=True): selector.BooleanSelector(),
        }
    )
