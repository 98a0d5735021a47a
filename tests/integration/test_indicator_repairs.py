"""A broken indicator is noticed before it is needed."""

import pytest
from homeassistant.const import EVENT_HOMEASSISTANT_STARTED
from homeassistant.core import CoreState

from tests.integration.network import CONFIG
from tests.integration.steps import (
    BATTERY,
    GARAGE,
    add_bar,
    add_indicator,
    issues,
    set_state,
    skip_ahead,
    text_of,
)

LIGHTS = CONFIG["lights"]
ONE_COLOUR = {"chip": "panel", "output": "d7"}


@pytest.fixture(autouse=True)
def _at_rest(hass):
    hass.states.async_set(GARAGE, "off")
    hass.states.async_set(BATTERY, "0")


async def wait_a_minute(hass, network):
    skip_ahead(hass, 61)
    await network.settle()


async def test_a_light_that_has_left_is_a_repair_until_it_returns(hass, network, entry):
    await add_indicator(hass, network, entry, lights=["status", "door"])
    assert issues(hass) == {}
    await network.reload(lights={"door": LIGHTS["door"]})
    assert "needs: status." in await text_of(hass, "indicator_lights")

    for state, lit in [("on", {"uled1"}), ("off", set())]:
        await set_state(hass, network, state)
        assert (network.lit().keys(), issues(hass).keys()) == (lit, {"indicator_lights"})
    await network.stop()
    await hass.config_entries.async_reload(entry.entry_id)
    await network.settle()
    assert issues(hass).keys() == {"indicator_lights"}

    await network.start()
    await network.advance(2)  # it withdraws the lights of the last configuration first
    assert issues(hass) == {}


async def test_a_bar_that_is_no_longer_a_group(hass, network, entry):
    bar = await add_bar(hass, network, entry)
    await network.reload(lights={"row": ONE_COLOUR})
    assert "needs: row." in await text_of(hass, "indicator_lights")
    hass.config_entries.async_remove_subentry(entry, bar.subentry_id)
    await network.settle()
    assert issues(hass) == {}


@pytest.mark.parametrize(
    ("effect", "change"),
    [("sos", {"effects": {}}), ("colorloop", {"lights": {**LIGHTS, "status": ONE_COLOUR}})],
)
async def test_an_effect_that_is_gone_or_no_longer_fits(hass, network, entry, effect, change):
    await add_indicator(hass, network, entry, lights=["status"], alert={"effect": effect})
    assert issues(hass) == {}
    await network.reload(**change)
    assert f"`{effect}`" in await text_of(hass, "indicator_effect")
    await network.reload()
    assert issues(hass) == {}


async def test_a_deleted_entity(hass, network, entry):
    await add_indicator(hass, network, entry)
    hass.states.async_remove(GARAGE)
    await network.settle()
    assert GARAGE in await text_of(hass, "indicator_entity")
    await network.start()
    assert issues(hass).keys() == {"indicator_entity"}

    await set_state(hass, network, "unavailable")
    await wait_a_minute(hass, network)
    assert issues(hass) == {}


async def test_an_entity_whose_integration_stays_away(hass, network, entry, entity_registry):
    source = entity_registry.async_get_or_create("binary_sensor", "zha", "1")
    source.write_unavailable_state(hass)
    await add_indicator(hass, network, entry, entity_id=source.entity_id)
    assert issues(hass) == {}
    await wait_a_minute(hass, network)
    assert issues(hass).keys() == {"indicator_entity"}


async def test_no_entity_is_missed_while_home_assistant_starts(hass, network, entry):
    hass.set_state(CoreState.starting)
    await hass.config_entries.async_reload(entry.entry_id)
    await add_indicator(hass, network, entry, entity_id="binary_sensor.late")
    assert issues(hass) == {}
    hass.set_state(CoreState.running)
    hass.bus.async_fire(EVENT_HOMEASSISTANT_STARTED)
    await network.settle()
    assert issues(hass).keys() == {"indicator_entity"}


async def test_a_bridge_that_stays_offline(hass, network, entry):
    await add_indicator(hass, network, entry)
    await network.stop()
    assert issues(hass) == {}
    await wait_a_minute(hass, network)
    assert "bridge main has been offline" in await text_of(hass, "indicators_offline")
    await network.start()
    assert issues(hass) == {}


async def test_any_other_refusal_lasts_until_it_next_shows(hass, network, entry):
    await add_indicator(hass, network, entry)
    for number in range(32):
        network.bridges["main"].send("light/door/alert", {"id": f"other {number}"})
    await set_state(hass, network, "on")
    await set_state(hass, network, "off")
    assert "32 alerts" in await text_of(hass, "indicator_refused")

    await network.send("bridge/alert", {"clear": True})
    await set_state(hass, network, "on")
    assert issues(hass) == {}
