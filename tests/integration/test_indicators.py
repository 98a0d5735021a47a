"""Indicators at work."""

import pytest
from homeassistant.const import EVENT_HOMEASSISTANT_STARTED
from homeassistant.core import CoreState

from tests.integration.network import DOOR
from tests.integration.steps import (
    DOMAIN,
    GARAGE,
    add_indicator,
    set_state,
    skip_ahead,
)

DOOR_LIT = {"uled1": pytest.approx(20)}


@pytest.fixture
async def showing(hass, network, entry):
    """An indicator whose alert shows."""
    hass.states.async_set(GARAGE, "on")
    subentry = await add_indicator(hass, network, entry)
    assert network.lit() == DOOR_LIT
    return subentry


async def test_it_shows_while_its_condition_holds(hass, network, entry):
    for condition, shown, not_shown in [
        ({"states": ["on", "unavailable"]}, ["on", "unavailable"], ["off", "unknown"]),
        ({"above": 20}, ["20.5", "1e3"], ["20", "-30", "unavailable", "high"]),
        ({"below": 0}, ["-0.1"], ["0", "unknown"]),
        ({"above": 0, "below": 10}, ["5"], ["0", "10"]),
    ]:
        subentry = await add_indicator(hass, network, entry, condition)
        assert network.lit() == {}
        for on, off in [(on, off) for on in shown for off in not_shown]:
            await set_state(hass, network, on)
            assert network.lit() == DOOR_LIT, (condition, on)
            await set_state(hass, network, off)
            assert network.lit() == {}, (condition, off)
        hass.config_entries.async_remove_subentry(entry, subentry.subentry_id)
        hass.states.async_remove(GARAGE)


async def test_a_change_within_the_condition_sends_nothing(hass, network, entry):
    await add_indicator(hass, network, entry, {"above": 20})
    for value in ("21", "22", "23"):
        await set_state(hass, network, value)
    assert len(network.requests) == 1


async def test_it_ends_right_after_rapid_changes(hass, network, showing):
    for last, expected in [("off", {}), ("on", DOOR_LIT)]:
        for state in ("on", "off") * 5:
            hass.states.async_set(GARAGE, state)
            await hass.async_block_till_done()
        await set_state(hass, network, last)
        assert network.lit() == expected


async def test_a_groups_alert_is_left_alone_then_cleared(hass, network, entry):
    await add_indicator(hass, network, entry, lights=["door", "row"], alert={"effect": "chase"})
    await set_state(hass, network, "on")
    assert [network.alerts(light)[0]["slot"] for light in ("door", "mail")] == [[0, 2], [1, 2]]
    await set_state(hass, network, "off")
    assert network.alerts("row") == []


async def test_deleting_one_clears_its_alert_alone(hass, network, entry, showing):
    await add_indicator(hass, network, entry, title="Post", lights=["mail"])
    await network.send("light/door/alert", {"id": "indicator-of-another-home"})
    network.requests.clear()

    hass.config_entries.async_remove_subentry(entry, showing.subentry_id)
    await network.settle()

    assert [alert["id"] for alert in network.alerts("door")] == ["indicator-of-another-home"]
    assert len(network.alerts("mail")) == 1
    assert all(payload["clear"] for _, payload in network.requests)


async def test_an_edit_replaces_the_alert(hass, network, entry, showing):
    data = {**showing.data, "lights": ["mail"]}
    hass.config_entries.async_update_subentry(entry, showing, data=data)
    await network.settle()
    assert network.lit() == {"uled2": pytest.approx(20)}


async def test_a_dismissed_one_stays_away_until_it_next_becomes_active(hass, network, showing):
    await hass.services.async_call(DOMAIN, "clear_alert", {"entity_id": DOOR}, blocking=True)
    await network.advance(120)
    assert network.lit() == {}
    await set_state(hass, network, "off")
    await set_state(hass, network, "on")
    assert network.lit() == DOOR_LIT


@pytest.mark.parametrize("says_goodbye", [True, False])
async def test_it_returns_after_the_bridge_restarts(network, showing, says_goodbye):
    if says_goodbye:
        await network.stop()
    await network.start()
    assert network.lit() == DOOR_LIT


