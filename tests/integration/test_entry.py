"""An entry's life, from set-up to removal."""

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.integration.network import DOOR
from tests.integration.steps import DOMAIN, GARAGE, add_indicator, issues, set_state


async def test_it_waits_for_mqtt(hass):
    entry = MockConfigEntry(domain=DOMAIN, data={"base_topic": "led2mqtt", "bridge_id": "main"})
    entry.add_to_hass(hass)
    await hass.config_entries.async_setup(entry.entry_id)
    assert entry.state is ConfigEntryState.SETUP_RETRY


async def test_it_duplicates_no_entity_or_device(entry, entity_registry, device_registry):
    assert entity_registry.async_get(DOOR).platform == "mqtt"
    assert er.async_entries_for_config_entry(entity_registry, entry.entry_id) == []
    assert dr.async_entries_for_config_entry(device_registry, entry.entry_id) == []


@pytest.mark.parametrize("end", ["async_unload", "async_remove"])
async def test_it_leaves_nothing_behind(hass, network, entry, end):
    hass.states.async_set(GARAGE, "on")
    await add_indicator(hass, network, entry)
    await network.send("light/status/set", "ON")
    network.bridges["main"].chip("panel").set_fault("short_circuit", True)
    await network.advance(60)
    assert network.alerts("door")
    assert issues(hass)

    await getattr(hass.config_entries, end)(entry.entry_id)
    await set_state(hass, network, "off")
    await set_state(hass, network, "on")

    assert network.alerts("door") == []
    assert issues(hass) == {}
    assert "led2mqtt/main/#" not in {each.topic for each in hass.data["mqtt"].client.subscriptions}
    assert hass.states.get(DOOR).state == "off"


async def test_an_outage_is_logged_once_each_way(network, entry, caplog):
    await network.stop()
    await network.overwrite("bridge/state", "offline")
    await network.start()
    await network.start()
    logged = [each.message for each in caplog.records if each.name == f"custom_components.{DOMAIN}"]
    assert logged == ["Bridge main is offline", "Bridge main is back online"]


async def test_bad_messages_are_ignored(hass, network, entry, caplog):
    bad = {"bridge/info": {"interface": 1}, "bridge/response": "ok", "bridge/health": "[]"}
    for topic, payload in bad.items():
        await network.overwrite(topic, payload)
        assert f"Ignoring a message on led2mqtt/main/{topic}" in caplog.text
    await hass.services.async_call(DOMAIN, "alert", {"entity_id": DOOR}, blocking=True)
    assert network.lit().keys() == {"uled1"}


async def test_a_purged_bridge_is_forgotten(hass, network, entry):
    await network.send("light/status/set", "ON")
    bridge = network.bridges["main"]
    bridge.chip("panel").set_fault("short_circuit", True)
    await network.advance(60)
    assert issues(hass)

    bridge.stop()
    for root in ("homeassistant/", "led2mqtt/"):
        for topic in [each for each in bridge.broker.retained if each.startswith(root)]:
            bridge.broker.publish(topic, "", retain=True)
        await network.settle()

    assert issues(hass) == {}
    assert entry.runtime_data.bridge.light_states == entry.runtime_data.bridge.chip_status == {}
