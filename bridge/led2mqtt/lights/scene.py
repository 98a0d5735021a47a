"""Putting together the commands of a Home Assistant scene, where they concern groups.

Home Assistant sends each entity of a scene its whole saved state, all at once and in any order, and
leaves out those that are right already. A group's saved state is only the sum of its members', so
carrying it out would flatten them, also those for which nothing more will come.

A group's command is carried out as any other, but its members' states are also kept apart, as they
would be without it. If the members' own commands bring those to the very sum that the group was
sent, that command had nothing to add, and the members return to them.
"""

from collections.abc import Iterable
from contextlib import suppress
from copy import copy
from math import inf

from led2mqtt.lights.bar import Bar
from led2mqtt.lights.effects import SOLO, Effect
from led2mqtt.lights.errors import Refused
from led2mqtt.lights.fixture import ColorMode
from led2mqtt.lights.group import Group, Share
from led2mqtt.lights.light import Light
from led2mqtt.lights.own import OwnState
from led2mqtt.lights.requests import Command, Power
from led2mqtt.lights.state import LightState

GAP = 1.0  # commands that are further apart than this are not of one scene

Entity = tuple[Light | Group, bool]  # True for a bar's level, which is an entity of its own


class Scene:
    """The one that may be arriving.

    Each command for a group or a member goes through `share`, `accept` and `settle`.
    """

    def __init__(self, groups: Iterable[Group]) -> None:
        self._groups = sorted(groups, key=lambda group: -len(group.members))
        self._groups_of: dict[Light, list[Group]] = {}
        for group in self._groups:
            for light in group.members:
                self._groups_of.setdefault(light, []).append(group)
        self.end()

    def end(self) -> None:
        self._until = -inf
        self._named: set[Entity] = set()
        self._changed: set[Light] = set()  # by a command that is true of them alone
        self._bars: set[Bar] = set()
        self._open: dict[tuple[Group, bool], Command] = {}  # may yet turn out to be a sum
        self._apart: dict[Light, OwnState] = {}
        self._spread: set[Effect] = set()  # groups' effects that were sent to members

    def share(self, target: Light | Group, command: Command, now: float) -> list[Share]:
        """What each light is to do. Nothing that can be seen changes."""
        saved = _is_saved_state(target, command)
        if now > self._until or (saved and (target, command.level is not None) in self._named):
            self.end()
        lights = target.members if isinstance(target, Group) else [target]
        for bar in {g for light in lights for g in self._groups_of[light] if isinstance(g, Bar)}:
            if not saved or bar not in self._bars:
                bar.follow_members()
            if saved:
                self._bars.add(bar)
        if isinstance(target, Light):
            return [self._member_share(target, command)]
        return target.share_command(command)

    def accept(
        self, target: Light | Group, command: Command, shares: list[Share], now: float
    ) -> None:
        """The lights are about to take their shares."""
        saved, level = _is_saved_state(target, command), command.level is not None
        if saved:
            self._until = now + GAP
            self._named.add((target, level))
        if isinstance(target, Group):
            target.remember(command)
            if saved and command.leaves_on(on=False):
                self._open[target, level] = command
                for light in target.members:
                    self._apart.setdefault(light, copy(light.own))
                shares = []
            elif saved:
                self._changed.update(light for light in target.members if self._own(light).on)
            for light in target.members if command.effect else ():
                light.own.group = target.id
        elif saved and not _reports(self._own(target).state(), command):
            self._changed.add(target)
            if command.effect and command.effect.for_groups:
                self._spread.add(command.effect)
        for light, share, slot in shares:
            if light in self._apart and not share.flash:
                with suppress(Refused):  # a period, for an effect that only the group gave it
                    self._apart[light].apply(light.fixture.adapt(share), slot, now)

    def settle(self, now: float) -> list[Light]:
        """After the lights have taken their shares. Returns those that this changes again."""
        if not self._changed or now > self._until:
            return []
        for (group, level), command in list(self._open.items()):
            members = [self._own(light) for light in group.members]
            if self._changed & group.slots.keys() and _reports(group.sum_of(members), command):
                del self._open[group, level]
        held = {light for group, _ in self._open for light in group.members}
        freed = [light for light in self._apart if light not in held]
        for light in freed:
            light.own = self._apart.pop(light)
        return freed + [light for effect in self._spread for light in self._regroup(effect, now)]

    def _own(self, light: Light) -> OwnState:
        return self._apart.get(light, light.own)

    def _member_share(self, light: Light, command: Command) -> Share:
        """A member takes the effects that it can only get through a group, as it reports them."""
        effect, own = command.effect, self._own(light)
        if effect is None or (light.fixture.runs(effect) and not effect.for_groups):
            return light, command, SOLO
        running = own.layer.running
        last = running.slot.group if running and running.effect == effect else own.group
        groups = [group for group in self._groups_of[light] if group.fixture.runs(effect)]
        if not groups:
            return light, command, SOLO
        group = next((each for each in groups if each.id == last), groups[0])
        others = (self._own(each).layer.running for each in group.members)
        periods = (each.stretch for each in others if each and each.effect == effect)
        period = command.period or next(periods, None)
        return light, command._replace(period=period), group.slots[light]

    def _regroup(self, effect: Effect, now: float) -> list[Light]:
        """A member's state does not say in which group it runs an effect. It is one in which all
        run it: the one that last gave it to them, or else the largest."""
        whole = [
            group
            for group in self._groups
            if all(light.own.effect == effect and light not in self._apart for light in group.slots)
        ]
        last = [group for group in whole if all(n.own.group == group.id for n in group.members)]
        kept = {light: group for group in last for light in group.members}
        chosen: dict[Light, Group] = {}
        for group in whole:
            if not (group.slots.keys() <= kept.keys() or chosen.keys() & group.slots.keys()):
                chosen |= dict.fromkeys(group.members, group)
        moved = []
        for light, group in (kept | chosen).items():
            running, slot = light.own.layer.running, group.slots[light]
            if running and running.slot != slot:
                light.own.apply(Command(effect=effect), slot, now)
                moved.append(light)
        return moved


def _is_saved_state(target: Light | Group, command: Command) -> bool:
    """Whether it says all that Home Assistant saves of an entity, and no more."""
    state, fixture = command.state, target.fixture
    if command.level is not None:
        return isinstance(target, Bar) and command == Command(level=command.level)
    if state is Power.OFF:
        return command == Command(state, transition=command.transition)
    return (
        state is Power.ON
        and (command.effect is not None or command.end_effect)
        and bool(command.brightness or fixture.mode is ColorMode.ONOFF)
        and bool(command.color or command.color_temp or not fixture.tunable)
        and not (command.flash or command.period or command.on_time)
        and not (command.brightness_step or command.brightness_move)
    )


def _reports(state: LightState, saved: Command) -> bool:
    if saved.level is not None:
        return state.on and state.level == saved.level
    if saved.state is Power.OFF:
        return not state.on
    return (
        state.on
        and saved.brightness in (None, state.brightness)
        and saved.color in (None, state.color)
        and saved.color_temp == state.color_temp
        and (saved.effect and saved.effect.name) == (state.running and state.running.effect.name)
    )
