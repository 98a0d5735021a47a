"""What the bridge says of a request reaches the user."""

from datetime import timedelta

import pytest
from homeassistant.const import EVENT_LOGBOOK_ENTRY
from homeassistant.exceptions import ServiceValidationError
from homeassistant.util.dt import utcnow
from pytest_homeassistant_custom_component.common import async_capture_events

from tests.integration.network import DOOR
from tests.integration.steps import DOMAIN, act


def logged(caplog):
    ours = [each for each in caplog.records if each.name == f"custom_components.{DOMAIN}"]
    return [each.message for each in ours if each.levelname == "WARNING"]


async def test_a_refused_turn_on_is_in_the_log_and_the_lights_activity(
    hass, network, entry, caplog
):
    events = async_capture_events(hass, EVENT_LOGBOOK_ENTRY)
    await act(hass, network, "light.turn_on", DOOR, effect="disco")
    [line], [event] = logged(caplog), events
    assert line.startswith(f"{DOOR}: bridge main refused a request: effect: ")
    assert "disco" in line
    assert event.data["entity_id"] == DOOR
    assert line.endswith(event.data["message"])


async def test_a_refusal_that_reaches_its_caller_is_not_logged(hass, network, entry, caplog):
    with pytest.raises(ServiceValidationError):
        await act(hass, network, "led2mqtt.alert", DOOR, effect="disco")
    await act(hass, network, "light.turn_on", DOOR)
    assert logged(caplog) == []


async def test_each_warning_is_logged(network, entry, caplog):
    await network.send("light/door/set", {"on": True, "bri": 100})
    start = f"{DOOR}: bridge main took a request with a warning: "
    assert [line.removeprefix(start).split(":")[0] for line in logged(caplog)] == ["on", "bri"]


async def test_a_request_for_no_light_goes_by_its_topic(network, entry, caplog):
    await network.send("bridge/dimmer/set", "500")
    [line] = logged(caplog)
    assert line.startswith("led2mqtt/main/bridge/dimmer/set: bridge main refused")


async def test_an_action_logs_only_what_all_its_lights_ignore(hass, network, entry, caplog):
    await act(hass, network, "led2mqtt.alert", "all", color_name="red")
    assert network.lit().keys() == {"uled1", "uled2", "d7"}
    assert logged(caplog) == []

    await act(hass, network, "led2mqtt.alert", DOOR, color_name="red")
    [line] = logged(caplog)
    assert line.startswith("led2mqtt.alert: color: ignored")


async def test_a_flood_is_cut_short_for_a_minute(network, entry, caplog, monkeypatch):
    now = utcnow()
    monkeypatch.setattr(f"custom_components.{DOMAIN}.response_log.utcnow", lambda: now)
    for _ in range(50):
        network.bridges["main"].send("light/door/set", "nonsense")
    await network.settle()
    assert len(logged(caplog)) == 21
    assert "see its log" in logged(caplog)[-1]

    now += timedelta(minutes=1)
    await network.send("light/door/set", "nonsense")
    assert "refused" in logged(caplog)[-1]
