"""Finds the members of Home Assistant's groups.

Its own expansion stops at a light group, which passes on only the actions of lights.
"""

from collections.abc import Container, Iterable

from homeassistant.components.light.const import DATA_COMPONENT
from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import group


@callback
def async_members(hass: HomeAssistant, entity_id: str) -> list[str] | None:
    """None for an entity that is no group."""
    if entity_id.startswith(group.ENTITY_PREFIX):
        return group.get_entity_ids(hass, entity_id)
    if (entity := group.get_group_entities(hass).get(entity_id)) and entity.group:
        return entity.group.member_entity_ids
    # Asks the entity, since the state of an unavailable group does not list its members.
    lights = hass.data.get(DATA_COMPONENT)
    light = lights.get_entity(entity_id) if lights else None
    members = (light.extra_state_attributes or {}).get(ATTR_ENTITY_ID) if light else None
    return list(members) if isinstance(members, list | tuple | set) else None


@callback
def async_find(hass: HomeAssistant, wanted: Container[str], among: Iterable[str]) -> set[str]:
    """The wanted entities among these and, to any depth, their members. Those stay whole."""
    seen: set[str] = set()
    waiting = list(among)
    while waiting:
        if (entity_id := waiting.pop()) not in seen:
            seen.add(entity_id)
            if entity_id not in wanted:
                waiting += async_members(hass, entity_id) or ()
    return {entity_id for entity_id in seen if entity_id in wanted}
