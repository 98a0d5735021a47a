"""Home Assistant's real MQTT integration, joined to real bridges."""

import logging
from unittest.mock import Mock

import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

# Before the harness can put its own `custom_components` package first.
import custom_components.led2mqtt  # noqa: F401
from tests.integration.network import Network
from tests.integration.steps import add_entry


@pytest.fixture(autouse=True)
def _custom_integrations(enable_custom_integrations, caplog):
    """Also fails a test in which a callback raised, which Home Assistant only logs."""
    yield
    errors = [each for each in caplog.get_records("call") if each.levelno >= logging.ERROR]
    assert [each.getMessage() for each in errors if not each.name.startswith("led2mqtt.")] == []


@pytest.fixture
async def network(hass, mqtt_client_mock, mock_hass_config, monkeypatch):
    """MQTT is connected, and no bridge runs."""
    for pause in ("DISCOVERY", "INITIAL_SUBSCRIBE", "SUBSCRIBE", "UNSUBSCRIBE"):
        monkeypatch.setattr(f"homeassistant.components.mqtt.client.{pause}_COOLDOWN", 0)
    network = Network(hass, mqtt_client_mock)
    mqtt = MockConfigEntry(
        domain="mqtt",
        data={"broker": "mock-broker", "protocol": "5"},
        options={"birth_message": {}},
        version=1,
        minor_version=2,
    )
    mqtt.add_to_hass(hass)
    assert await hass.config_entries.async_setup(mqtt.entry_id)
    await network.settle()
    yield network
    # Ends the client's keep-alive timer, which the harness would report as lingering.
    mqtt_client_mock.on_socket_close(mqtt_client_mock, None, Mock(fileno=lambda: -1))


@pytest.fixture
async def entry(hass, network):
    """The bridge `main` runs and is set up."""
    await network.start()
    return await add_entry(hass, network)
