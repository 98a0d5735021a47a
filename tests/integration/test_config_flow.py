"""Adding a bridge."""

import pytest
from homeassistant.config_entries import ConfigEntryState
from pytest_homeassistant_custom_component.common import MockConfigEntry, async_fire_mqtt_message

from custom_components.led2mqtt import config_flow
from tests.integration.network import DOOR
from tests.integration.steps import DOMAIN

ELSEWHERE = {"base_topic": "home/leds"}


def discovered(hass):
    return hass.config_entries.flow.async_progress_by_handler(DOMAIN)


async def start_user_flow(hass):
    return await hass.config_entries.flow.async_init(DOMAIN, context={"source": "user"})


async def answer(hass, flow, **fields):
    return await hass.config_entries.flow.async_configure(flow["flow_id"], fields)


async def test_each_bridge_is_discovered_and_added_without_typing(hass, network):
    await network.start("main")
    await network.start("shed")
    flows = {flow["context"]["unique_id"]: flow for flow in discovered(hass)}
    assert flows.keys() == {"main", "shed"}

    result = await answer(hass, flows["shed"])

    assert result["title"] == "led2mqtt shed"
    assert result["data"] == {"base_topic": "led2mqtt", "bridge_id": "shed"}
    assert result["result"].state is ConfigEntryState.LOADED


@pytest.mark.parametrize("payload", ["", "online", "[]", '{"interface": 1}'])
async def test_only_an_announcement_starts_a_flow(hass, network, payload):
    async_fire_mqtt_message(hass, "led2mqtt/main/bridge/info", payload)
    await network.settle()
    assert discovered(hass) == []


async def test_a_bridge_has_one_entry(hass, network, entry):
    for flow in discovered(hass):
        hass.config_entries.flow.async_abort(flow["flow_id"])
    await network.start(effects={})
    assert discovered(hass) == []
    assert (await answer(hass, await start_user_flow(hass)))["reason"] == "already_configured"


async def test_another_base_topic_is_added_by_hand_after_mistakes(hass, network, monkeypatch):
    await network.start(mqtt=ELSEWHERE)
    assert discovered(hass) == []
    flow = await start_user_flow(hass)

    result = await answer(hass, flow, base_topic="home/#")
    assert result["errors"] == {"base_topic": "invalid_base_topic"}
    result = await answer(hass, flow, bridge_id="+")
    assert result["errors"] == {"bridge_id": "invalid_bridge_id"}
    with monkeypatch.context() as patch:
        patch.setattr(config_flow, "SEARCH_SECONDS", 0.01)
        assert (await answer(hass, flow))["errors"] == {"base": "not_found"}
    result = await answer(hass, flow, base_topic=" /home/leds/ ")
    await network.settle()

    assert result["data"] == {"base_topic": "home/leds", "bridge_id": "main"}
    await hass.services.async_call(DOMAIN, "alert", {"entity_id": DOOR}, blocking=True)
    assert network.lit() == {"uled1": pytest.approx(20)}


async def test_both_flows_need_mqtt(hass):
    assert (await start_user_flow(hass))["reason"] == "mqtt_unavailable"
    entry = MockConfigEntry(domain=DOMAIN, data={"base_topic": "led2mqtt", "bridge_id": "main"})
    entry.add_to_hass(hass)
    assert (await entry.start_reconfigure_flow(hass))["reason"] == "mqtt_unavailable"


async def test_reconfiguring_moves_to_the_new_topic_alone(hass, network, entry):
    await network.stop()
    await network.start(mqtt=ELSEWHERE)
    flow = await entry.start_reconfigure_flow(hass)
    assert (await answer(hass, flow, base_topic=""))["errors"]

    result = await answer(hass, flow, **ELSEWHERE)
    await network.settle()

    assert result["reason"] == "reconfigure_successful"
    await hass.services.async_call(DOMAIN, "alert", {"entity_id": DOOR}, blocking=True)
    assert [topic for topic, _ in network.requests] == ["home/leds/main/light/door/alert"]
    subscriptions = {each.topic for each in hass.data["mqtt"].client.subscriptions}
    assert "led2mqtt/main/#" not in subscriptions


@pytest.mark.parametrize(("retained", "expected"), [(False, "led2mqtt"), (True, "home/leds")])
async def test_an_entry_follows_a_live_announcement_but_no_leftover(
    hass, network, retained, expected
):
    bridge = await network.start(mqtt=ELSEWHERE)
    entry = (await answer(hass, await start_user_flow(hass), **ELSEWHERE))["result"]

    info = bridge.broker.retained["home/leds/main/bridge/info"]
    async_fire_mqtt_message(hass, "led2mqtt/main/bridge/info", info, retain=retained)
    await network.settle()

    assert entry.data["base_topic"] == expected
    assert entry.state is ConfigEntryState.LOADED
