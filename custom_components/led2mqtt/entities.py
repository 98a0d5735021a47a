"""Finds the MQTT integration's entities for a bridge's lights."""

from homeassistant.components import mqtt
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er

from .bridge import Bridge


@callback
def async_entities(hass: HomeAssistant, bridge: Bridge) -> dict[str, er.RegistryEntry]:
    """By light id, in the bridge's order. Users rename entities, so the unique id finds them."""
    registry = er.async_get(hass)
    return {
        light_id: registry.entities[entity_id]
        for light_id, light in bridge.info.lights.items()
        if (
            entity_id := registry.async_get_entity_id(
                light["platform"], mqtt.DOMAIN, light["unique_id"]
            )
        )
    }


@callback
def async_alert_lights(hass: HomeAssistant, bridge: Bridge) -> dict[str, str]:
    """Light ids by entity id, for the lights that take alerts."""
    return {
        entity.entity_id: light_id
        for light_id, entity in async_entities(hass, bridge).items()
        if bridge.info.takes_alerts(light_id)
    }
