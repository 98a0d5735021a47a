"""What several tests do in Home Assistant."""

from datetime import timedelta

from homeassistant.config_entries import ConfigSubentry
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.translation import async_get_translations
from homeassistant.util.dt import utcnow
from pytest_homeassistant_custom_component.common import MockConfigEntry, async_fire_time_changed

DOMAIN = "led2mqtt"
GARAGE = "binary_sensor.garage"
BATTERY = "sensor.battery"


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


async def add_indicator(hass, network, entry, condition=None, title="Garage", **changes):
    """By default: the door's light is lit while the garage is open."""
    data = {"entity_id": GARAGE, "lights": ["door"], "alert": {}, **changes}
    data |= condition or {"states": ["on"]}
    subentry = ConfigSubentry(data=data, subentry_type="indicator", title=title, unique_id=None)
    hass.config_entries.async_add_subentry(entry, subentry)
    await network.settle()
    return subentry


async def add_bar(hass, network, entry, minimum=0, maximum=100, entity_id=BATTERY):
    ends = {"minimum": minimum, "maximum": maximum}
    return await add_indicator(hass, network, entry, ends, entity_id=entity_id, lights=["row"])


def entity_of(hass, subentry, key):
    domain = {"showing": "binary_sensor", "mute": "switch", "test": "button"}[key]
    return er.async_get(hass).async_get_entity_id(domain, DOMAIN, f"{subentry.subentry_id}_{key}")


async def act(hass, network, action, entity_id, **data):
    await hass.services.async_call(*action.split("."), {"entity_id": entity_id, **data}, True)
    await network.settle()


async def start_flow(hass, entry):
    handler = (entry.entry_id, "indicator")
    return await hass.config_entries.subentries.async_init(handler, context={"source": "user"})


async def answer(hass, flow, **fields):
    return await hass.config_entries.subentries.async_configure(flow["flow_id"], fields)


def suggestions(form):
    fields = form["data_schema"].schema
    return {str(key): key.description["suggested_value"] for key in fields if key.description}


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


async def text_of(hass, key):
    """The issue as a user reads it. Fails if it lacks a placeholder."""
    texts = await async_get_translations(hass, "en", "issues", [DOMAIN])
    parts = [texts[f"component.{DOMAIN}.issues.{key}.{part}"] for part in ("title", "description")]
    return "\n".join(parts).format(**issues(hass)[key].translation_placeholders)
