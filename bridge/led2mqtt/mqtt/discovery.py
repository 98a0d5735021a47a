"""Home Assistant's device discovery. Users' names appear only as `name`, never in a template."""

import re
from collections.abc import Iterator

from led2mqtt import __version__
from led2mqtt.config.model import ChipConfig, Config, LightConfig
from led2mqtt.lights.fixture import ColorMode
from led2mqtt.mqtt.state import Payload, platform
from led2mqtt.mqtt.topics import Topics

_ATTRIBUTES = (
    "{{ {'rendered_by': value_json.get('rendered_by'),"
    " 'alerts': value_json.alerts | map(attribute='id') | list} | tojson }}"
)


def devices(config: Config, topics: Topics) -> Iterator[tuple[str, Payload]]:
    """Each device's topic and payload; the bridge's first, since the chips refer to it."""
    builder = _Builder(config, topics)
    yield topics.discovery("bridge"), builder.bridge()
    lights: dict[str, list[LightConfig]] = {id: [] for id in config.chips}
    for light in config.lights.values():
        lights[light.chip].append(light)
    for id, chip in config.chips.items():
        yield topics.discovery(f"chip_{id}"), builder.chip(chip, lights[id])


class _Builder:
    def __init__(self, config: Config, topics: Topics) -> None:
        self._config = config
        self._topics = topics

    def bridge(self) -> Payload:
        topics = self._topics
        components = {
            "dimmer": self._entity("number", "dimmer", "Dimmer")
            | {
                "command_topic": f"{topics.dimmer}/set",
                "state_topic": topics.dimmer,
                "min": 1,
                "max": 100,
                "unit_of_measurement": "%",
                "mode": "slider",
                "icon": "mdi:brightness-percent",
            },
            "clear_alerts": self._entity("button", "clear_alerts", "Clear alerts")
            | {
                "command_topic": topics.alert,
                "payload_press": '{"clear": true}',
                "icon": "mdi:bell-cancel",
            },
        }
        for id, group in self._config.groups.items():
            members = [topics.unique_id(member) for member in group.members]
            light = self._light(id, group.name, group.mode, group=True)
            components[f"light_{id}"] = light | {"group": members}
        device = {
            "identifiers": [topics.node],
            "name": f"led2mqtt {self._config.id}",
            "manufacturer": "led2mqtt",
            "model": "Bridge",
            "sw_version": __version__,
        }
        return _device(device, components, [topics.state])

    def chip(self, chip: ChipConfig, lights: list[LightConfig]) -> Payload:
        topics, driver = self._topics, chip.driver
        status = {"state_topic": topics.chip(chip.id), "entity_category": "diagnostic"}
        components = {
            f"{platform(each.fixture.mode)}_{each.id}": self._light(
                each.id, each.name, each.fixture.mode, group=False
            )
            for each in lights
        }
        components["identify"] = self._entity("button", f"{chip.id}_identify", "Identify") | {
            "command_topic": f"{topics.chip(chip.id)}/identify",
            "device_class": "identify",
            "entity_category": "diagnostic",
        }
        components["current"] = self._entity(
            "sensor", f"{chip.id}_current", "Estimated current"
        ) | {
            **status,
            "value_template": "{{ value_json.current_ma }}",
            "device_class": "current",
            "state_class": "measurement",
            "unit_of_measurement": "mA",
            "suggested_display_precision": 1,
            "enabled_by_default": False,
        }
        for fault in driver.faults:
            name = fault.replace("_", " ").capitalize()
            components[fault] = self._entity("binary_sensor", f"{chip.id}_{fault}", name) | {
                **status,
                "value_template": f"{{{{ 'ON' if '{fault}' in value_json.faults else 'OFF' }}}}",
                "device_class": "problem",
            }
        device = {
            "identifiers": [f"{topics.node}/{chip.id}"],
            "name": chip.name,
            "manufacturer": driver.MAKER,
            "model": driver.MODEL,
            "via_device": topics.node,
        }
        return _device(device, components, [topics.state, topics.availability(chip.id)])

    def _entity(self, kind: str, id: str, name: str) -> Payload:
        unique_id = self._topics.unique_id(id)
        slug = re.sub(r"[_-]+", "_", unique_id.lower()).strip("_")
        return {
            "platform": kind,
            "unique_id": unique_id,
            "default_entity_id": f"{kind}.{slug}",
            "name": name,
        }

    def _light(self, id: str, name: str, mode: ColorMode, *, group: bool) -> Payload:
        topic = self._topics.light(id)
        entity = self._entity(platform(mode), id, name)
        entity |= {"state_topic": topic, "command_topic": f"{topic}/set"}
        if mode is ColorMode.ONOFF:
            return entity | {"value_template": "{{ value_json.state }}"}
        return entity | {
            "schema": "json",
            "supported_color_modes": [mode],
            "brightness": True,  # without it, Home Assistant premultiplies the colour
            "effect": True,
            "effect_list": self._config.effects.names(color=mode.has_color, group=group),
            "flash": True,
            "transition": True,
            "json_attributes_topic": topic,
            "json_attributes_template": _ATTRIBUTES,
        }


def _device(device: Payload, components: Payload, availability: list[str]) -> Payload:
    return {
        "device": device,
        "origin": {"name": "led2mqtt", "sw_version": __version__},
        "availability": [{"topic": topic} for topic in availability],
        "availability_mode": "all",
        "components": components,
    }
