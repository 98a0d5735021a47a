"""Keeps a bridge's alerts in step with its indicators.

- An active indicator is raised once in each of the bridge's generations. So one that a person
  dismisses stays away until it next becomes active, or something restarts.
- An alert with this Home Assistant's prefix that belongs to no active indicator is cleared. That
  covers whatever ended, changed or was deleted while either side was away.
"""

import asyncio
from contextlib import suppress
from typing import Final

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_ENTITY_ID
from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import (
    async_call_later,
    async_track_entity_registry_updated_event,
    async_track_state_change_event,
)
from homeassistant.helpers.start import async_at_started

from .bridge import Bridge, Refused
from .const import LOGGER, SUBENTRY_INDICATOR
from .indicator import Indicator, alert_prefix

RETRY_SECONDS: Final = 10


class IndicatorRunner:
    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, bridge: Bridge, instance_id: str
    ) -> None:
        self._hass = hass
        self._entry = entry
        self._bridge = bridge
        self._prefix = alert_prefix(instance_id)
        self._running = False
        self._outdated = False
        self._task: asyncio.Task[None] | None = None
        self._cancel_retry: CALLBACK_TYPE | None = None
        self._trackers: list[CALLBACK_TYPE] = []
        self._generation = 0
        # Alert ids. A request that got no answer leaves its alert among the first only.
        self._maybe_raised: set[str] = set()
        self._raised: set[str] = set()
        self.indicators: list[Indicator] = []
        # The bridge's reason, by alert id.
        self.refusals: dict[str, str] = {}
        self.on_refusals_changed: CALLBACK_TYPE = lambda: None

    @callback
    def async_start(self) -> None:
        """Act only once Home Assistant has started: before, entities lack their true states."""

        @callback
        def started(_hass: HomeAssistant) -> None:
            self._running = True
            self._schedule()

        self.async_load()
        self._entry.async_on_unload(self._bridge.async_add_listener(self._schedule))
        self._entry.async_on_unload(async_at_started(self._hass, started))

    @callback
    def async_load(self) -> None:
        """Take the indicators from the entry's subentries."""
        self.indicators = [
            Indicator.from_subentry(subentry, self._prefix)
            for subentry in self._entry.subentries.values()
            if subentry.subentry_type == SUBENTRY_INDICATOR
        ]
        alert_ids = {indicator.alert_id for indicator in self.indicators}
        self.refusals = {key: why for key, why in self.refusals.items() if key in alert_ids}
        self.on_refusals_changed()
        self._untrack()
        entity_ids = {indicator.entity_id for indicator in self.indicators}
        self._trackers = [
            async_track_state_change_event(self._hass, entity_ids, self._schedule),
            async_track_entity_registry_updated_event(self._hass, entity_ids, self._follow_rename),
        ]
        self._schedule()

    async def async_stop(self) -> None:
        """Clear the alerts too, since nothing would be left to end them."""
        self._running = False
        self._untrack()
        if self._task:
            self._task.cancel()
        if self._cancel_retry:
            self._cancel_retry()
        with suppress(HomeAssistantError):
            for alert_id in self._shown():
                await self._bridge.async_send("bridge/alert", {"id": alert_id, "clear": True})

    def _untrack(self) -> None:
        while self._trackers:
            self._trackers.pop()()

    @callback
    def _follow_rename(self, event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        if event.data["action"] != "update":
            return
        for indicator in self.indicators:
            if indicator.entity_id == event.data.get("old_entity_id"):
                data = {**indicator.subentry.data, CONF_ENTITY_ID: event.data["entity_id"]}
                self._hass.config_entries.async_update_subentry(
                    self._entry, indicator.subentry, data=data
                )

    @callback
    def _schedule(self, _cause: object = None) -> None:
        self._outdated = True
        if self._running and self._bridge.ready and (not self._task or self._task.done()):
            self._task = self._entry.async_create_background_task(
                self._hass, self._async_run(), "led2mqtt indicators", eager_start=False
            )

    async def _async_run(self) -> None:
        """One pass at a time, so that a clear cannot overtake the alert that it ends."""
        if self._cancel_retry:
            self._cancel_retry()
        while self._outdated and self._bridge.ready:
            self._outdated = False
            try:
                await self._async_reconcile()
            except HomeAssistantError as error:
                LOGGER.debug("Indicators of bridge %s must wait: %s", self._bridge.id, error)
                if not self._outdated:
                    self._cancel_retry = async_call_later(self._hass, RETRY_SECONDS, self._schedule)

    async def _async_reconcile(self) -> None:
        if self._generation != self._bridge.generation:
            self._generation = self._bridge.generation
            self._raised.clear()
            self.refusals.clear()
            self.on_refusals_changed()
        active = {each.alert_id: each for each in self.indicators if each.is_active(self._hass)}
        for alert_id in self._shown() - active.keys():
            self._raised.discard(alert_id)
            await self._bridge.async_request("bridge/alert", {"id": alert_id, "clear": True})
            self._maybe_raised.discard(alert_id)
        for alert_id, indicator in active.items():
            if alert_id not in self._raised:
                self._maybe_raised.add(alert_id)
                await self._async_raise(indicator)
                self._raised.add(alert_id)

    async def _async_raise(self, indicator: Indicator) -> None:
        """A light that refuses does not keep the alert from the others."""
        for light_id in self._bridge.info.without_members(indicator.lights):
            try:
                await self._bridge.async_request(f"light/{light_id}/alert", indicator.alert)
            except Refused as refusal:
                self.refusals[indicator.alert_id] = refusal.reason
                self.on_refusals_changed()

    def _shown(self) -> set[str]:
        """The ids of this Home Assistant's indicator alerts that the bridge has, or may have."""
        return self._maybe_raised | {
            alert["id"]
            for light_id, state in self._bridge.light_states.items()
            if light_id in self._bridge.info.lights
            for alert in state["alerts"]
            if alert["id"].startswith(self._prefix)
        }
