"""`led2mqtt.alert` and `led2mqtt.clear_alert`."""

import asyncio

import probatio
import pytest
from homeassistant.core import Context
from homeassistant.exceptions import (
    HomeAssistantError,
    ServiceValidationError,
    Unauthorized,
    UnknownUser,
)
from homeassistant.setup import async_setup_component

from tests.integration.network import DOOR, MAIL, ROW, STATUS
from tests.integration.steps import DOMAIN, add_entry, skip_ahead

SHED_DOOR = "light.led2mqtt_shed_door"


async def perform(hass, action, context=None, **data):
    await hass.services.async_call(DOMAIN, action, data, blocking=True, context=context)


async def test_an_alert_lights_the_led_until_it_is_cleared(hass, network, entry):
    await perform(hass, "alert", entity_id=DOOR, id="bell")
    await perform(hass, "alert", entity_id=DOOR, id="post")
    assert network.lit() == {"uled1": pytest.approx(20)}
    assert hass.states.get(DOOR).state == "off"

    await perform(hass, "clear_alert", entity_id=DOOR, id="post")
    assert [alert["id"] for alert in network.alerts("door")] == ["bell"]
    await perform(hass, "clear_alert", entity_id=DOOR)
    assert network.lit() == {}


async def test_every_field_reaches_the_bridge(hass, network, entry, caplog):
    soon = round(network.bridges["main"].clock.wall()) + 90
    steps = [[100, 0.2], [0, 0.5, "ramp"]]
    for fields, expected in [
        ({"effect": "sos", "period": 2}, {"effect": "sos", "period": 2}),
        ({"priority": 70, "dimmer": False}, {"priority": 70, "dimmer": False}),
        ({"brightness_pct": 20, "effect": "steady"}, {"brightness": 51}),
        ({"brightness": 7}, {"brightness": 7}),
        ({"duration": {"minutes": 1, "seconds": 30}}, {"expires": soon}),
        ({"duration": 90}, {"expires": soon}),
        ({"rgb_color": [1, 2, 3]}, {"color": {"r": 1, "g": 2, "b": 3, "w": 0}}),
        ({"rgbw_color": [1, 2, 3, 4]}, {"color": {"r": 1, "g": 2, "b": 3, "w": 4}}),
        ({"pattern": {"steps": steps, "repeat": 3}}, {"pattern": {"steps": steps, "repeat": 3}}),
    ]:
        await perform(hass, "alert", entity_id=STATUS, **fields)
        [alert] = network.alerts("status")
        assert {key: alert[key] for key in expected} == expected
    assert [
        each.message
        for each in caplog.records
        if each.name.startswith("led2mqtt.") and each.levelname == "WARNING"
    ] == []


async def test_bad_fields_send_nothing(hass, network, entry):
    for fields in [
        {"priority": 101},
        {"id": "x" * 65},
        {"rgb_color": [1, 2]},
        {"rgbww_color": [1, 2, 3, 4]},
        {"color_temp_kelvin": 370},
    ]:
        with pytest.raises(probatio.Invalid):
            await perform(hass, "alert", entity_id=DOOR, **fields)
    assert network.requests == []


async def test_fields_that_clash_get_a_translated_message(hass, network, entry):
    for fields, message in [
        ({"effect": "blink", "pattern": [[100, 1]]}, "Give either effect or pattern, not both"),
        ({"brightness": 1, "brightness_pct": 1}, "either brightness or brightness_pct"),
        ({"color_name": "red", "rgb_color": [1, 2, 3]}, "either rgb_color or color_name"),
        ({"color_name": "red", "color_temp_kelvin": 3000}, "or color_temp_kelvin"),
        ({"color_name": "octarine"}, "No color is named octarine"),
    ]:
        with pytest.raises(ServiceValidationError, match=message):
            await perform(hass, "alert", entity_id=STATUS, **fields)
    assert network.requests == []

    await perform(hass, "alert", entity_id=DOOR, effect="steady", pattern=[[100, 1]])
    assert network.lit().keys() == {"uled1"}


async def test_a_colour_goes_by_its_css_name(hass, network, entry):
    await perform(hass, "alert", entity_id=STATUS, color_name="Dark Orange")
    assert [network.alerts("status")[0]["color"][part] for part in "rgb"] == [255, 140, 0]


