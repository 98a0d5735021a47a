"""What a loaded config entry holds."""

from dataclasses import dataclass

from homeassistant.config_entries import ConfigEntry

from .bridge import Bridge
from .indicator_runner import IndicatorRunner


@dataclass(frozen=True, slots=True)
class Runtime:
    bridge: Bridge
    indicators: IndicatorRunner


type Led2MqttConfigEntry = ConfigEntry[Runtime]
