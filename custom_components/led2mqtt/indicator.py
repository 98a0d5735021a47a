"""One indicator: while this entity is so, show this alert on these lights."""

import hashlib
from dataclasses import dataclass

from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import CONF_ABOVE, CONF_BELOW, CONF_ENTITY_ID, CONF_LIGHTS
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConditionError
from homeassistant.helpers import condition
from homeassistant.helpers.json import json_bytes_sorted

from .alert import alert_payload
from .const import CONF_ALERT, CONF_STATES
from .payloads import Payload


def _digest(value: object) -> str:
    return hashlib.blake2s(json_bytes_sorted(value), digest_size=4).hexdigest()


def alert_prefix(instance_id: str) -> str:
    """Marks this Home Assistant's indicators, so that two on one broker leave each other alone."""
    return f"indicator-{_digest(instance_id)}-"


@dataclass(frozen=True, slots=True)
class Indicator:
    subentry: ConfigSubentry
    # Changes with the lights and the alert, so an id alone tells whether a shown alert is current.
    alert_id: str
    alert: Payload
    lights: list[str]
    entity_id: str

    @classmethod
    def from_subentry(cls, subentry: ConfigSubentry, prefix: str) -> Indicator:
        alert, lights = alert_payload(subentry.data[CONF_ALERT]), subentry.data[CONF_LIGHTS]
        alert_id = prefix + _digest([subentry.subentry_id, lights, alert])
        entity_id = subentry.data[CONF_ENTITY_ID]
        return cls(subentry, alert_id, {**alert, "id": alert_id}, lights, entity_id)

    def is_active(self, hass: HomeAssistant) -> bool:
        data = self.subentry.data
        if (state := hass.states.get(self.entity_id)) is None:
            return False
        if CONF_STATES in data:
            return state.state in data[CONF_STATES]
        try:
            return condition.async_numeric_state(
                hass, state, below=data.get(CONF_BELOW), above=data.get(CONF_ABOVE)
            )
        except ConditionError:
            return False
