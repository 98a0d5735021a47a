"""The automations in docs/recipes.md put themselves right when the bridge returns."""

import re
from datetime import timedelta
from pathlib import Path
from unittest.mock import AsyncMock

import pytest
import yaml
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util

from tests.integration.steps import act, set_state, skip_ahead

PAGE = (Path(__file__).resolve().parents[2] / "docs/recipes.md").read_text(encoding="utf-8")
CONFIG, *AUTOMATIONS = map(yaml.safe_load, re.findall(r"```yaml\n(.*?)```", PAGE, re.DOTALL))
DOOR, SMOKE = "binary_sensor.front_door", "binary_sensor.smoke"
WASHER = "binary_sensor.washer_running"
AT_REST = {DOOR: "off", SMOKE: "off", WASHER: "on", "input_boolean.night": "off"}


@pytest.fixture(autouse=True)
async def _recipes(hass, network):
    await network.start(**CONFIG)
    for entity_id, state in AT_REST.items():
        hass.states.async_set(entity_id, state)
    assert await async_setup_component(hass, "automation", {"automation": AUTOMATIONS})
    await network.settle()
    yield
    await act(hass, network, "automation.turn_off", "all")


def alerts(network):
    return {alert["id"] for alert in network.alerts("status")}


async def test_changes_during_an_outage_of_the_broker_are_caught_up(hass, network):
    for state, expected in [("on", {"door", "smoke"}), ("off", set())]:
        network.losing_requests = True
        for entity_id in (DOOR, SMOKE):
            await set_state(hass, network, state, entity_id)
        await network.disconnect()
        network.losing_requests = False
        assert alerts(network) != expected
        await network.reconnect()
        assert alerts(network) == expected


async def test_a_bridge_that_forgot_everything_is_told_again(hass, network):
    for entity_id in (DOOR, SMOKE, "input_boolean.night"):
        await set_state(hass, network, "on", entity_id)
    await set_state(hass, network, "25", "sensor.home_battery")
    bridge = await network.start(**CONFIG)
    assert alerts(network) == {"door", "smoke"}
    assert bridge.retained("bridge/dimmer") == "20"
    assert [bridge.retained(f"light/bar{place}")["state"] for place in (1, 2)] == ["ON", "OFF"]


async def test_a_sensor_that_is_unavailable_raises_no_alarm(hass, network):
    for entity_id in (DOOR, SMOKE):
        await set_state(hass, network, "unavailable", entity_id)
    await network.start(**CONFIG)
    assert alerts(network) == set()


async def test_the_washer_gets_what_is_left_of_its_half_hour(hass, network, monkeypatch):
    # It would wait out the half hour with the automation.
    monkeypatch.setattr(type(hass), "async_block_till_done", AsyncMock())
    now = dt_util.now()
    monkeypatch.setattr(dt_util, "now", lambda _zone=None: now)
    await network.stop()
    await set_state(hass, network, "off", WASHER)
    now += timedelta(minutes=10)
    bridge = await network.start(**CONFIG)
    [alert] = network.alerts("status")
    assert alert["expires"] - bridge.clock.wall() == pytest.approx(20 * 60, abs=1)

    now += timedelta(minutes=21)
    skip_ahead(hass, 21 * 60)
    await network.stop()
    await network.start(**CONFIG)
    assert alerts(network) == set()