async def test_it_catches_up_after_the_broker_was_away(hass, network, showing):
    for state, expected in [("off", {}), ("on", DOOR_LIT)]:
        await network.disconnect()
        await set_state(hass, network, state)
        assert network.lit() != expected
        await network.reconnect()
        assert network.lit() == expected


@pytest.mark.parametrize(("state", "expected"), [("on", DOOR_LIT), ("off", {})])
async def test_it_waits_for_home_assistant_to_start(hass, network, entry, showing, state, expected):
    await network.disconnect()  # so that, as in a shutdown, unloading clears nothing
    await hass.config_entries.async_unload(entry.entry_id)
    await network.reconnect()
    hass.set_state(CoreState.starting)
    hass.states.async_remove(GARAGE)
    await hass.config_entries.async_setup(entry.entry_id)
    await set_state(hass, network, "unavailable")
    assert network.lit() == DOOR_LIT

    hass.states.async_set(GARAGE, state)
    hass.set_state(CoreState.running)
    hass.bus.async_fire(EVENT_HOMEASSISTANT_STARTED)
    await network.settle()
    assert network.lit() == expected


async def test_a_lost_request_is_sent_again(hass, network, showing):
    for state, expected in [("off", {}), ("on", DOOR_LIT)]:
        network.losing_requests = True
        await set_state(hass, network, state)
        skip_ahead(hass, 5)
        await network.settle()
        assert network.lit() != expected
        network.losing_requests = False
        skip_ahead(hass, 10)
        await network.settle()
        assert network.lit() == expected


async def test_it_follows_a_renamed_entity(hass, network, entry, entity_registry):
    source = entity_registry.async_get_or_create("binary_sensor", "zha", "1").entity_id
    subentry = await add_indicator(hass, network, entry, entity_id=source)
    entity_registry.async_update_entity(source, new_entity_id="binary_sensor.gate")
    await set_state(hass, network, "on", "binary_sensor.gate")
    assert network.lit() == DOOR_LIT
    assert entry.subentries[subentry.subentry_id].data["entity_id"] == "binary_sensor.gate"

    entity_registry.async_remove("binary_sensor.gate")
    hass.states.async_remove("binary_sensor.gate")
    await network.settle()
    assert network.lit() == {}


async def test_its_alert_goes_by_its_name(hass, network, entry):
    hass.states.async_set(GARAGE, "on")
    long = "Tür zur Garage " * 9
    for title in ("Garage", "Garage", long, long, "Two\nlines"):
        await add_indicator(hass, network, entry, title=title)
    ids = hass.states.get(DOOR).attributes["alerts"]
    names = [each.rpartition(" #")[0] for each in reversed(ids)]
    assert names == ["Garage", "Garage 2", long[:56], f"{long[:54]} 2", "Two lines"]


async def test_a_new_name_replaces_the_alert(hass, network, entry, showing):
    hass.config_entries.async_update_subentry(entry, showing, title="Cars")
    await network.settle()
    assert [alert["id"].split()[0] for alert in network.alerts("door")] == ["Cars"]


async def test_deleting_a_namesake_leaves_the_other_as_it_was(hass, network, entry, showing):
    await add_indicator(hass, network, entry, lights=["mail"], alert={"priority": 70})
    hass.config_entries.async_remove_subentry(entry, showing.subentry_id)
    await network.settle()
    assert network.alerts("door") == []
    assert [alert["priority"] for alert in network.alerts("mail")] == [70]


async def test_an_edit_reaches_a_bridge_that_was_away(hass, network, entry, showing):
    await network.disconnect()
    hass.config_entries.async_update_subentry(
        entry, showing, data={**showing.data, "lights": ["mail"]}
    )
    await hass.config_entries.async_reload(entry.entry_id)
    await network.reconnect()
    assert network.lit() == {"uled2": pytest.approx(20)}


async def test_alerts_of_the_same_name_from_elsewhere_are_left_alone(hass, network, showing):
    others = {"Garage", "Garage #000000"}
    for alert_id in others:
        await network.send("light/door/alert", {"id": alert_id})
    await set_state(hass, network, "off")
    assert {alert["id"] for alert in network.alerts("door")} == others
