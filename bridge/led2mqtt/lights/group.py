"""A group: one request, shared out among its members. It has no state of its own."""

from dataclasses import replace

from led2mqtt.lights.curve import FULL
from led2mqtt.lights.effects import SOLO, Slot
from led2mqtt.lights.errors import Refused
from led2mqtt.lights.fixture import WHITE, ColorMode
from led2mqtt.lights.light import Light, LightState
from led2mqtt.lights.requests import Alert, Command, Power


class Group:
    def __init__(self, mode: ColorMode, members: list[Light], slots: list[Slot]) -> None:
        self.mode = mode
        self.members = members
        self._slots = slots

    def share_alert(self, alert: Alert) -> list[tuple[Light, Alert, Slot]]:
        self.mode.check_effect(alert.effect)
        return [(light, alert, slot) for light, slot in zip(self.members, self._slots, strict=True)]

    def share_command(self, command: Command) -> list[tuple[Light, Command, Slot]]:
        self.mode.check(command)
        self.mode.check_effect(command.effect)
        if command.state is Power.TOGGLE:
            any_on = any(light.own.on for light in self.members)
            command = command._replace(state=Power.OFF if any_on else Power.ON)
        shares = [
            (light, _share(command, light, slot), slot)
            for light, slot in zip(self.members, self._slots, strict=True)
        ]
        if command.period is not None and all(share.period is None for _, share, _ in shares):
            raise Refused("period: no effect is running; name one with effect")
        return shares

    def state(self, members: list[LightState]) -> LightState:
        lit = [each for each in members if each.on]
        counted = lit or members
        effects = {each.running and each.running.effect.name for each in lit}
        shared = lit[0].running if len(effects) == 1 else None
        renderers = {each.rendered_by for each in members} - {None}
        alerts = {active.alert.id: active for each in members for active in each.alerts}
        return LightState(
            self.mode,
            bool(lit),
            round(sum(each.brightness for each in counted) / len(counted)),
            next((each.color for each in counted if each.mode.has_color), WHITE),
            shared and replace(shared, slot=SOLO),
            tuple(sorted(alerts.values(), key=lambda active: -active.alert.priority)),
            ("chip" if renderers == {"chip"} else "bridge") if renderers else None,
        )


def _share(command: Command, light: Light, slot: Slot) -> Command:
    if command.color is not None and not light.fixture.mode.has_color:
        command = command._replace(color=None, state=command.state or Power.ON)
    if command.effect is None and light.own.layer.running is None:
        command = command._replace(period=None)
    if command.level is not None:
        fill = max(0, min(1, command.level / 100 * slot.places - slot.place))
        full = FULL if command.brightness is None else command.brightness
        command = command._replace(level=None, brightness=round(full * fill))
    return command
