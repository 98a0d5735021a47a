"""Setting an indicator up in the UI."""

import pytest

from tests.integration.network import CONFIG, DOOR, MAIL, ROW, STATUS
from tests.integration.steps import (
    BATTERY,
    GARAGE,
    act,
    add_entry,
    add_indicator,
    answer,
    entity_of,
    start_flow,
    suggestions,
)


async def alert_form(hass, entry):
    hass.states.async_set(GARAGE, "on")
    flow = await start_flow(hass, entry)
    await answer(hass, flow, entity_id=GARAGE)
    return await answer(hass, flow, states=["on"])


async def test_three_steps_make_an_indicator(hass, network, entry):
    hass.states.async_set(GARAGE, "on", {"friendly_name": "Garage door"})
    flow = await start_flow(hass, entry)
    await answer(hass, flow, entity_id=GARAGE)
    form = await answer(hass, flow, states=["on"])
    fields = form["data_schema"].schema
    assert set(fields["lights"].config["include_entities"]) == {DOOR, MAIL, STATUS, ROW}
    assert {"steady", "blink", "sos"} <= set(fields["effect"].config["options"])

    assert (await answer(hass, flow, lights=[]))["errors"] == {"lights": "no_lights"}
    result = await answer(hass, flow, lights=[STATUS], rgb_color=[0, 0, 255])
    await network.settle()

    assert result["title"] == "Garage door"
    assert network.lit().keys() == {"d9"}


async def test_black_is_dark_and_no_colour_is_the_lights_own(hass, network, entry):
    await network.send("light/status/set", {"color": {"g": 255}})
    for changes, expected in [
        ({"rgb_color": [0, 0, 0]}, set()),
        ({}, {"d8"}),
        ({"own_color": False}, {"d7", "d8", "d9"}),
        ({"rgb_color": [255, 0, 0]}, {"d7"}),
    ]:
        form = await alert_form(hass, entry)
        assert any(suggestions(form)["rgb_color"])
        await answer(hass, form, **suggestions(form) | changes | {"lights": [STATUS]})
        await network.settle()
        assert network.lit().keys() == expected, changes

    form = await entry.start_subentry_reconfigure_flow(hass, list(entry.subentries)[-1])
    for changes in ({}, {}, {"own_color": True}):
        form = await answer(hass, form, **suggestions(form) | changes)
    await network.settle()
    assert network.lit().keys() == {"d8"}


async def test_the_form_offers_what_fits_the_entity(hass, entry):
    for entity_id, state, attributes, is_number in [
        (GARAGE, "off", {}, False),
        (GARAGE, "unavailable", {}, False),
        ("sensor.washer", "rinsing", {}, False),
        ("sensor.washer", "unknown", {"device_class": "enum"}, False),
        (BATTERY, "12.5", {}, True),
        (BATTERY, "unavailable", {"device_class": "battery"}, True),
        ("zone.home", "2", {}, True),
    ]:
        hass.states.async_set(entity_id, state, attributes)
        step = await answer(hass, await start_flow(hass, entry), entity_id=entity_id)
        if is_number:
            assert step["menu_options"] == ["limits", "bar", "states"]
        else:
            assert list(step["data_schema"].schema) == ["states"]
            assert (await answer(hass, step, states=[]))["errors"] == {"states": "no_states"}


async def test_the_form_offers_what_fits_the_bridge(hass, network, entry):
    await network.reload(lights={"door": CONFIG["lights"]["door"]})
    fields = (await alert_form(hass, entry))["data_schema"].schema
    assert not {"rgb_color", "color_temp_kelvin"} & fields.keys()
    menu = await answer(hass, await start_flow(hass, entry), entity_id=BATTERY)
    assert "bar" not in menu["menu_options"]


async def test_limits_must_leave_a_range(hass, entry):
    hass.states.async_set(BATTERY, "50", {"unit_of_measurement": "%"})
    flow = await start_flow(hass, entry)
    await answer(hass, flow, entity_id=BATTERY)
    form = await answer(hass, flow, next_step_id="limits")
    assert form["data_schema"].schema["below"].config["unit_of_measurement"] == "%"
    for fields, error in [({}, "no_limits"), ({"above": 5, "below": 5}, "empty_range")]:
        assert (await answer(hass, flow, **fields))["errors"] == {"base": error}
    assert (await answer(hass, flow, below=0))["step_id"] == "alert"


