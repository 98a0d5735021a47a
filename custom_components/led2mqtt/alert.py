"""Turns an alert in Home Assistant's words into the bridge's payload."""

from collections.abc import Mapping
from typing import Any, Final

import probatio
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType

from .payloads import Payload

ATTR_BRIGHTNESS: Final = "brightness"
ATTR_BRIGHTNESS_PCT: Final = "brightness_pct"
ATTR_DIMMER: Final = "dimmer"
ATTR_DURATION: Final = "duration"
ATTR_EFFECT: Final = "effect"
ATTR_ID: Final = "id"
ATTR_PATTERN: Final = "pattern"
ATTR_PERIOD: Final = "period"
ATTR_PRIORITY: Final = "priority"
ATTR_RGB_COLOR: Final = "rgb_color"
ATTR_RGBW_COLOR: Final = "rgbw_color"

# The selectors' word for no effect, since a dropdown cannot offer "nothing".
STEADY: Final = "steady"

_PERCENT = probatio.Range(min=0, max=100)


def _color(parts: int) -> probatio.All[Any]:
    return probatio.All(probatio.Coerce(tuple), probatio.ExactSequence((cv.byte,) * parts))


ALERT_ID = probatio.All(cv.string, probatio.Length(min=1, max=64))
# Effects and patterns are the bridge's to judge: users define their own there.
ALERT_FIELDS: VolDictType = {
    probatio.Optional(ATTR_ID): ALERT_ID,
    probatio.Exclusive(ATTR_EFFECT, "waveform"): cv.string,
    probatio.Exclusive(ATTR_PATTERN, "waveform"): probatio.Any(list, dict),
    probatio.Optional(ATTR_PERIOD): cv.positive_float,
    probatio.Optional(ATTR_PRIORITY): probatio.All(probatio.Coerce(int), _PERCENT),
    probatio.Optional(ATTR_DURATION): cv.positive_time_period,
    probatio.Exclusive(ATTR_BRIGHTNESS, "brightness"): cv.byte,
    probatio.Exclusive(ATTR_BRIGHTNESS_PCT, "brightness"): probatio.All(
        probatio.Coerce(float), _PERCENT
    ),
    probatio.Exclusive(ATTR_RGB_COLOR, "color"): _color(3),
    probatio.Exclusive(ATTR_RGBW_COLOR, "color"): _color(4),
    probatio.Optional(ATTR_DIMMER): cv.boolean,
}


def alert_payload(fields: Mapping[str, Any]) -> Payload:
    same = (ATTR_ID, ATTR_PATTERN, ATTR_PERIOD, ATTR_BRIGHTNESS, ATTR_DIMMER)
    payload = {key: fields[key] for key in same if key in fields}
    if fields.get(ATTR_EFFECT, STEADY) != STEADY:
        payload["effect"] = fields[ATTR_EFFECT]
    if ATTR_PRIORITY in fields:
        payload["priority"] = int(fields[ATTR_PRIORITY])
    if ATTR_DURATION in fields:
        payload["duration"] = fields[ATTR_DURATION].total_seconds()
    if ATTR_BRIGHTNESS_PCT in fields:
        payload["brightness"] = round(fields[ATTR_BRIGHTNESS_PCT] * 255 / 100)
    if color := fields.get(ATTR_RGB_COLOR) or fields.get(ATTR_RGBW_COLOR):
        payload["color"] = dict(zip("rgbw", color, strict=False))
    return payload
