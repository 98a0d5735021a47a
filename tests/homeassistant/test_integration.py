"""The custom integration in a whole Home Assistant."""

import pytest

from tests.homeassistant.home import FULL_SCALE_MA
from tests.homeassistant.integration import ENTRIES, add_indicator, set_up, show_cards
from tests.rigs.homeassistant import HomeAssistantError
from tests.rigs.wait import wait_equal

KEYS_MA = FULL_SCALE_MA["keys"]


def repairs(hass):
    issues = hass.ws("repairs/list_issues")["issues"]
    return [issue["translation_key"] for issue in issues if issue["domain"] == "led2mqtt"]


def test_a_discovered_bridge_takes_alerts_and_reports_faults(hass, home):
    home.start(options={"panel": {"check_interval": 0.2}})
    with set_up(hass, home.id):
        assert hass.ws("get_services")["led2mqtt"]["alert"]["target"]["entity"]
        hass.call("led2mqtt.alert", home.entity("keys_uled1"), id="bell")
        home.wait_lit(keys_uled1=KEYS_MA)
        hass.call("led2mqtt.clear_alert", home.entity("keys_uled1"), id="bell")
        home.wait_lit()

        home.turn_on("panel_d1")
        home.chips["panel"].set_fault("overtemperature", True)
        wait_equal(lambda: repairs(hass), ["overtemperature"])
        home.chips["panel"].set_fault("overtemperature", False)
        wait_equal(lambda: repairs(hass), [])


def test_a_light_group_takes_alerts_and_an_indicator_has_entities(hass, home):
    home.start()
    flow = hass.rest(f"{ENTRIES}/flow", {"handler": "group"})
    members = [home.entity("keys_uled1"), home.entity("keys_uled2")]
    for fields in ({"next_step_id": "light"}, {"name": home.id, "entities": members}):
        result = hass.rest(f"{ENTRIES}/flow/{flow['flow_id']}", fields)
    group_id = result["result"]["entry_id"]
    group = hass.entity_id(group_id)
    with set_up(hass, home.id) as entry_id:
        hass.call("led2mqtt.alert", group)
        home.wait_lit(keys_uled1=KEYS_MA, keys_uled2=KEYS_MA)
        hass.call("led2mqtt.clear_alert", group)
        home.wait_lit()

        steps = {"entity_id": group}, {"states": ["off"]}, {"lights": [home.entity("keys_uled3")]}
        indicator = add_indicator(hass, entry_id, *steps)
        showing, mute, test = (
            hass.entity_id(f"{indicator}_{x}") for x in ("showing", "mute", "test")
        )
        hass.wait_state(showing, "on")
        hass.call("switch.turn_on", mute)
        hass.wait_state(showing, "off")
        home.wait_lit()
        hass.call("button.press", test)
        home.wait_lit(keys_uled3=KEYS_MA)
    hass.rest(f"{ENTRIES}/entry/{group_id}", method="DELETE")


def test_failures_reach_the_caller_and_the_trace(hass, start_bridge, bridge_id):
    def errors_in_traces():
        traces = hass.ws("trace/list", domain="automation", item_id=bridge_id)
        return [trace["error"] for trace in traces if "error" in trace]

    bridge = start_bridge({"id": bridge_id, "chips": {"lcd": {"type": "adp8866", "bus": "sim0"}}})
    light = hass.entity_id(f"led2mqtt_{bridge_id}_lcd_d1")
    automation = {
        "triggers": [],
        "actions": [{"action": "led2mqtt.alert", "target": {"entity_id": light}}],
    }
    hass.rest(f"/api/config/automation/config/{bridge_id}", automation)
    with set_up(hass, bridge_id):
        with pytest.raises(HomeAssistantError, match=r"refused: effect: .*disco"):
            hass.call("led2mqtt.alert", light, effect="disco")

        bridge.kill()
        hass.wait_state(light, "unavailable")
        hass.call("automation.trigger", hass.entity_id(bridge_id))
        wait_equal(errors_in_traces, [f"The bridge {bridge_id} is offline"])


def test_an_indicator_and_an_open_card_come_through_restarts(hass, home, mqtt, page):
    def clear_behind_its_back():
        mqtt.request(home.bridge.topic("bridge/alert"), {"clear": True})
        home.wait_lit()

    home.start()
    helper = "input_boolean." + hass.ws("input_boolean/create", name=f"garage_{home.id}")["id"]
    with set_up(hass, home.id) as entry_id:
        steps = {"entity_id": helper}, {"states": ["on"]}, {"lights": [home.entity("keys_uled2")]}
        subentry_id = add_indicator(hass, entry_id, *steps)
        hass.call("input_boolean.turn_on", helper)
        home.wait_lit(keys_uled2=KEYS_MA)

        clear_behind_its_back()
        home.bridge.stop()
        home.bridge.start()
        home.wait_lit(keys_uled2=KEYS_MA)

        listed = page.get_by_role("list", name="Active alerts")
        page.goto(show_cards(hass, {"bridge": home.id}))
        listed.get_by_text(f"garage_{home.id}").wait_for()

        hass.stop()
        listed.wait_for(state="hidden")
        home.wait_lit(keys_uled2=KEYS_MA)
        clear_behind_its_back()
        hass.start()
        home.wait_lit(keys_uled2=KEYS_MA)
        listed.get_by_text(f"garage_{home.id}").wait_for()

        hass.call("input_boolean.turn_off", helper)
        home.wait_lit()
        hass.call("input_boolean.turn_on", helper)
        home.wait_lit(keys_uled2=KEYS_MA)
        hass.ws("config_entries/subentries/delete", entry_id=entry_id, subentry_id=subentry_id)
        home.wait_lit()
