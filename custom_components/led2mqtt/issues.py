"""Raises a repair issue for as long as its cause lasts."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Final

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.event import async_call_later

from .bridge import Bridge
from .const import DOMAIN
from .indicator_runner import IndicatorRunner
from .payloads import INTERFACE

# The bridge retries a silent chip by itself; a short outage needs nobody.
OFFLINE_SECONDS: Final = 60
FAULTS: Final = ("short_circuit", "overtemperature", "overvoltage")


@dataclass(frozen=True, slots=True)
class _Issue:
    translation_key: str
    subject: str
    placeholders: dict[str, str]


class IssueReporter:
    def __init__(self, hass: HomeAssistant, bridge: Bridge, indicators: IndicatorRunner) -> None:
        self._hass = hass
        self._bridge = bridge
        self._indicators = indicators
        self._raised: dict[str, _Issue] = {}
        self._offline_timers: dict[str, CALLBACK_TYPE] = {}
        self._long_offline: set[str] = set()

    @callback
    def async_start(self) -> CALLBACK_TYPE:
        """Report until the returned function is called, which withdraws every issue."""
        remove_listener = self._bridge.async_add_listener(self._update)
        self._indicators.on_refusals_changed = self._update

        @callback
        def stop() -> None:
            remove_listener()
            self._time_offline_chips(set())
            self._report({})

        return stop

    @callback
    def _update(self) -> None:
        bridge = self._bridge
        chips = bridge.info.chips if bridge.online else {}
        self._time_offline_chips(
            {chip_id for chip_id in chips if bridge.chip_availability.get(chip_id) == "offline"}
        )
        self._report(
            {f"{bridge.id}/{each.translation_key}/{each.subject}": each for each in self._issues()}
        )

    def _issues(self) -> Iterator[_Issue]:
        bridge, info = self._bridge, self._bridge.info
        if not info.supported:
            versions = {"version": info.version, "interface": str(info.interface)}
            yield _Issue("unknown_interface", "bridge", {**versions, "known": str(INTERFACE)})
        # An offline bridge's retained topics say nothing about the present.
        if not bridge.online:
            return
        for chip_id, chip in info.chips.items():
            status = bridge.chip_status.get(chip_id, {})
            where = {"chip": chip["name"]} | {key: chip[key] for key in ("model", "bus", "address")}
            if chip_id in self._long_offline:
                yield _Issue("chip_offline", chip_id, {**where, "error": status.get("error") or ""})
            for fault in FAULTS:
                if fault in status.get("faults", ()):
                    yield _Issue(fault, chip_id, where)
        for indicator in self._indicators.indicators:
            if reason := self._indicators.refusals.get(indicator.alert_id):
                details = {"indicator": indicator.subentry.title, "reason": reason}
                yield _Issue("indicator_refused", indicator.subentry.subentry_id, details)

    def _time_offline_chips(self, offline: set[str]) -> None:
        self._long_offline &= offline
        for chip_id in self._offline_timers.keys() - offline:
            self._offline_timers.pop(chip_id)()
        for chip_id in offline - self._offline_timers.keys():
            expired = partial(self._stayed_offline, chip_id)
            self._offline_timers[chip_id] = async_call_later(self._hass, OFFLINE_SECONDS, expired)

    @callback
    def _stayed_offline(self, chip_id: str, _now: object) -> None:
        self._long_offline.add(chip_id)
        self._update()

    def _report(self, issues: dict[str, _Issue]) -> None:
        for issue_id in self._raised.keys() - issues.keys():
            ir.async_delete_issue(self._hass, DOMAIN, issue_id)
        for issue_id, issue in issues.items():
            if self._raised.get(issue_id) != issue:
                ir.async_create_issue(
                    self._hass,
                    DOMAIN,
                    issue_id,
                    is_fixable=False,
                    severity=ir.IssueSeverity.ERROR,
                    translation_key=issue.translation_key,
                    translation_placeholders={"bridge": self._bridge.id, **issue.placeholders},
                )
        self._raised = issues
