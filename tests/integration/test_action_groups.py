"""Home Assistant's groups as the target of an action."""

import json

import pytest
from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError, Unauthorized
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockConfigEntry, async_fire_mqtt_message

from tests.integration.network import DOOR, MAIL, ROW, STATUS
from tests.integration.steps import DOMAIN, act

LIGHT_GROUPS = {
    "porch": [DOOR, "light.other"],
    "house": ["light.porch", STATUS],
    "rows": [ROW, DOOR],
    "foreign": ["light.other"],
    "hen": ["light.egg", MAIL],
    "egg": ["light.hen"],
}


@pytest.fixture(autouse=True)
async def _groups(hass, network, entry):
    old_style = {"old": ["light.porch", "switch.pump"], "older": ["group.old", MAIL]}
    assert await async_setup_component(hass, "group", {"group": old_style})
    for name, members in LIGHT_GROUPS.items():
        options = {"group_type": "light", "name": name, "entities": members, "hide_members": False}
        group = MockConfigEntry(domain="group", title=name, options=options)
        group.add_to_hass(hass)
        assert await hass.config_entries.async_setup(group.entry_id)
    await network.settle()


async def test_groups_are_expanded_to_any_depth(hass, network, area_registry, entity_registry):
    hall = area_registry.async_create("Hall").id
    entity_registry.async_update_entity("light.porch", area_id=hall)
    for target, expected in [
        ({"entity_id": "light.porch"}, {"door"}),
        ({"entity_id": "light.house"}, {"door", "status"}),
        ({"entity_id": "group.older"}, {"door", "mail"}),
        ({"entity_id": "light.egg"}, {"mail"}),
        ({"entity_id": ["light.foreign", MAIL]}, {"mail"}),
        ({"area_id": hall}, {"door"}),
    ]:
        await hass.services.async_call(DOMAIN, "alert", target, blocking=True)
        assert {each for each in ("door", "mail", "status") if network.alerts(each)} == expected
        await hass.services.async_call(DOMAIN, "clear_alert", target, blocking=True)
        assert network.lit() == {}

    with pytest.raises(ServiceValidationError, match="holds no light"):
        await act(hass, network, "led2mqtt.alert", "light.foreign")


async def test_another_programs_mqtt_group_is_expanded(hass, network):
    group = {
        "unique_id": "hall",
        "default_entity_id": "light.hall",
        "command_topic": "hall/set",
        "group": ["led2mqtt_main_mail"],
    }
    async_fire_mqtt_message(hass, "homeassistant/light/hall/config", json.dumps(group))
    await network.settle()
    await act(hass, network, "led2mqtt.alert", "light.hall")
    assert network.lit().keys() == {"uled2"}


async def test_a_bridges_group_within_one_stays_whole(hass, network):
    await act(hass, network, "led2mqtt.alert", "light.rows", effect="chase")
    assert [network.alerts(light)[0]["slot"] for light in ("door", "mail")] == [[0, 2], [1, 2]]


async def test_an_unavailable_group_still_names_the_cause(hass, network):
    await network.stop()
    assert hass.states.get("light.porch").state == "unavailable"
    with pytest.raises(HomeAssistantError, match="The bridge main is offline"):
        await act(hass, network, "led2mqtt.alert", "light.porch")


async def test_a_group_grants_no_light_that_the_caller_lacks(hass, network, hass_read_only_user):
    allowed = dict.fromkeys([DOOR, "light.porch", "light.house", "group.older"], True)
    hass_read_only_user.mock_policy({"entities": {"entity_ids": allowed}})
    context = Context(user_id=hass_read_only_user.id)
    for action in ("alert", "clear_alert"):
        for group in ("light.house", "group.older"):
            with pytest.raises(Unauthorized):
                await hass.services.async_call(DOMAIN, action, {"entity_id": group}, True, context)
    assert network.requests == []

    await hass.services.async_call(DOMAIN, "alert", {"entity_id": "light.porch"}, True, context)
    assert network.lit().keys() == {"uled1"}
