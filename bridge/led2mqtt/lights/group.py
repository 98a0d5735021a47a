"""A group: one request, shared out among its members. Its state is the sum of theirs."""

from collections.abc import Sequence
from dataclasses import replace

from led2mqtt.lights.curve import FULL
from led2mqtt.lights.effects import SOLO, Slot
from led2mqtt.lights.errors import Refused
from led2mqtt.lights.fixture import WHITE, ColorMode, Fixture
from led2mqtt.lights.light import Light
from led2mqtt.lights.own import OwnState
from led2mqtt.lights.requests import BLACK, Alert, Command, Power
from led2mqtt.lights.state import ActiveAlert, LightState

Share = tuple[Light, Command, Slot]


class Group:
    def __init__(self, id: str, fixture: Fixture, slots: dict[Light, Slot]) -> None:
        self.id = id
        self.fixture = fixture
        self.slots = slots
        self.members = list(slots)

    def share_alert(self, alert: Alert) -> list[tuple[Light, Alert, Slot]]:
        self.fixture.mode.check_effect(alert.effect)
        return [(light, alert, slot) for light, slot in self.slots.items()]

    def share_command(self, command: Command) -> list[Share]:
        """Changes nothing. If the members take their shares, `remember` follows."""
        self.fixture.check(command)
        if command.effect is not None:
            self.fixture.check_effect(command.effect)
        command = self._resolved(command)
        shares = [
            (light, self._share(command, light, slot), slot) for light, slot in self.slots.items()
        ]
        if command.period is not None and all(share.period is None for _, share, _ in shares):
            raise Refused("period: no effect is running; name one with effect")
        return shares

    def remember(self, command: Command) -> None:
        """Keep what the members cannot. A plain group has nothing of the kind."""

    def state(self, members: list[LightState]) -> LightState:
        renderers = {each.rendered_by for each in members} - {None}
        alerts = {active.alert.id: active for each in members for active in each.alerts}
        return self.sum_of([light.own for light in self.members])._replace(
            alerts=tuple(sorted(alerts.values(), key=ActiveAlert.rank)),
            rendered_by=("chip" if renderers == {"chip"} else "bridge") if renderers else None,
        )

    def sum_of(self, members: Sequence[OwnState]) -> LightState:
        lit = [each for each in members if each.on]
        counted = lit or members
        dimming = [each.brightness for each in counted if each.fixture.mode is not ColorMode.ONOFF]
        effects = {each.layer.running and each.layer.running.effect.name for each in lit}
        shared = lit[0].layer.running if len(effects) == 1 else None
        tuned = next((each for each in counted if each.fixture.tunable), None)
        return LightState(
            self.fixture,
            bool(lit),
            round(sum(dimming) / len(dimming)) if dimming else FULL,
            tuned.color if tuned else WHITE,
            tuned.color_temp if tuned else self.fixture.first_color_temp,
            replace(shared, slot=SOLO) if shared and self.fixture.runs(shared.effect) else None,
        )

    def _resolved(self, command: Command) -> Command:
        """The command as it is meant for all."""
        if command.state is Power.TOGGLE:
            any_on = any(light.own.on for light in self.members)
            command = command._replace(state=Power.OFF if any_on else Power.ON)
        return command if self.fixture.tunable else command._replace(color_temp=None)

    def _share(self, command: Command, light: Light, slot: Slot) -> Command:
        fixture = light.fixture
        if command.color not in (None, BLACK) and not fixture.mode.has_color:
            command = command._replace(color=None, state=command.state or Power.ON)
        if command.color_temp and not fixture.tunable:
            command = command._replace(state=command.state or Power.ON)
        if command.effect is None and light.own.effect is None:
            command = command._replace(period=None)
        if command.level is not None:
            full = FULL if command.brightness is None else command.brightness
            command = command._replace(level=None, brightness=filled(command.level, full, slot))
        return command


def filled(level: float, full: int, slot: Slot) -> int:
    """A member's brightness in a group that is filled up to a level."""
    return round(full * max(0, min(1, level / 100 * slot.places - slot.place)))
