"""What several tests do in Home Assistant."""

from datetime import timedelta

from homeassistant.config_entries import ConfigSubentry
from homeassistant.helpers import issue_registry as ir
from homeassistant.util.dt import utcnow
from pytest_homeassistant_custom_component.common import MockConfigEntry, async_fire_time_changed

DOMAIN = "led2mqtt"
GARAGE = "binary_sensor.garage"


async def add_entry(hass, network, bridge_id="main", **options):
    entry = MockConfigEntry(
        domain=DOMAIN,
        title=f"led2mqtt {bridge_id}",
        unique_id=bridge_id,
        data={"base_topic": "led2mqtt", "bridge_id": bridge_id},
        **options,
    )
    entry.add_to_hass(hass)
    assert await hass.config_entries.async_setup(entry.entry_id)
    await network.settle()
    return entry


async def add_indicator(hass, network, entry, condition=None, **changes):
    """By default: the door's light is lit while the garage is open."""
    data = {"entity_id": GARAGE, "lights": ["door"], "alert": {}, **changes}
    data |= condition or {"states": ["on"]}
    subentry = ConfigSubentry(data=data, subentry_type="indicator", title="Garage", unique_id=None)
    hass.config_entries.async_add_subentry(entry, subentry)
    await network.settle()
    return subentry


async def set_state(hass, network, state, entity_id=GARAGE):
    hass.states.async_set(entity_id, state)
    await network.settle()


def skip_ahead(hass, seconds):
    """Fire Home Assistant's timers that are due within this time."""
    async_fire_time_changed(hass, utcnow() + timedelta(seconds=seconds))


def issues(hass):
    """The integration's repair issues, by translation key."""
    found = ir.async_get(hass).issues.values()
    return {issue.translation_key: issue for issue in found if issue.domain == DOMAIN}
