"""Names shared across the integration. Those of stored keys must never change."""

import logging
from typing import Final

from homeassistant.util.signal_type import SignalType

DOMAIN: Final = "led2mqtt"
LOGGER: Final = logging.getLogger(__package__)

CONF_BASE_TOPIC: Final = "base_topic"
CONF_BRIDGE_ID: Final = "bridge_id"
DEFAULT_BASE_TOPIC: Final = "led2mqtt"
DEFAULT_BRIDGE_ID: Final = "main"

SUBENTRY_INDICATOR: Final = "indicator"
CONF_ALERT: Final = "alert"
CONF_MUTED: Final = "muted"
CONF_STATES: Final = "states"

# Something that the card shows may have changed, on any bridge.
SIGNAL_CHANGED: Final[SignalType[()]] = SignalType(f"{DOMAIN}_changed")
