"""How the card reaches the frontend."""

import re

from homeassistant.components.frontend import DATA_EXTRA_MODULE_URL
from homeassistant.setup import async_setup_component

from tests.integration.steps import add_entry

OTHER = {"id": "1", "type": "module", "url": "/local/other.js"}


def resources(hass):
    return [item["url"] for item in hass.data["lovelace"].resources.async_items()]


def store_resources(hass_storage, *items):
    hass_storage["lovelace_resources"] = {"version": 1, "data": {"items": list(items)}}


async def test_one_resource_lasts_as_long_as_any_entry(hass, hass_storage, hass_client, network):
    store_resources(hass_storage, OTHER)
    assert await async_setup_component(hass, "lovelace", {})
    entries = [await add_entry(hass, network, bridge_id) for bridge_id in ("main", "shed")]
    other, card = resources(hass)
    assert other == OTHER["url"]

    client, folder = await hass_client(), card.rpartition("/")[0]
    source = await (await client.get(card)).text()
    imports = [await client.get(f"{folder}/{each}") for each in re.findall(r'"\./(.+)"', source)]
    assert {response.content_type for response in imports} == {"text/javascript"}

    await hass.config_entries.async_remove(entries[0].entry_id)
    assert resources(hass) == [other, card]
    await hass.config_entries.async_remove(entries[1].entry_id)
    assert resources(hass) == [other]


async def test_an_earlier_releases_resource_is_updated(hass, hass_storage, hass_client, network):
    store_resources(hass_storage, {"id": "2", "type": "module", "url": "/led2mqtt_card/0/card.js"})
    assert await async_setup_component(hass, "lovelace", {})
    await add_entry(hass, network)
    [card] = resources(hass)
    assert (await (await hass_client()).get(card)).status == 200


async def test_with_resources_in_yaml_it_is_an_extra_module(hass, network):
    assert await async_setup_component(hass, "frontend", {"lovelace": {"resource_mode": "yaml"}})
    entry = await add_entry(hass, network)
    [card] = hass.data[DATA_EXTRA_MODULE_URL].urls
    assert card.endswith("/card.js")
    await hass.config_entries.async_remove(entry.entry_id)
    assert not hass.data[DATA_EXTRA_MODULE_URL].urls
