"""What release 0.1.0 (commit b71d13d) left behind opens and works.

stored-version-1.json was recorded from that commit, after its forms had made three indicators:
the entry as stored, the entities' ids, and the requests that raised the alerts. Never edit it;
add the next version beside it.
"""

import json
from pathlib import Path

import pytest
from homeassistant.helpers.json import json_dumps
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.integration.steps import (
    BATTERY,
    DOMAIN,
    GARAGE,
    answer,
    entity_of,
    issues,
    set_state,
    suggestions,
)

STORED = json.loads(Path(__file__).with_name("stored-version-1.json").read_text())
ACTIVE = {GARAGE: "on", BATTERY: "12", "sensor.parcels": "3"}


def looks(network):
    """The alerts of each light, but for their ids."""
    return {
        light: [{**alert, "id": None} for alert in network.alerts(light)]
        for light in ("door", "mail", "status")
    }


@pytest.fixture
async def upgrade(hass, hass_storage, network):
    """The bridge holds the release's alerts. Call this to set its entry up."""
    hass.data.pop("core.uuid", None)
    hass_storage["core.uuid"] = {"version": 1, "data": {"uuid": STORED["instance_id"]}}
    await network.start()
    for topic, payload in STORED["requests"]:
        await network.send(topic, payload)
    for entity_id, state in ACTIVE.items():
        hass.states.async_set(entity_id, state)

    async def set_up():
        stored = STORED["entry"]
        keys = ("entry_id", "data", "title", "unique_id", "version", "minor_version", "source")
        entry = MockConfigEntry(
            domain=DOMAIN,
            subentries_data=stored["subentries"],
            **{key: stored[key] for key in keys},
        )
        entry.add_to_hass(hass)
        assert await hass.config_entries.async_setup(entry.entry_id)
        await network.settle()
        return entry

    return set_up


async def test_the_same_alerts_show_once_and_still_end(hass, network, upgrade, entity_registry):
    before = looks(network)
    assert all(before.values())
    entry = await upgrade()

    assert looks(network) == before
    assert issues(hass) == {}
    assert json.loads(json_dumps(entry.as_dict()))["subentries"] == STORED["entry"]["subentries"]
    entities = {each.unique_id: each.entity_id for each in entity_registry.entities.values()}
    assert STORED["entities"].items() <= entities.items()
    for subentry in entry.subentries.values():
        assert hass.states.is_state(entity_of(hass, subentry, "showing"), "on")

    for entity_id in ACTIVE:
        await set_state(hass, network, "50", entity_id)
    assert not any(looks(network).values())


async def test_an_alert_that_ended_during_the_upgrade_is_cleared(hass, network, upgrade):
    hass.states.async_set(BATTERY, "80")
    await upgrade()
    assert network.alerts("status") == []


async def test_accepting_each_form_changes_nothing(hass, upgrade):
    entry = await upgrade()
    for stored in STORED["entry"]["subentries"]:
        step = await entry.start_subentry_reconfigure_flow(hass, stored["subentry_id"])
        kind = {"next_step_id": "states" if "states" in stored["data"] else "limits"}
        while step["type"] != "abort":
            step = await answer(
                hass, step, **(kind if step["type"] == "menu" else suggestions(step))
            )
        assert step["reason"] == "reconfigure_successful"
        assert entry.subentries[stored["subentry_id"]].as_dict() == stored
