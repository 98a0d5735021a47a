"""Whether an indicator is showing."""

from typing import override

from homeassistant.components.binary_sensor import BinarySensorEntity, BinarySensorEntityDescription
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .indicator_entity import IndicatorEntity
from .runtime import Led2MqttConfigEntry

PARALLEL_UPDATES = 0


async def async_setup_entry(
    hass: HomeAssistant, entry: Led2MqttConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    ShowingSensor.async_add_for_each(entry, add_entities)


class ShowingSensor(IndicatorEntity, BinarySensorEntity):
    """Goes by what the bridge reports, so a dismissed or refused alert is not showing."""

    entity_description: BinarySensorEntityDescription = BinarySensorEntityDescription(key="showing")

    @property
    @override
    def available(self) -> bool:
        return self._bridge.ready

    @property
    @override
    def is_on(self) -> bool:
        indicator = self._indicator
        if not indicator.is_bar:
            return indicator.alert_id in self._bridge.alerts()
        bar = self._bridge.light_states.get(indicator.lights[0], {})
        return bar.get("state") == "ON" and indicator.is_active(self.hass)
