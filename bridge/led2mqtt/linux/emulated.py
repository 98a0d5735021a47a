"""The LEDs that `bus: sim0` has."""

from collections.abc import Mapping

import voluptuous as vol

from led2mqtt.linux.sysfs import ROOT, Kind

# Each with its trigger.
LEDS = {
    f"{ROOT}/ACT": (Kind(1), "heartbeat"),
    f"{ROOT}/PWR": (Kind(1), "default-on"),
    f"{ROOT}/white:backlight": (Kind(255), "none"),
    f"{ROOT}/rgb:status": (Kind(255, ("green", "red", "blue")), "none"),
}


def kinds(leds: Mapping[str, str]) -> dict[str, Kind]:
    for id, directory in leds.items():
        if directory not in LEDS:
            names = ", ".join(each.removeprefix(f"{ROOT}/") for each in LEDS)
            raise vol.Invalid(f"no such LED is emulated; use one of {names}", ["leds", id])
    return {id: LEDS[directory][0] for id, directory in leds.items()}
