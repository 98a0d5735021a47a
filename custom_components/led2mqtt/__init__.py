"""Alerts, indicators, repairs and a card for led2mqtt bridges.

The lights themselves belong to the MQTT integration, which discovers them.
"""

from functools import partial

from homeassistant.components import mqtt
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConfigEntryNotReady
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import instance_id
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.typing import ConfigType

from .bridge import Bridge
from .card import async_register_card, async_serve_card, async_unregister_card
from .card_feed import async_setup_card_feed
from .const import CONF_BASE_TOPIC, CONF_BRIDGE_ID, DOMAIN, SIGNAL_CHANGED
from .indicator_runner import IndicatorRunner
from .issues import IssueReporter
from .response_log import ResponseLog
from .runtime import Led2MqttConfigEntry, Runtime
from .services import async_setup_services

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)
PLATFORMS = (Platform.BINARY_SENSOR, Platform.BUTTON, Platform.SWITCH)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    async_setup_services(hass)
    async_setup_card_feed(hass)
    await async_serve_card(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: Led2MqttConfigEntry) -> bool:
    """Follow one bridge. It need not be online: its arrival is a message like any other."""
    await async_register_card(hass)
    if not await mqtt.async_wait_for_mqtt_client(hass):
        raise ConfigEntryNotReady(translation_domain=DOMAIN, translation_key="mqtt_unavailable")

    bridge = Bridge(hass, entry.data[CONF_BASE_TOPIC], entry.data[CONF_BRIDGE_ID])
    indicators = IndicatorRunner(hass, entry, bridge, await instance_id.async_get(hass))
    entry.runtime_data = Runtime(bridge, indicators)
    bridge.on_other_response = ResponseLog(hass, bridge).async_report

    changed = partial(async_dispatcher_send, hass, SIGNAL_CHANGED)
    entry.async_on_unload(await bridge.async_follow())
    entry.async_on_unload(bridge.listeners.async_add(changed))
    entry.async_on_unload(entry.async_on_state_change(changed))
    entry.async_on_unload(IssueReporter(hass, bridge, indicators).async_start())
    entry.async_on_unload(entry.add_update_listener(_async_entry_updated))
    indicators.async_start()
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    return True


async def _async_entry_updated(hass: HomeAssistant, entry: Led2MqttConfigEntry) -> None:
    """Reload only for a new topic: editing one indicator must not interrupt the others."""
    if entry.data[CONF_BASE_TOPIC] != entry.runtime_data.bridge.base_topic:
        hass.config_entries.async_schedule_reload(entry.entry_id)
    else:
        entry.runtime_data.indicators.async_load()
        async_dispatcher_send(hass, SIGNAL_CHANGED)


async def async_unload_entry(hass: HomeAssistant, entry: Led2MqttConfigEntry) -> bool:
    await entry.runtime_data.indicators.async_stop()
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: Led2MqttConfigEntry) -> None:
    if not hass.config_entries.async_entries(DOMAIN, include_ignore=False):
        await async_unregister_card(hass)
