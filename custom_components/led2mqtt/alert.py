"""Turns an alert in Home Assistant's words into the bridge's payload."""

from collections.abc import Mapping
from typing import Any, Final

import probatio
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType
from homeassistant.util.color import color_name_to_rgb

from .errors import InvalidCall
from .payloads import Payload

ATTR_BRIGHTNESS: Final = "brightness"
ATTR_BRIGHTNESS_PCT: Final = "brightness_pct"
ATTR_COLOR_NAME: Final = "color_name"
ATTR_COLOR_TEMP_KELVIN: Final = "color_temp_kelvin"
ATTR_DIMMER: Final = "dimmer"
ATTR_DURATION: Final = "duration"
ATTR_EFFECT: Final = "effect"
ATTR_ID: Final = "id"
ATTR_PATTERN: Final = "pattern"
ATTR_PERIOD: Final = "period"
ATTR_PRIORITY: Final = "priority"
ATTR_RGB_COLOR: Final = "rgb_color"
ATTR_RGBW_COLOR: Final = "rgbw_color"
ATTR_RGBWW_COLOR: Final = "rgbww_color"

# The selectors' word for no effect, since a dropdown cannot offer "nothing".
STEADY: Final = "steady"

LONGEST_ID: Final = 64
# The bridge takes a lower number as mireds.
LOWEST_KELVIN: Final = 1000
HIGHEST_KELVIN: Final = 20_000

# The bridge's keys for the parts of each kind of colour.
_COLOR_PARTS: Final = {ATTR_RGB_COLOR: "rgb", ATTR_RGBW_COLOR: "rgbw", ATTR_RGBWW_COLOR: "rgbcw"}
# Checked outside the schema, whose errors are not translated.
_ALTERNATIVES: Final = (
    (ATTR_EFFECT, ATTR_PATTERN),
    (ATTR_BRIGHTNESS, ATTR_BRIGHTNESS_PCT),
    (*_COLOR_PARTS, ATTR_COLOR_NAME, ATTR_COLOR_TEMP_KELVIN),
)
_PERCENT = probatio.Range(min=0, max=100)


def _color(parts: int) -> probatio.All[Any]:
    return probatio.All(probatio.Coerce(tuple), probatio.ExactSequence((cv.byte,) * parts))


ALERT_ID = probatio.All(cv.string, probatio.Length(min=1, max=LONGEST_ID))
# Effects and patterns are the bridge's to judge: users define their own there.
ALERT_FIELDS: VolDictType = {
    probatio.Optional(ATTR_ID): ALERT_ID,
    probatio.Optional(ATTR_EFFECT): cv.string,
    probatio.Optional(ATTR_PATTERN): probatio.Any(list, dict),
    probatio.Optional(ATTR_PERIOD): cv.positive_float,
    probatio.Optional(ATTR_PRIORITY): probatio.All(probatio.Coerce(int), _PERCENT),
    probatio.Optional(ATTR_DURATION): cv.positive_time_period,
    probatio.Optional(ATTR_BRIGHTNESS): cv.byte,
    probatio.Optional(ATTR_BRIGHTNESS_PCT): probatio.All(probatio.Coerce(float), _PERCENT),
    **{probatio.Optional(key): _color(len(parts)) for key, parts in _COLOR_PARTS.items()},
    probatio.Optional(ATTR_COLOR_NAME): cv.string,
    probatio.Optional(ATTR_COLOR_TEMP_KELVIN): probatio.All(
        probatio.Coerce(int), probatio.Range(min=LOWEST_KELVIN, max=HIGHEST_KELVIN)
    ),
    probatio.Optional(ATTR_DIMMER): cv.boolean,
}


def alert_payload(fields: Mapping[str, Any]) -> Payload:
    fields = {key: value for key, value in fields.items() if (key, value) != (ATTR_EFFECT, STEADY)}
    for alternatives in _ALTERNATIVES:
        if len(given := [key for key in alternatives if key in fields]) > 1:
            raise InvalidCall("alternatives", first=given[0], second=given[1])
    if ATTR_COLOR_NAME in fields:
        fields[ATTR_RGB_COLOR] = _named_color(fields[ATTR_COLOR_NAME])

    same = (ATTR_ID, ATTR_EFFECT, ATTR_PATTERN, ATTR_PERIOD, ATTR_BRIGHTNESS, ATTR_DIMMER)
    payload = {key: fields[key] for key in same if key in fields}
    # An indicator's form stores every number as a float.
    if ATTR_PRIORITY in fields:
        payload["priority"] = int(fields[ATTR_PRIORITY])
    if ATTR_DURATION in fields:
        payload["duration"] = fields[ATTR_DURATION].total_seconds()
    if ATTR_BRIGHTNESS_PCT in fields:
        payload["brightness"] = round(fields[ATTR_BRIGHTNESS_PCT] * 255 / 100)
    if ATTR_COLOR_TEMP_KELVIN in fields:
        payload["color_temp"] = int(fields[ATTR_COLOR_TEMP_KELVIN])
    for key, parts in _COLOR_PARTS.items():
        if key in fields:
            payload["color"] = dict(zip(parts, fields[key], strict=True))
    return payload


def _named_color(name: str) -> tuple[int, int, int]:
    try:
        return color_name_to_rgb(name)
    except ValueError:
        raise InvalidCall("unknown_color", name=name) from None
