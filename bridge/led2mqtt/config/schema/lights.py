"""The keys of an entry under `lights`."""

import voluptuous as vol

from led2mqtt.config.schema import common
from led2mqtt.config.schema.common import Settings
from led2mqtt.inputs import payloads, values
from led2mqtt.lights.curve import FULL

COLOR_KEYS = ("red", "green", "blue", "white")
_color_currents = values.section(dict.fromkeys(COLOR_KEYS, values.milliamps))


@values.accepts(values.milliamps, _color_currents)
def _currents(value: object) -> object:
    return _color_currents(value) if isinstance(value, dict) else values.milliamps(value)


_output = vol.All(values.text(32), str.lower)
_when_offline = values.section(payloads.ALERT_KEYS | {"grace": values.seconds()})
_group = values.section(
    {"members": values.several(values.text(80)), "name": common.name, "when_offline": _when_offline}
)
_single = values.section(
    {
        "chip": common.id,
        "output": values.several(_output),
        "outputs": values.several(_output),
        **dict.fromkeys(COLOR_KEYS, _output),
        "name": common.name,
        "max_current": _currents,
        "min_brightness": values.whole(1, FULL),
        "gamma": values.number(0.5, 4),
        "invert": values.boolean,
        "offload": values.boolean,
        "on_start": values.word("restore", "off", "on"),
        "on_exit": values.word("keep", "off"),
        "when_offline": _when_offline,
        "members": values.several(common.id),  # here only to be suggested
    },
    required=["chip"],
)


@values.accepts(**{"if": {"required": ["members"]}, "then": _group, "else": _single})
def validate(value: object) -> Settings:
    return _group(value) if isinstance(value, dict) and "members" in value else _single(value)
