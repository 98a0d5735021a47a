"""Setting an indicator up in the UI."""

from tests.integration.network import DOOR, MAIL, ROW, STATUS
from tests.integration.steps import GARAGE, add_entry, add_indicator


async def start(hass, entry):
    handler = (entry.entry_id, "indicator")
    return await hass.config_entries.subentries.async_init(handler, context={"source": "user"})


async def answer(hass, flow, **fields):
    return await hass.config_entries.subentries.async_configure(flow["flow_id"], fields)


def suggestions(form):
    fields = form["data_schema"].schema
    return {str(key): key.description["suggested_value"] for key in fields if key.description}


async def test_three_steps_make_an_indicator(hass, network, entry):
    hass.states.async_set(GARAGE, "on", {"friendly_name": "Garage door"})
    flow = await start(hass, entry)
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


async def test_black_stands_for_the_lights_own_colour(hass, network, entry):
    hass.states.async_set(GARAGE, "on")
    await network.send("light/status/set", {"color": {"g": 255}})
    await network.send("light/status/set", "OFF")
    flow = await start(hass, entry)
    await answer(hass, flow, entity_id=GARAGE)
    await answer(hass, flow, states=["on"])
    await answer(hass, flow, lights=[STATUS], rgb_color=[0, 0, 0])
    await network.settle()
    assert network.lit().keys() == {"d8"}


async def test_a_condition_is_states_or_a_range(hass, entry):
    flow = await start(hass, entry)
    await answer(hass, flow, entity_id="sensor.battery")
    for fields, error in [
        ({}, "states_or_range"),
        ({"states": []}, "states_or_range"),
        ({"states": ["low"], "below": 0}, "states_or_range"),
        ({"above": 5, "below": 5}, "empty_range"),
    ]:
        assert (await answer(hass, flow, **fields))["errors"] == {"base": error}
    assert (await answer(hass, flow, states=[], below=0))["step_id"] == "alert"


async def test_editing_starts_from_what_is_stored(hass, network, entry):
    hass.states.async_set(GARAGE, "3")
    subentry = await add_indicator(hass, network, entry, alert={"effect": "blink"})

    form = await entry.start_subentry_reconfigure_flow(hass, subentry.subentry_id)
    assert suggestions(form) == {"entity_id": GARAGE, "name": "Garage"}
    form = await answer(hass, form, entity_id=GARAGE, name="Cars")
    assert suggestions(form) == {"states": ["on"]}
    form = await answer(hass, form, above=2)
    assert suggestions(form) == {"lights": [DOOR], "effect": "blink"}
    result = await answer(hass, form, lights=[MAIL])
    await network.settle()

    assert result["reason"] == "reconfigure_successful"
    assert [each.title for each in entry.subentries.values()] == ["Cars"]
    assert network.lit().keys() == {"uled2"}


async def test_it_needs_lights_to_choose_from(hass, network):
    entry = await add_entry(hass, network)
    assert (await start(hass, entry))["reason"] == "no_lights"

    await network.start()
    flow = await start(hass, entry)
    await answer(hass, flow, entity_id=GARAGE)
    await hass.config_entries.async_unload(entry.entry_id)
    assert (await answer(hass, flow, states=["on"]))["reason"] == "no_lights"
