"""Each indicator's device: Showing, Mute and Test."""

import pytest
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from tests.integration.network import DOOR
from tests.integration.steps import GARAGE, act, add_indicator, entity_of, set_state


@pytest.fixture
async def garage(hass, network, entry):
    hass.states.async_set(GARAGE, "on")
    return await add_indicator(hass, network, entry)


def state_of(hass, subentry, key):
    return hass.states.get(entity_of(hass, subentry, key)).state


async def test_they_come_and_go_with_their_indicator(
    hass, network, entry, garage, entity_registry, device_registry
):
    def names():
        found = er.async_entries_for_config_entry(entity_registry, entry.entry_id)
        return {hass.states.get(each.entity_id).name for each in found}

    assert names() == {"Garage Showing", "Garage Mute", "Garage Test"}
    hass.config_entries.async_update_subentry(entry, garage, title="Cars")
    await network.settle()
    assert names() == {"Cars Showing", "Cars Mute", "Cars Test"}

    showing = entity_of(hass, garage, "showing")
    hass.config_entries.async_remove_subentry(entry, garage.subentry_id)
    await network.settle()
    assert (names(), hass.states.get(showing)) == (set(), None)
    assert dr.async_entries_for_config_entry(device_registry, entry.entry_id) == []


async def test_showing_goes_by_the_bridge(hass, network, garage):
    assert state_of(hass, garage, "showing") == "on"
    await act(hass, network, "led2mqtt.clear_alert", DOOR)
    assert state_of(hass, garage, "showing") == "off"
    await network.stop()
    assert state_of(hass, garage, "showing") == state_of(hass, garage, "test") == "unavailable"
    await network.start()
    assert state_of(hass, garage, "showing") == "on"
    await set_state(hass, network, "off")
    assert state_of(hass, garage, "showing") == "off"


async def test_mute_holds_through_restarts_and_spares_the_others(hass, network, entry, garage):
    await add_indicator(hass, network, entry, title="Post", lights=["mail"])
    await act(hass, network, "switch.turn_on", entity_of(hass, garage, "mute"))
    assert network.lit().keys() == {"uled2"}
    assert state_of(hass, garage, "showing") == "off"

    await network.start()
    await hass.config_entries.async_reload(entry.entry_id)
    await network.settle()
    assert state_of(hass, garage, "mute") == "on"
    assert network.lit().keys() == {"uled2"}

    await act(hass, network, "switch.turn_off", entity_of(hass, garage, "mute"))
    assert network.lit().keys() == {"uled1", "uled2"}


async def test_switching_an_area_on_mutes_nothing(
    hass, network, garage, entity_registry, area_registry
):
    hall = area_registry.async_create("Hall").id
    entity_registry.async_update_entity(entity_of(hass, garage, "mute"), area_id=hall)
    await hass.services.async_call("switch", "turn_on", {"area_id": hall}, blocking=True)
    await network.settle()
    assert state_of(hass, garage, "mute") == "off"


async def test_the_button_shows_the_alert_for_five_seconds(hass, network, entry):
    blue = await add_indicator(
        hass, network, entry, lights=["status"], alert={"rgb_color": [0, 0, 255]}
    )
    await act(hass, network, "switch.turn_on", entity_of(hass, blue, "mute"))
    await act(hass, network, "button.press", entity_of(hass, blue, "test"))
    await network.advance(4.9)
    assert network.lit().keys() == {"d9"}
    assert state_of(hass, blue, "showing") == "off"
    await network.advance(0.2)
    assert network.lit() == {}


async def test_trying_one_that_shows_does_not_end_it(hass, network, garage):
    await act(hass, network, "button.press", entity_of(hass, garage, "test"))
    await network.advance(6)
    assert network.lit().keys() == {"uled1"}


async def test_trying_a_broken_one_says_why(hass, network, entry):
    broken = await add_indicator(hass, network, entry, lights=["gate", "door"])
    with pytest.raises(ServiceValidationError, match="gate"):
        await act(hass, network, "button.press", entity_of(hass, broken, "test"))
    assert network.lit().keys() == {"uled1"}
