"""The manual and the actions' descriptions say what is so."""

import json
import re
from pathlib import Path

import yaml
from homeassistant.setup import async_setup_component

from custom_components.led2mqtt.alert import ALERT_FIELDS
from tests.integration.network import STATUS
from tests.integration.steps import DOMAIN, set_state

CHECKOUT = Path(__file__).resolve().parents[2]
FOLDER = CHECKOUT / "custom_components" / DOMAIN
MANUAL = (CHECKOUT / "docs/home-assistant.md").read_text()
AUTOMATION, SEQUENCE, *_ = map(yaml.safe_load, re.findall(r"```yaml\n(.*?)```", MANUAL, re.S))
STRINGS = json.loads((FOLDER / "translations/en.json").read_text())


async def test_the_manuals_automation_works(hass, network, entry):
    hass.states.async_set("binary_sensor.doorbell", "off")
    assert await async_setup_component(hass, "automation", {"automation": [AUTOMATION]})
    await set_state(hass, network, "on", "binary_sensor.doorbell")
    assert network.lit().keys() == {"d8", "d9"}
    await network.advance(10.1)
    assert network.lit() == {}


async def test_the_manuals_actions_work(hass, network, entry, area_registry, entity_registry):
    entity_registry.async_update_entity(STATUS, area_id=area_registry.async_create("Hall").id)
    for step, expected in zip(SEQUENCE, (["parcel"], []), strict=True):
        action = step["action"].split(".")
        await hass.services.async_call(*action, step["data"], True, target=step["target"])
        assert [alert["id"] for alert in network.alerts("status")] == expected


def test_the_brightness_sliders_start_at_full():
    fields = yaml.safe_load((FOLDER / "services.yaml").read_text())["alert"]["fields"]
    for slider in (fields["brightness_pct"], fields["more"]["fields"]["brightness"]):
        ends = slider["selector"]["number"]
        assert (ends["min"], slider["default"]) == (1, ends["max"])


async def test_every_field_is_described(network, entry):
    described = yaml.safe_load((FOLDER / "services.yaml").read_text())["alert"]["fields"]
    described = {**described, **described["more"]["fields"]}
    fields = {str(key) for key in ALERT_FIELDS}
    assert described.keys() - {"more"} == STRINGS["services"]["alert"]["fields"].keys() == fields
    assert {field for field in fields if f"`{field}`" not in MANUAL} == set()

    built_in = network.bridges["main"].retained("bridge/info")["effects"].keys() - {"sos"}
    offered = set(described["effect"]["selector"]["select"]["options"])
    assert offered == STRINGS["selector"]["effect"]["options"].keys() == {"steady", *built_in}
