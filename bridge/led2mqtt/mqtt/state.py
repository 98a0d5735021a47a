"""The payloads that describe lights, chips and the bridge. Build them under the shared lock."""

from math import inf
from typing import Any

from led2mqtt import __version__, payloads
from led2mqtt.bus.ports import Ports
from led2mqtt.config.model import ChipConfig, Config
from led2mqtt.core.device import Device
from led2mqtt.core.track import Track
from led2mqtt.lights.effects import NO_EFFECT
from led2mqtt.lights.fixture import WHITE, ColorMode
from led2mqtt.lights.layer import Cue
from led2mqtt.lights.light import Raised
from led2mqtt.lights.requests import Color, Power
from led2mqtt.mqtt.topics import Topics

INTERFACE = 1

Payload = dict[str, Any]


def light(track: Track, epoch: float) -> Payload:
    """`epoch` is the Unix time at which the bridge's clock read 0."""
    own, mode = track.light.own, track.light.fixture.mode
    cue = own.layer.cue
    return {
        **_look(own.on, own.brightness, own.color, mode),
        "effect": cue.effect.name if cue else NO_EFFECT,
        **_timing(cue),
        **({"rendered_by": track.rendered_by} if track.rendered_by else {}),
        "alerts": [_alert(raised, epoch) for raised in track.light.alerts],
    }


def group(mode: ColorMode, members: list[Track], epoch: float) -> Payload:
    lit = [track.light for track in members if track.light.own.on]
    counted = lit or [track.light for track in members]
    brightness = round(sum(each.own.brightness for each in counted) / len(counted))
    color = next((each.own.color for each in counted if each.fixture.mode.has_color), WHITE)
    cues = [each.own.layer.cue for each in lit]
    effects = {cue.effect.name if cue else NO_EFFECT for cue in cues}
    shared = cues[0] if len(effects) == 1 else None
    renderers = {track.rendered_by for track in members} - {None}
    alerts = {raised.alert.id: raised for track in members for raised in track.light.alerts}
    return {
        **_look(bool(lit), brightness, color, mode),
        "effect": shared.effect.name if shared else NO_EFFECT,
        **({"period": round(shared.period, 6)} if shared else {}),
        **({"rendered_by": "chip" if renderers == {"chip"} else "bridge"} if renderers else {}),
        "alerts": [
            _alert(raised, epoch)
            for raised in sorted(alerts.values(), key=lambda each: -each.alert.priority)
        ],
    }


def _look(on: bool, brightness: int, color: Color, mode: ColorMode) -> Payload:
    look: Payload = {"state": Power.ON if on else Power.OFF, "color_mode": mode}
    if mode is not ColorMode.ONOFF:
        look["brightness"] = brightness
    if mode.has_color:
        look["color"] = dict(zip(mode.value, color, strict=False))
    return look


def _timing(cue: Cue | None) -> Payload:
    if cue is None:
        return {}
    slot = {"slot": cue.part.slot} if cue.effect.for_groups else {}
    return {"period": round(cue.period, 6), **slot}


def _alert(raised: Raised, epoch: float) -> Payload:
    expires = round(raised.expires + epoch) if raised.expires < inf else None
    return {**payloads.dump_alert(raised.alert), **_timing(raised.cue), "expires": expires}


def chip(device: Device, current: float) -> Payload:
    return {"faults": device.faults.active, "error": device.error, "current_ma": round(current, 1)}


def registers(chip: ChipConfig, values: dict[int, int], ports: Ports) -> Payload:
    dump: Payload = {
        "source": "chip" if chip.driver.READBACK else "shadow",
        "registers": {
            f"0x{register:02x}": {"name": chip.driver.register_name(register), "value": value}
            for register, value in values.items()
        },
    }
    if chip.bus in ports.emulated:
        currents = ports.emulated[chip.bus].currents(chip.address)
        dump["emulated_ma"] = {output: round(each, 4) for output, each in currents.items()}
    return dump


def info(config: Config, topics: Topics) -> Payload:
    def entry(id: str, name: str, mode: ColorMode, **wiring: object) -> Payload:
        return {
            "name": name,
            "unique_id": topics.unique_id(id),
            "platform": platform(mode),
            "color_mode": mode,
            "chip": None,
            "outputs": [],
            "members": [],
            **wiring,
        }

    return {
        "interface": INTERFACE,
        "version": __version__,
        "id": config.id,
        "chips": {
            id: {
                "name": each.name,
                "type": each.type,
                "model": each.driver.MODEL,
                "bus": each.bus,
                "address": f"0x{each.address:02x}",
            }
            for id, each in config.chips.items()
        },
        "lights": {
            id: entry(id, each.name, each.fixture.mode, chip=each.chip, outputs=each.outputs)
            for id, each in config.lights.items()
        }
        | {
            id: entry(id, each.name, each.mode, members=each.members)
            for id, each in config.groups.items()
        },
        "effects": {
            effect.name: {**payloads.dump_pattern(effect.waveform), "spread": effect.spread}
            for effect in config.effects
        },
    }


def platform(mode: ColorMode) -> str:
    return "switch" if mode is ColorMode.ONOFF else "light"
