"""Warnings for keys that are valid, but do nothing on their light or beside the other keys."""

from collections.abc import Iterable

from led2mqtt.inputs.reading import Reading
from led2mqtt.lights.curve import FULL
from led2mqtt.lights.effects import FLASH, Effect, Spread
from led2mqtt.lights.fixture import ColorMode, Fixture
from led2mqtt.lights.requests import BLACK, Alert, Command, Power
from led2mqtt.lights.state import LightState

KELVIN_SLACK = 0.01  # whole mireds miss the ends of a light's range by less

_COLORS = ("color", "color_temp")
_FLASH_TAKES = {"flash", "state", "brightness", *_COLORS}
_PLAIN = {"state", "brightness", "color", "transition"}
_RAMPED = {"state", "brightness", "brightness_step", "level", "effect", "on_time", *_COLORS}
_NEED_ON = ("effect", "period", "on_time", "brightness_step", "brightness_move", "level")
_NEED_LEVELS = ("transition", "brightness_step", "brightness_move")


def drop_unfit(reading: Reading, fixture: Fixture) -> None:
    """Drop the spellings that a light cannot follow, as Home Assistant does, and keep the rest."""
    fields = reading.fields
    if reading.sources or "color_temp" in fields:
        for key in list(fields):
            is_spelled = key == "color_temp" or reading.sources.get(key, key) != key
            if is_spelled and (why := _unfit(key, fields[key], fixture)):
                _ignore(reading, [key], why)


def of_command(reading: Reading, command: Command, fixture: Fixture) -> None:
    """After the command has been carried out."""
    fields = reading.fields
    if not fields and not reading.warnings:
        reading.warnings.append("the command asks for nothing")
    is_black = command.color == BLACK
    if command.state is Power.TOGGLE and (is_black or command.brightness == 0 or command.flash):
        _ignore(reading, ["state"], "flash, black and a brightness of 0 do not toggle")
    if is_black and command.brightness:
        _ignore(reading, ["brightness"], "black is off")
    if fixture.mode is ColorMode.ONOFF:
        _ignore(reading, _NEED_LEVELS, "the light does not dim")
        _of_levels(reading, [fixture])
    if not fields.keys() <= _PLAIN:
        _of_combination(reading, command, reading.light)
    if "transition" in fields and _RAMPED.isdisjoint(fields):
        reading.warn("transition", "it is not remembered; send it with a change")


def of_alert(reading: Reading, alert: Alert, lights: Iterable[LightState]) -> None:
    """After the alert has been raised on those lights."""
    states = [state for state in lights if not state.switch]
    fixtures = [state.fixture for state in states]
    if not states:
        reading.warnings.append("there is no light that takes alerts")
        return
    if alert.brightness == 0 or alert.color == BLACK:
        shown = [key for key in ("brightness", *_COLORS) if getattr(alert, key) not in (0, BLACK)]
        shown += ["effect", "pattern", "period"] if alert.effect else []
        _ignore(reading, shown, "the alert holds the light dark")
    _of_colors(reading, alert.effect, fixtures)
    _of_levels(reading, fixtures)
    running = next((each.running for each in states[0].alerts if each.alert.id == alert.id), None)
    if running and alert.duration and running.end - running.start < alert.duration - 1e-6:
        _ignore(reading, ["duration"], "the last repeat ends sooner")


def of_clearing(reading: Reading) -> None:
    """With an id, the other keys describe that alert: a template chooses by `clear` alone."""
    if "id" not in reading.fields:
        _ignore(
            reading, [key for key in reading.fields if key != "clear"], "all alerts are cleared"
        )


def _of_combination(reading: Reading, command: Command, state: LightState) -> None:
    _of_colors(reading, None if command.flash else command.effect, [state.fixture])
    if command.flash:
        others = [key for key in reading.fields if key not in _FLASH_TAKES]
        _ignore(reading, others + ["brightness"] * (command.brightness == 0), "flash is given")
        if state.alerts and (top := state.alerts[0].alert).effect is not FLASH:
            reading.warn("flash", f"the alert {top.id!r} shows above it")
    elif not state.on:
        _ignore(reading, [key for key in _NEED_ON if getattr(command, key)], "the light is off")
    elif command.brightness_move:
        _ignore(reading, ["transition"], "brightness_move sets the pace")
    if "effect" in reading.fields and (effect := command.effect) and not state.fixture.runs(effect):
        why = f"the light cannot show {effect.name}, and only joins its group in it"
        reading.warn("effect", why)


def _of_colors(reading: Reading, effect: Effect | None, fixtures: list[Fixture]) -> None:
    fields = reading.fields
    if "color" in fields:
        _ignore(reading, ["color_temp"], f"{reading.sources.get('color', 'color')} is given")
    for key in [key for key in _COLORS if key in fields]:
        whys = [_unfit(key, fields[key], fixture) for fixture in fixtures]
        if all(whys) and key == "color" and any(each.fit(fields[key], None) for each in fixtures):
            if any(fields[key][:3]):
                reading.warn(key, "the light shows only its whites")
        elif all(whys):
            _ignore(reading, [key], str(whys[0]))
        elif effect is not None and effect.spread is Spread.COLORS and fields[key] != BLACK:
            reading.warn(key, f"{effect.name} shows its own colours")
    kelvin = (asked := fields.get("color_temp", 0)) and Fixture.of_group(fixtures).kelvin
    if kelvin and abs(kelvin.clamp(asked) / asked - 1) > KELVIN_SLACK:
        reading.warn("color_temp", f"the light has only {kelvin.warm} to {kelvin.cold} K")


def _of_levels(reading: Reading, fixtures: list[Fixture]) -> None:
    is_between = 0 < reading.fields.get("brightness", 0) < FULL
    if is_between and all(fixture.mode is ColorMode.ONOFF for fixture in fixtures):
        reading.warn("brightness", "the light does not dim, and is fully on")


def _unfit(key: str, value: object, fixture: Fixture) -> str | None:
    if fixture.switch and key != "state":
        return "a GPO switch takes only state and on_time"
    if key == "color" and value != BLACK and not fixture.mode.has_color:
        return "the light has only whites" if fixture.kelvin else "the light has one colour"
    if key == "color_temp" and not fixture.tunable:
        return "the light has one colour"
    return None


def _ignore(reading: Reading, keys: Iterable[str], why: str) -> None:
    for key in keys:
        if reading.fields.pop(key, None) is not None:
            reading.warn(key, f"ignored, as {why}")