async def test_an_effect_must_fit_the_lights(hass, entry):
    form = await alert_form(hass, entry)
    for effect, lights in [("chase", [DOOR]), ("wave", [ROW, STATUS]), ("colorloop", [ROW])]:
        result = await answer(hass, form, lights=lights, effect=effect)
        assert result["errors"] == {"effect": "unfit_effect"}
    assert (await answer(hass, form, lights=[ROW, DOOR], effect="chase"))["type"] == "create_entry"


async def test_a_bar_is_made_and_edited(hass, network, entry):
    hass.states.async_set(BATTERY, "15")
    flow = await start_flow(hass, entry)
    await answer(hass, flow, entity_id=BATTERY)
    form = await answer(hass, flow, next_step_id="bar")
    assert form["data_schema"].schema["bar"].config["include_entities"] == [ROW]
    assert (await answer(hass, flow, bar=ROW, maximum=0))["errors"] == {"base": "no_span"}
    await answer(hass, flow, bar=ROW, minimum=10, maximum=20)
    await network.settle()
    assert network.lit() == {"uled1": pytest.approx(20)}

    flow = await entry.start_subentry_reconfigure_flow(hass, *entry.subentries)
    await answer(hass, flow, entity_id=BATTERY)
    form = await answer(hass, flow, next_step_id="bar")
    assert suggestions(form) == {"bar": ROW, "minimum": 10, "maximum": 20}
    await answer(hass, flow, bar=ROW, minimum=10, maximum=15)
    await network.settle()
    assert network.lit().keys() == {"uled1", "uled2"}


async def test_a_bar_may_leave_while_its_form_is_open(hass, network, entry):
    flow = await start_flow(hass, entry)
    await answer(hass, flow, entity_id=BATTERY)
    await answer(hass, flow, next_step_id="bar")
    lights = {name: CONFIG["lights"][name] for name in ("door", "mail")}
    await network.reload(lights={**lights, "pair": CONFIG["lights"]["row"]})
    assert (await answer(hass, flow, bar=ROW))["errors"] == {"bar": "no_lights"}

    await hass.config_entries.async_unload(entry.entry_id)
    assert (await answer(hass, flow, bar="light.led2mqtt_main_pair"))["reason"] == "no_lights"


async def test_an_edit_keeps_it_muted(hass, network, entry):
    hass.states.async_set(GARAGE, "on")
    subentry = await add_indicator(hass, network, entry)
    flow = await entry.start_subentry_reconfigure_flow(hass, subentry.subentry_id)
    await act(hass, network, "switch.turn_on", entity_of(hass, subentry, "mute"))
    for fields in ({"entity_id": GARAGE}, {"states": ["on"]}, {"lights": [MAIL]}):
        await answer(hass, flow, **fields)
    await network.settle()
    assert (subentry.data["lights"], network.lit()) == (["mail"], {})


async def test_editing_starts_from_what_is_stored(hass, network, entry):
    hass.states.async_set(GARAGE, "3")
    subentry = await add_indicator(hass, network, entry, alert={"effect": "blink"})

    form = await entry.start_subentry_reconfigure_flow(hass, subentry.subentry_id)
    assert suggestions(form) == {"entity_id": GARAGE, "name": "Garage"}
    await answer(hass, form, entity_id=GARAGE, name="Cars")
    form = await answer(hass, form, next_step_id="states")
    assert suggestions(form) == {"states": ["on"]}
    form = await answer(hass, form, states=["3"])
    assert suggestions(form).items() >= {"lights": [DOOR], "effect": "blink"}.items()
    result = await answer(hass, form, lights=[MAIL])
    await network.settle()

    assert result["reason"] == "reconfigure_successful"
    assert [each.title for each in entry.subentries.values()] == ["Cars"]
    assert network.lit().keys() == {"uled2"}


async def test_it_needs_lights_to_choose_from(hass, network):
    entry = await add_entry(hass, network)
    assert (await start_flow(hass, entry))["reason"] == "no_lights"

    await network.start()
    flow = await start_flow(hass, entry)
    await answer(hass, flow, entity_id=GARAGE)
    await hass.config_entries.async_unload(entry.entry_id)
    assert (await answer(hass, flow, states=["on"]))["reason"] == "no_lights"
