"""Keeps a bridge's alerts and bars in step with its indicators.

- An active indicator is raised once in each of the bridge's generations. So one that a person
  dismisses stays away until it next becomes active, or something restarts.
- An alert with this Home Assistant's mark is cleared from each light where no active indicator
  wants it. That covers whatever ended, changed or was deleted while either side was away.
- A bar is sent its level when that changes, and in each generation. One that has lost its
  indicator is emptied.
"""

import asyncio
from contextlib import suppress
from typing import Final

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_ENTITY_ID
from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import (
    async_call_later,
    async_track_entity_registry_updated_event,
    async_track_state_change_event,
)
from homeassistant.helpers.start import async_at_started

from .bridge import Bridge
from .const import DOMAIN, LOGGER
from .errors import Refused
from .indicator import Indicator, Mark, load_indicators
from .listeners import Listeners
from .payloads import Payload

RETRY_SECONDS: Final = 10


class IndicatorRunner:
    def __init__(
        self, hass: HomeAssistant, entry: ConfigEntry, bridge: Bridge, instance_id: str
    ) -> None:
        self._hass = hass
        self._entry = entry
        self._bridge = bridge
        self._mark = Mark(instance_id)
        self._outdated = False
        self._task: asyncio.Task[None] | None = None
        self._cancel_retry: CALLBACK_TYPE | None = None
        self._trackers: list[CALLBACK_TYPE] = []
        self._generation = 0
        # By alert id. A request that got no answer leaves its alert among the first only.
        self._maybe_raised: set[str] = set()
        self._raised: dict[str, object] = {}
        # The same for bars, by light id.
        self._maybe_filled: set[str] = set()
        self._levels: dict[str, float] = {}
        self.running = False
        self.indicators: list[Indicator] = []
        # The bridge's reason, by the indicator's id.
        self.refusals: dict[str, str] = {}
        # Hear of changes to the bridge, the indicators, their entities and the refusals.
        self.listeners = Listeners()

    @callback
    def async_start(self) -> None:
        """Act only once Home Assistant has started: before, entities lack their true states."""

        @callback
        def started(_hass: HomeAssistant) -> None:
            self.running = True
            self._schedule()

        self.async_load()
        self._entry.async_on_unload(self._bridge.listeners.async_add(self._schedule))
        self._entry.async_on_unload(async_at_started(self._hass, started))

    @callback
    def async_load(self) -> None:
        """Take the indicators from the entry's subentries."""
        looks = {each.id: each.look for each in self.indicators}
        self.indicators = load_indicators(self._entry.subentries.values(), self._mark)
        unchanged = {each.id for each in self.indicators if each.look == looks.get(each.id)}
        self.refusals = {key: why for key, why in self.refusals.items() if key in unchanged}
        self._rename_devices()
        self._untrack()
        entity_ids = {indicator.entity_id for indicator in self.indicators}
        self._trackers = [
            async_track_state_change_event(self._hass, entity_ids, self._schedule),
            async_track_entity_registry_updated_event(self._hass, entity_ids, self._follow_rename),
        ]
        self._schedule()

    async def async_stop(self) -> None:
        """Clear the alerts and bars too, since nothing would be left to end them."""
        self.running = False
        self._untrack()
        if self._task:
            self._task.cancel()
        if self._cancel_retry:
            self._cancel_retry()
        with suppress(HomeAssistantError):
            for alert_id in self._shown():
                await self._bridge.async_send("bridge/alert", {"id": alert_id, "clear": True})
            for bar in list(self._maybe_filled):
                await self._bridge.async_send(f"light/{bar}/set", {"level": 0})

    def _rename_devices(self) -> None:
        devices = dr.async_get(self._hass)
        for each in self.indicators:
            identifier = (DOMAIN, each.id)
            if device := devices.async_get_device_by_identifier(identifier, self._entry.entry_id):
                devices.async_update_device(device.id, name=each.subentry.title)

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
        self.listeners.async_notify()
        if self.running and self._bridge.ready and (not self._task or self._task.done()):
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
            self._levels.clear()
            self.refusals.clear()
            self.listeners.async_notify()
        await self._async_reconcile_alerts()
        await self._async_reconcile_bars()

    async def _async_reconcile_alerts(self) -> None:
        bridge = self._bridge
        active = {
            each.alert_id: each
            for each in self.indicators
            if not each.is_bar and each.is_active(self._hass)
        }
        for alert_id in self._shown() - active.keys():
            self._raised.pop(alert_id, None)
            await bridge.async_request("bridge/alert", {"id": alert_id, "clear": True})
            self._maybe_raised.discard(alert_id)
        for alert_id, indicator in active.items():
            if self._raised.get(alert_id) != indicator.look:
                self._maybe_raised.add(alert_id)
                self._raised.pop(alert_id, None)
                await self._async_show(indicator, "alert", indicator.alert)
                self._raised[alert_id] = indicator.look
            wanted = {*indicator.lights, *bridge.info.members(indicator.lights)}
            for light in bridge.alerts().get(alert_id, set()) - wanted:
                await bridge.async_request(f"light/{light}/alert", {"id": alert_id, "clear": True})

    async def _async_reconcile_bars(self) -> None:
        """Of several indicators on one bar, the fullest shows."""
        bars = [each for each in self.indicators if each.is_bar]
        fullest = {x.lights[0]: x for x in sorted(bars, key=lambda x: x.level(self._hass))}
        for bar in self._maybe_filled - fullest.keys():
            self._levels.pop(bar, None)
            with suppress(Refused):  # it has left the bridge
                await self._bridge.async_request(f"light/{bar}/set", {"level": 0})
            self._maybe_filled.discard(bar)
        for bar, indicator in fullest.items():
            if self._levels.get(bar) != (level := indicator.level(self._hass)):
                self._maybe_filled.add(bar)
                self._levels.pop(bar, None)
                await self._async_show(indicator, "set", {"level": level})
                self._levels[bar] = level

    async def _async_show(self, indicator: Indicator, topic: str, payload: Payload) -> None:
        """A light that refuses does not keep the request from the others."""
        reason = None
        for light_id in self._bridge.info.without_members(indicator.lights):
            try:
                await self._bridge.async_request(f"light/{light_id}/{topic}", payload)
            except Refused as refusal:
                reason = refusal.reason
        if reason is None:
            self.refusals.pop(indicator.id, None)
        else:
            self.refusals[indicator.id] = reason
        self.listeners.async_notify()

    def _shown(self) -> set[str]:
        """The ids of this Home Assistant's indicator alerts that the bridge has, or may have."""
        return self._maybe_raised | set(filter(self._mark.is_on, self._bridge.alerts()))
