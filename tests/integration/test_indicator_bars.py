"""Indicators that show a number on a group of two lights."""

from tests.integration.network import DOOR, MAIL
from tests.integration.steps import BATTERY, act, add_bar, entity_of, set_state

HALF, FULL = {"uled1"}, {"uled1", "uled2"}


def brightness(hass):
    return [hass.states.get(light).attributes["brightness"] or 0 for light in (DOOR, MAIL)]


async def test_it_fills_from_the_minimum_to_the_maximum(hass, network, entry):
    bar = await add_bar(hass, network, entry, -10, 40)
    for value, expected in [
        ("15", [255, 0]),
        ("-10", [0, 0]),
        ("20", [255, 51]),
        ("-99", [0, 0]),
        ("1e3", [255, 255]),
        ("unavailable", [0, 0]),
        ("-5", [51, 0]),
        ("nan", [0, 0]),
    ]:
        await set_state(hass, network, value, BATTERY)
        assert brightness(hass) == expected, value
        assert hass.states.is_state(entity_of(hass, bar, "showing"), "on") == any(expected)


async def test_swapped_ends_fill_it_as_the_number_falls(hass, network, entry):
    await add_bar(hass, network, entry, 200, 100)
    await set_state(hass, network, "190", BATTERY)
    assert brightness(hass) == [51, 0]


async def test_it_is_put_right_when_the_bridge_returns(hass, network, entry):
    await add_bar(hass, network, entry)
    await network.stop()
    await set_state(hass, network, "50", BATTERY)
    for _ in range(2):
        await network.start()
        assert network.lit().keys() == HALF


async def test_mute_test_and_delete(hass, network, entry):
    hass.states.async_set(BATTERY, "50")
    bar = await add_bar(hass, network, entry)
    for action, key, expected in [
        ("switch.turn_on", "mute", set()),
        ("switch.turn_off", "mute", HALF),
        ("button.press", "test", FULL),
    ]:
        await act(hass, network, action, entity_of(hass, bar, key))
        assert network.lit().keys() == expected
    await network.advance(6)
    assert network.lit().keys() == HALF

    hass.config_entries.async_remove_subentry(entry, bar.subentry_id)
    await network.settle()
    assert network.lit() == {}


async def test_the_fullest_shows_until_the_entry_goes(hass, network, entry):
    hass.states.async_set(BATTERY, "100")
    hass.states.async_set("sensor.tank", "50")
    await add_bar(hass, network, entry)
    await add_bar(hass, network, entry, entity_id="sensor.tank")
    assert network.lit().keys() == FULL
    await set_state(hass, network, "10", BATTERY)
    assert brightness(hass) == [255, 0]

    await hass.config_entries.async_remove(entry.entry_id)
    await network.settle()
    assert network.lit() == {}
