"""Drives the custom integration through the API that the frontend uses."""

from contextlib import contextmanager

from tests.rigs.homeassistant import HomeAssistantError
from tests.rigs.wait import wait_until

ENTRIES = "/api/config/config_entries"


@contextmanager
def set_up(hass, bridge_id):
    """Accept the bridge's discovery flow. Yields the entry's id, and removes it afterwards."""

    def discovered():
        flows = hass.ws("config_entries/flow/progress")
        return [flow for flow in flows if flow["context"].get("unique_id") == bridge_id]

    [flow] = wait_until(discovered, f"the discovery of {bridge_id}")
    assert (flow["handler"], flow["step_id"]) == ("led2mqtt", "confirm")
    entry_id = hass.rest(f"{ENTRIES}/flow/{flow['flow_id']}", {})["result"]["entry_id"]
    try:
        wait_until(lambda: _sees_its_bridge(hass, entry_id), "the integration to see the bridge")
        yield entry_id
    finally:
        hass.rest(f"{ENTRIES}/entry/{entry_id}", method="DELETE")


def _sees_its_bridge(hass, entry_id):
    try:
        report = hass.rest(f"/api/diagnostics/config_entry/{entry_id}")["data"]
    except HomeAssistantError:  # diagnostics load a moment after their integration
        return False
    return report["online"] and report["info"]["lights"]


def add_indicator(hass, entry_id, *steps):
    """Answer the indicator's forms with these fields. Returns the subentry's id."""
    flow = hass.rest(f"{ENTRIES}/subentries/flow", {"handler": [entry_id, "indicator"]})
    for fields in steps:
        result = hass.rest(f"{ENTRIES}/subentries/flow/{flow['flow_id']}", fields)
    assert result["type"] == "create_entry", result
    return hass.ws("config_entries/subentries/list", entry_id=entry_id)[-1]["subentry_id"]


def show_cards(hass, *cards):
    """Put cards on a dashboard of their own, and return its path."""
    path = "led2mqtt-test"
    if all(each["url_path"] != path for each in hass.ws("lovelace/dashboards/list")):
        hass.ws("lovelace/dashboards/create", url_path=path, title="LEDs")
    cards = [{"type": "custom:led2mqtt-card", **card} for card in cards]
    hass.ws("lovelace/config/save", url_path=path, config={"views": [{"cards": cards}]})
    return f"/{path}/0"
