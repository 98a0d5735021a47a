"""A bridge's diagnostics. Its topics hold no credentials, so nothing is redacted."""

import asyncio
from dataclasses import asdict
from typing import Any, Final

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError

from .bridge import Bridge
from .runtime import Led2MqttConfigEntry

# In every answer. The other keys depend on the kind of chip.
_ENVELOPE: Final = ("status", "topic", "error", "transaction", "warnings")


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: Led2MqttConfigEntry
) -> dict[str, Any]:
    bridge, runner = entry.runtime_data.bridge, entry.runtime_data.indicators
    chip_ids = list(bridge.info.chips)
    chips = await asyncio.gather(*(_async_chip(bridge, chip_id) for chip_id in chip_ids))
    return {
        "entry": dict(entry.data),
        "online": bridge.online,
        "info": asdict(bridge.info),
        "health": bridge.health,
        "dimmer": bridge.dimmer,
        "chips": dict(zip(chip_ids, chips, strict=True)),
        "lights": bridge.light_states,
        "indicators": [
            {
                **indicator.subentry.data,
                "title": indicator.subentry.title,
                "alert_id": indicator.alert_id,
                "active": indicator.is_active(hass),
                "refusal": runner.refusals.get(indicator.id),
            }
            for indicator in runner.indicators
        ],
    }


async def _async_chip(bridge: Bridge, chip_id: str) -> dict[str, Any]:
    chip = {
        "availability": bridge.chip_availability.get(chip_id),
        **bridge.chip_status.get(chip_id, {}),
    }
    try:
        answer = await bridge.async_request(f"chip/{chip_id}/get", {})
    except HomeAssistantError as error:
        return {**chip, "registers": None, "registers_error": str(error)}
    return chip | {key: value for key, value in answer.items() if key not in _ENVELOPE}
