"""What an indicator's entities share. Each indicator is a device of its own."""

from typing import override

from homeassistant.core import callback
from homeassistant.helpers.device_registry import DeviceEntryType, DeviceInfo
from homeassistant.helpers.entity import Entity, EntityDescription
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import DOMAIN
from .indicator import Indicator
from .runtime import Led2MqttConfigEntry


class IndicatorEntity(Entity):
    _attr_has_entity_name = True
    _attr_should_poll = False
    entity_description: EntityDescription

    def __init__(self, entry: Led2MqttConfigEntry, indicator: Indicator) -> None:
        self._entry = entry
        self._bridge = entry.runtime_data.bridge
        self._runner = entry.runtime_data.indicators
        self._indicator = indicator
        self._attr_translation_key = self.entity_description.key
        self._attr_unique_id = f"{indicator.id}_{self.entity_description.key}"
        self._attr_device_info = DeviceInfo(
            identifiers={(DOMAIN, indicator.id)},
            name=indicator.subentry.title,
            manufacturer=DOMAIN,
            model="Indicator",
            entry_type=DeviceEntryType.SERVICE,
        )

    @classmethod
    @callback
    def async_add_for_each(
        cls, entry: Led2MqttConfigEntry, add_entities: AddConfigEntryEntitiesCallback
    ) -> None:
        """Also for later indicators. Home Assistant removes those of a deleted one."""
        runner = entry.runtime_data.indicators
        added: set[str] = set()

        @callback
        def add_new() -> None:
            for indicator in runner.indicators:
                if indicator.id not in added:
                    added.add(indicator.id)
                    add_entities([cls(entry, indicator)], config_subentry_id=indicator.id)

        add_new()
        entry.async_on_unload(runner.listeners.async_add(add_new))

    @override
    async def async_added_to_hass(self) -> None:
        self.async_on_remove(self._runner.listeners.async_add(self._update))

    @callback
    def _update(self) -> None:
        for indicator in self._runner.indicators:
            if indicator.id == self._indicator.id:
                self._indicator = indicator
                self.async_write_ha_state()