async def test_devices_areas_and_labels_are_targets_across_bridges(
    hass, network, entry, entity_registry, area_registry, label_registry
):
    await network.start("shed")
    await add_entry(hass, network, "shed")
    hall, urgent = area_registry.async_create("Hall").id, label_registry.async_create("Urgent")
    other = entity_registry.async_get_or_create("light", "hue", "1").entity_id
    for entity_id in (STATUS, SHED_DOOR, other):
        entity_registry.async_update_entity(entity_id, area_id=hall)
    entity_registry.async_update_entity(MAIL, labels={urgent.label_id}, new_entity_id="light.post")

    for target, expected in [
        ({"area_id": hall}, {"main/light/status", "shed/light/door"}),
        ({"label_id": urgent.label_id}, {"main/light/mail"}),
        ({"entity_id": "light.post"}, {"main/light/mail"}),
        (
            {"device_id": entity_registry.async_get(DOOR).device_id},
            {"main/light/door", "main/light/mail"},
        ),
        ({"entity_id": "none"}, set()),
    ]:
        network.requests.clear()
        await perform(hass, "alert", **target)
        assert {topic for topic, _ in network.requests} == {f"led2mqtt/{x}/alert" for x in expected}


async def test_a_group_keeps_its_effect_when_members_are_targeted_too(hass, network, entry):
    await perform(hass, "alert", entity_id=[DOOR, ROW], effect="chase")
    assert [network.alerts(light)[0]["slot"] for light in ("door", "mail")] == [[0, 2], [1, 2]]


async def test_a_target_without_its_lights_is_an_error(hass, network, entry, area_registry):
    switch = "switch.led2mqtt_main_keys_uled18"
    assert hass.states.get(switch)
    with pytest.raises(ServiceValidationError, match=f"set up: light.other, {switch}"):
        await perform(hass, "alert", entity_id=[DOOR, "light.other", switch])
    with pytest.raises(ServiceValidationError, match="holds no light"):
        await perform(hass, "alert", area_id=area_registry.async_create("Attic").id)
    assert network.requests == []


async def test_a_refusal_is_an_error_with_the_bridges_reason(hass, entry):
    with pytest.raises(ServiceValidationError, match=r"The bridge main refused: effect: .*disco"):
        await perform(hass, "alert", entity_id=DOOR, effect="disco")


async def test_an_offline_bridge_is_an_error_that_silences_no_other(hass, network, entry):
    await network.start("shed")
    await add_entry(hass, network, "shed")
    await network.stop("main")
    with pytest.raises(HomeAssistantError, match="The bridge main is offline"):
        await perform(hass, "alert", entity_id=[DOOR, SHED_DOOR])
    assert network.lit("shed") == {"uled1": pytest.approx(20)}


@pytest.mark.parametrize(
    ("then", "message"),
    [("time passes", "did not answer"), ("bridge stops", "offline"), ("broker goes", "offline")],
)
async def test_a_lost_request_is_an_error(hass, network, entry, then, message):
    network.losing_requests = True
    action = asyncio.create_task(perform(hass, "alert", entity_id=DOOR))
    await network.settle()
    await network.send("light/mail/set", {"state": "ON", "transaction": "someone else's"})
    assert not action.done()

    if then == "time passes":
        skip_ahead(hass, 5)
    else:
        await (network.stop() if then == "bridge stops" else network.disconnect())

    with pytest.raises(HomeAssistantError, match=message):
        await action


async def test_the_callers_permissions_hold(hass, network, entry, hass_read_only_user):
    hass_read_only_user.mock_policy({"entities": {"entity_ids": {DOOR: True}}})
    context = Context(user_id=hass_read_only_user.id)

    for action in ("alert", "clear_alert"):
        with pytest.raises(Unauthorized):
            await perform(hass, action, context, entity_id=[DOOR, MAIL])
    with pytest.raises(UnknownUser):
        await perform(hass, "alert", Context(user_id="nobody"), entity_id=DOOR)
    assert network.requests == []

    await perform(hass, "alert", context, entity_id="all")
    assert network.lit().keys() == {"uled1"}


async def test_the_actions_exist_without_an_entry(hass):
    assert await async_setup_component(hass, DOMAIN, {})
    with pytest.raises(ServiceValidationError, match="Not a light"):
        await perform(hass, "alert", entity_id=DOOR)
