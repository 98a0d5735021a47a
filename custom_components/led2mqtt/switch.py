"""Mutes an indicator."""

from typing import Any, override

from homeassistant.components.switch import SwitchEntity, SwitchEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import CONF_MUTED
from .indicator_entity import IndicatorEntity
from .runtime import Led2MqttConfigEntry

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: Led2MqttConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    MuteSwitch.async_add_for_each(entry, add_entities)


class MuteSwitch(IndicatorEntity, SwitchEntity):
    """Stored with the indicator: a restored state may be 15 minutes old, and mute an alarm."""

    # The category also keeps "turn on everything in the hall" from reaching it.
    entity_description: SwitchEntityDescription = SwitchEntityDescription(
        key="mute", entity_category=EntityCategory.CONFIG
    )

    @property
    @override
    def is_on(self) -> bool:
        return self._indicator.muted

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        self._store(muted=True)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        self._store(muted=False)

    def _store(self, *, muted: bool) -> None:
        subentry = self._indicator.subentry
        data = {**subentry.data, CONF_MUTED: muted}
        self.hass.config_entries.async_update_subentry(self._entry, subentry, data=data)
