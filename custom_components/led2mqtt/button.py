"""Tries an indicator."""

from typing import override

from homeassistant.components.button import ButtonEntity, ButtonEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .bridge import async_all
from .indicator_entity import IndicatorEntity
from .runtime import Led2MqttConfigEntry

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: Led2MqttConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    TestButton.async_add_for_each(entry, add_entities)


class TestButton(IndicatorEntity, ButtonEntity):
    entity_description: ButtonEntityDescription = ButtonEntityDescription(
        key="test", entity_category=EntityCategory.DIAGNOSTIC
    )

    @property
    @override
    def available(self) -> bool:
        return self._bridge.ready

    @override
    async def async_press(self) -> None:
        await async_all(
            self._bridge.async_request(f"light/{light_id}/alert", self._indicator.test_alert)
            for light_id in self._bridge.info.without_members(self._indicator.lights)
        )
