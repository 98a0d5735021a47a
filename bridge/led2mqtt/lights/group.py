"""A group: one request, shared out among its members. It has no state of its own."""

from led2mqtt.lights.curve import FULL
from led2mqtt.lights.effects import Slot
from led2mqtt.lights.errors import Refused
from led2mqtt.lights.fixture import ColorMode
from led2mqtt.lights.light import Light
from led2mqtt.lights.requests import Alert, Command, Part, Power


class Group:
    def __init__(self, mode: ColorMode, members: list[Light], parts: list[Part]) -> None:
        self.mode = mode
        self.members = members
        self._parts = parts

    def share_alert(self, alert: Alert) -> list[tuple[Light, Alert, Part]]:
        self.mode.check_effect(alert.effect)
        return [(light, alert, part) for light, part in zip(self.members, self._parts, strict=True)]

    def share_command(self, command: Command) -> list[tuple[Light, Command, Part]]:
        self.mode.check(command)
        self.mode.check_effect(command.effect)
        if command.state is Power.TOGGLE:
            any_on = any(light.own.on for light in self.members)
            command = command._replace(state=Power.OFF if any_on else Power.ON)
        shares = [
            (light, _share(command, light, part.slot), part)
            for light, part in zip(self.members, self._parts, strict=True)
        ]
        if command.period is not None and all(share.period is None for _, share, _ in shares):
            raise Refused("period: no effect is running; name one with effect")
        return shares


def _share(command: Command, light: Light, slot: Slot) -> Command:
    if command.color is not None and not light.fixture.mode.has_color:
        command = command._replace(color=None, state=command.state or Power.ON)
    if command.effect is None and light.own.layer.cue is None:
        command = command._replace(period=None)
    if command.level is not None:
        fill = max(0, min(1, command.level / 100 * slot.places - slot.place))
        full = FULL if command.brightness is None else command.brightness
        command = command._replace(level=None, brightness=round(full * fill))
    return command
