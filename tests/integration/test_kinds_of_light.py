"""Actions and indicators on tunable white, on/off lights and bars."""

import pytest

from tests.integration.network import CONFIG
from tests.integration.steps import (
    BATTERY,
    GARAGE,
    act,
    add_bar,
    add_entry,
    add_indicator,
    answer,
    entity_of,
    issues,
    set_state,
    start_flow,
    suggestions,
)

WHITES = {"chip": "panel", "kelvin": [2700, 6500]}
LIGHTS = {
    "ceiling": {**WHITES, "warm": "d1", "cold": "d2"},
    "strip": {**WHITES, "warm": "d3", "cold": "d4", "red": "d7", "green": "d8", "blue": "d9"},
    "door": {"chip": "keys", "output": "uled1"},
    "mail": {"chip": "keys", "output": "uled2"},
    "busy": {"chip": "board", "output": "act"},
    "pair": {"members": ["mail", "door"]},
    "row": {"members": ["door", "mail"], "bar": True},
}
CEILING, STRIP, DOOR, _, BUSY, _, ROW = (f"light.led2mqtt_main_{light}" for light in LIGHTS)
BOARD = {"type": "linux", "bus": "sim0", "leds": {"act": "ACT"}}


@pytest.fixture
async def entry(hass, network):
    await network.start(chips={**CONFIG["chips"], "board": BOARD}, lights=LIGHTS)
    return await add_entry(hass, network)


async def test_an_alert_takes_a_colour_temperature(hass, network, entry):
    for fields, expected in [
        ({"color_temp_kelvin": 2700}, {"d1", "d3"}),
        ({"color_temp_kelvin": 6500}, {"d2", "d4"}),
        ({"color_temp_kelvin": 4000}, {"d1", "d2", "d3", "d4"}),
        # Home Assistant's order is red, green, blue, cold, warm.
        ({"rgbww_color": [255, 0, 0, 255, 0]}, {"d2", "d4", "d7"}),
        ({"rgbww_color": [0, 0, 255, 0, 255]}, {"d1", "d3", "d9"}),
    ]:
        await act(hass, network, "led2mqtt.alert", [CEILING, STRIP, DOOR], **fields)
        assert network.lit().keys() == {"uled1", *expected}, fields


async def test_black_holds_every_kind_of_light_dark(hass, network, entry):
    lights = [CEILING, STRIP, DOOR]
    await act(hass, network, "light.turn_on", lights)
    before = network.lit()
    for black in ({"color_name": "black"}, {"rgb_color": [0, 0, 0]}, {"rgbww_color": [0] * 5}):
        await act(hass, network, "led2mqtt.alert", lights, **black)
        assert network.lit() == {}
        await act(hass, network, "led2mqtt.clear_alert", lights)
        assert network.lit() == before != {}


async def test_of_an_indicators_colour_and_temperature_the_new_one_counts(hass, network, entry):
    hass.states.async_set(GARAGE, "on")
    red = await add_indicator(
        hass, network, entry, lights=["strip"], alert={"rgb_color": [255, 0, 0]}
    )
    for edit, expected in [
        ({"color_temp_kelvin": 6500}, {"d4"}),
        ({"priority": 70}, {"d4"}),
        ({"rgb_color": [0, 0, 255]}, {"d9"}),
        ({"color_temp_kelvin": 2700}, {"d3"}),
        ({"own_color": False}, {"d7", "d8", "d9"}),
    ]:
        form = await entry.start_subentry_reconfigure_flow(hass, red.subentry_id)
        for changes in ({}, {}, edit):
            form = await answer(hass, form, **suggestions(form) | changes)
        await network.settle()
        assert network.lit().keys() == expected, edit


async def test_an_on_off_light_takes_alerts_and_indicators(hass, network, entry):
    await act(hass, network, "led2mqtt.alert", BUSY, id="bell", effect="blink", color_name="red")
    assert hass.states.get(BUSY).attributes["alerts"] == ["bell"]

    hass.states.async_set(GARAGE, "on")
    flow = await start_flow(hass, entry)
    for fields in ({"entity_id": GARAGE}, {"states": ["on"]}, {"lights": [BUSY], "effect": "fade"}):
        await answer(hass, flow, **fields)
    await network.settle()
    assert hass.states.is_state(entity_of(hass, *entry.subentries.values(), "showing"), "on")
    assert issues(hass) == {}


async def test_the_form_suggests_a_bar_before_a_plain_group(hass, entry):
    flow = await start_flow(hass, entry)
    await answer(hass, flow, entity_id=BATTERY)
    assert suggestions(await answer(hass, flow, next_step_id="bar")) == {"bar": ROW}


async def test_a_bars_number_follows_its_indicator(hass, network, entry):
    await add_bar(hass, network, entry, 0, 200)
    for value, level, lit in [
        ("100", 50, {"uled1"}),
        ("0", 0, set()),
        ("300", 100, {"uled1", "uled2"}),
    ]:
        await set_state(hass, network, value, BATTERY)
        assert float(hass.states.get("number.led2mqtt_main_row_level").state) == level
        assert network.lit().keys() == lit
