"""What the card is told."""

from homeassistant.helpers.entity_registry import RegistryEntryHider

from tests.integration.network import DOOR
from tests.integration.steps import add_indicator


async def subscribe(client):
    await client.send_json_auto_id({"type": "led2mqtt/subscribe"})
    assert (await client.receive_json())["success"]
    return await next_event(client)


async def next_event(client):
    return (await client.receive_json(timeout=30))["event"]


def name_of(bridge, entity_id):
    return next(light["name"] for light in bridge["lights"] if light["entity_id"] == entity_id)


async def test_everything_comes_first_then_only_changes(hass_ws_client, network, entry):
    client = await hass_ws_client()
    first = await subscribe(client)
    [bridge] = first["bridges"]
    assert [chip["model"] for chip in bridge["chips"]] == ["ADP8866", "LTC3220"]
    assert bridge["effects"]["blink"]["steps"] == [[100, 0.6], [0, 0.6]]
    assert first["states"]["main/door"]["state"] == "OFF"

    await network.send("light/status/set", {"effect": "blink"})
    states = (await next_event(client))["states"]
    assert states == {"main/status": network.bridges["main"].retained("light/status")}

    await network.send("bridge/dimmer/set", "40")
    assert (await next_event(client))["bridges"][0]["dimmer"] == 40


async def test_it_has_the_names_that_the_user_gave(
    hass, hass_ws_client, network, entry, entity_registry, device_registry
):
    await add_indicator(hass, network, entry)
    client = await hass_ws_client()
    [bridge] = (await subscribe(client))["bridges"]
    assert name_of(bridge, DOOR) == "Front door"
    assert list(bridge["alert_names"].values()) == ["Garage"]

    door = entity_registry.async_update_entity(DOOR, name="Porch")
    device_registry.async_update_device(door.device_id, name_by_user="Keypad")
    [bridge] = (await next_event(client))["bridges"]
    assert (name_of(bridge, DOOR), bridge["chips"][1]["name"]) == ("Porch", "Keypad")


async def test_it_tells_which_lights_are_hidden(hass_ws_client, entry, entity_registry):
    client = await hass_ws_client()
    await subscribe(client)
    entity_registry.async_update_entity(DOOR, hidden_by=RegistryEntryHider.USER)
    [bridge] = (await next_event(client))["bridges"]
    assert [light["id"] for light in bridge["lights"] if light["hidden"]] == ["door"]


async def test_it_outlasts_a_reload_of_the_entry(hass, hass_ws_client, entry):
    client = await hass_ws_client()
    await subscribe(client)
    await hass.config_entries.async_unload(entry.entry_id)
    assert await next_event(client) == {"bridges": []}

    await hass.config_entries.async_setup(entry.entry_id)
    while "states" not in (event := await next_event(client)):
        pass
    assert event["states"]["main/door"]["state"] == "OFF"


async def test_a_user_hears_only_of_lights_they_may_read(
    hass, hass_ws_client, hass_read_only_user, hass_read_only_access_token, entry
):
    client = await hass_ws_client(hass, hass_read_only_access_token)
    hass_read_only_user.mock_policy({"entities": {"entity_ids": {DOOR: {"read": True}}}})
    event = await subscribe(client)
    assert event["states"].keys() == {"main/door"}
    assert [light["id"] for light in event["bridges"][0]["lights"]] == ["door"]
    assert [chip["id"] for chip in event["bridges"][0]["chips"]] == ["keys"]

    hass_read_only_user.mock_policy({})
    assert await subscribe(client) == {"bridges": []}
