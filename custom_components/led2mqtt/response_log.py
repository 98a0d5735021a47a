"""Shows the user what a bridge says of requests that nobody waits for.

The MQTT integration publishes a `light.turn_on` and hears no answer, so this is the only place in
Home Assistant where its refusal can appear.
"""

from typing import Final

from homeassistant.const import EVENT_LOGBOOK_ENTRY
from homeassistant.core import HomeAssistant, callback
from homeassistant.util.dt import utcnow

from .bridge import Bridge
from .const import DOMAIN, LOGGER
from .entities import async_entities
from .payloads import Payload

# Any client of the broker can cause refusals, and must not fill the log or the database.
MOST_A_MINUTE: Final = 20


class ResponseLog:
    def __init__(self, hass: HomeAssistant, bridge: Bridge) -> None:
        self._hass = hass
        self._bridge = bridge
        self._minute_end = 0.0
        self._count = 0

    @callback
    def async_report(self, response: Payload) -> None:
        messages = [f"took a request with a warning: {text}" for text in response["warnings"]]
        # Whoever gave a transaction is told of the refusal.
        if response["status"] != "ok" and response.get("transaction") is None:
            messages.append(f"refused a request: {response.get('error')}")
        for message in messages:
            if self._has_room():
                self._write(str(response.get("topic")), message)

    def _has_room(self) -> bool:
        if (now := utcnow().timestamp()) >= self._minute_end:
            self._minute_end, self._count = now + 60, 0
        self._count += 1
        if self._count == MOST_A_MINUTE + 1:
            LOGGER.warning("Bridge %s has more to say this minute; see its log", self._bridge.id)
        return self._count <= MOST_A_MINUTE

    def _write(self, topic: str, message: str) -> None:
        entity_id = self._entity_id(topic)
        LOGGER.warning("%s: bridge %s %s", entity_id or topic, self._bridge.id, message)
        if entity_id:
            entry = {"name": DOMAIN, "domain": DOMAIN, "entity_id": entity_id, "message": message}
            self._hass.bus.async_fire(EVENT_LOGBOOK_ENTRY, entry)

    def _entity_id(self, topic: str) -> str | None:
        for light_id, entity in async_entities(self._hass, self._bridge).items():
            if topic.startswith(f"{self._bridge.prefix}light/{light_id}/"):
                return entity.entity_id
        return None
