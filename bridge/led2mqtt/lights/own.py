"""A light's own state: what commands have made of it, beneath any alert."""

from bisect import bisect_left
from collections.abc import Sequence
from math import hypot, inf
from typing import NamedTuple

from led2mqtt.lights.curve import FULL
from led2mqtt.lights.effects import SOLO, SYSTEM, Effect, Slot
from led2mqtt.lights.errors import Refused
from led2mqtt.lights.fixture import WHITE, Fixture
from led2mqtt.lights.layer import Layer, RunningEffect
from led2mqtt.lights.requests import Color, Command, Power
from led2mqtt.lights.state import LightState
from led2mqtt.lights.waveform import EPSILON, steady


class _Move(NamedTuple):
    """A brightness_move that is under way."""

    origin: int
    rate: float
    start: float
    off_at: float

    def brightness(self, now: float) -> int:
        return lit_brightness(self.origin + self.rate * (now - self.start))


def lit_brightness(value: float) -> int:
    return max(1, min(FULL, round(value)))


class OwnState:
    """`brightness` (never 0) and the colour are remembered; `layer` is what they look like.

    All that it holds is immutable, so a shallow copy goes its own way.
    """

    def __init__(self, fixture: Fixture) -> None:
        self.fixture = fixture
        self.on = False
        self.brightness = FULL
        self.color = WHITE
        self.color_temp = fixture.first_color_temp  # None while `color` shows
        self.group: str | None = None  # the last to give it an effect
        self.dimmer = 1.0
        self.layer = Layer((steady(0),) * len(fixture.curves))
        # The peaks at full dimmer. Those of `layer` cannot give them back, as they stay lit.
        self._undimmed = self.layer.peaks
        self._goal = (0.0,) * len(fixture.curves)  # where those end
        self._off_at = inf  # by `on_time`
        self._ends_at = inf  # that, or the end of a move to off
        self.next_timer = inf  # that, or the end of the effect
        self._move: _Move | None = None
        if fixture.system:
            self.apply(Command(effect=SYSTEM), SOLO, 0)

    @property
    def effect(self) -> Effect | None:
        """The one that it plays; `system` plays nothing."""
        running = self.layer.running
        return None if running is None or running.effect is SYSTEM else running.effect

    @property
    def shown_color(self) -> Color | int:
        return self.color_temp or self.color

    def state(self) -> LightState:
        look = (self.brightness, self.color, self.color_temp, self.layer.running)
        return LightState(self.fixture, self.on, *look)

    def effect_after(self, command: Command, slot: Slot, now: float) -> RunningEffect | None:
        """The effect that would run after a command, if the light is on then."""
        running = self.layer.running
        if command.effect is not None:
            return RunningEffect.of(command.effect, command.period, slot, self.fixture, now).after(
                running
            )
        if running is not None and not command.keeps(running.effect):
            running = None
        if command.period is None:
            return running
        if running is None:
            raise Refused("period: no effect is running; name one with effect")
        new = RunningEffect.of(running.effect, command.period, running.slot, self.fixture, now)
        return new.after(running)

    def apply(
        self, command: Command, slot: Slot, now: float, shown: Sequence[float] | None = None
    ) -> None:
        """`shown` is where the outputs really are, if that is known better than from the layer."""
        if (rate := command.brightness_move) and self._sets_origin(command):
            self.apply(command._replace(brightness_move=None, transition=0), slot, now)
            command, shown = Command(brightness_move=rate, move_to_off=command.move_to_off), None
        running = self.layer.running
        if running or command.effect or command.period is not None:
            running = self.effect_after(command, slot, now)
        self.on = command.leaves_on(self.on)
        transition = self._set_brightness(command, now)
        if command.color or command.color_temp:
            match self.fixture.fit(command.color, command.color_temp):
                case Color() as color:
                    self.color, self.color_temp = color, None
                case int(kelvin):
                    self.color_temp = kelvin
        if not self.on:
            running, self._off_at = None, inf
        elif command.on_time is not None:
            self._off_at = now + command.on_time if command.on_time else inf
        self._ends_at = self._off_at if self._move is None else min(self._off_at, self._move.off_at)
        self.next_timer = self._ends_at if running is None else min(self._ends_at, running.end)
        self._aim(running, transition, slot, now, shown)

    def expire(self, now: float) -> None:
        """Once `next_timer` has come."""
        off = now + EPSILON >= self._ends_at
        self.apply(Command(Power.OFF) if off else Command(end_effect=True), SOLO, now)

    def dim(self, dimmer: float, now: float) -> None:
        """A transition goes on, rescaled, and still ends on time."""
        self.dimmer = dimmer
        peaks, running, slot = self.layer
        origins = []
        for peak, undimmed, curve in zip(peaks, self._undimmed, self.fixture.curves, strict=True):
            is_lit = curve.level(peak.level(now))
            origins.append(curve.lit(undimmed.level(now) * dimmer) if is_lit else 0)
        left = self._undimmed[0].end - now if self._undimmed[0].under_way(now) else 0
        self.layer = Layer(
            self.fixture.ramps(origins, self._targets(running, dimmer), left, now), running, slot
        )

    def replay(self, now: float) -> tuple[Command, Slot]:
        """The command that brings a new light to this state."""
        running = self.layer.running
        command = Command(
            Power.ON if self.on else Power.OFF,
            self.brightness,
            self.color if self.fixture.mode.has_color and not self.color_temp else None,
            on_time=max(EPSILON, self._ends_at - now) if self._ends_at < inf else None,
            color_temp=self.color_temp,
        )
        if running is None or running.end < inf:
            return command, SOLO
        return command._replace(effect=running.effect, period=running.stretch), running.slot

    def _sets_origin(self, command: Command) -> bool:
        """Whether a command has more than a move, and that changes where the move begins."""
        if self.on:
            return bool(command.brightness or command.brightness_step)
        return command.leaves_on(on=False)

    def _reached(self, now: float) -> int:
        """The brightness that a transition has come to."""
        if not self._undimmed[0].under_way(now):
            return self.brightness
        shown = hypot(*(peak.level(now) for peak in self._undimmed))  # of all outputs together

        def look_of(brightness: int) -> float:
            return hypot(*self.fixture.peaks(brightness, self.shown_color, self.effect, 1))

        return lit_brightness(bisect_left(range(FULL), shown, key=look_of))

    def _set_brightness(self, command: Command, now: float) -> float | None:
        """Returns the time that the change is to take."""
        transition = command.transition
        if self.on and command.brightness_move and self._move is None:
            self.brightness = self._reached(now)
        if self._move is not None and (
            not self.on
            or command.brightness
            or command.brightness_step
            or command.brightness_move is not None
        ):
            self.brightness, self._move = self._move.brightness(now), None
            transition = transition or 0
        if command.brightness:
            self.brightness = command.brightness
        if self.on and command.brightness_step:
            self.brightness = lit_brightness(self.brightness + command.brightness_step)
        if self.on and command.brightness_move:
            origin, rate = self.brightness, command.brightness_move
            self.brightness = FULL if rate > 0 else 1
            transition = (self.brightness - origin) / rate
            off_at = now + transition if command.move_to_off and rate < 0 else inf
            self._move = _Move(origin, rate, now, off_at)
        return transition

    def _targets(self, running: RunningEffect | None, dimmer: float) -> tuple[float, ...]:
        brightness = self.brightness if self.on else 0
        return self.fixture.peaks(
            brightness, self.shown_color, running.effect if running else None, dimmer
        )

    def _aim(
        self,
        running: RunningEffect | None,
        transition: float | None,
        slot: Slot,
        now: float,
        shown: Sequence[float] | None,
    ) -> None:
        old, targets = self.layer, self._targets(running, self.dimmer)
        undimmed = targets if self.dimmer == 1 else self._targets(running, 1)
        if transition is None and undimmed == self._goal:
            self.layer = Layer(old.peaks, running, old.slot)  # a transition towards it goes on
            return
        self._goal = undimmed
        if not transition:
            peaks = tuple(map(steady, targets))
            self.layer = Layer(peaks, running, slot)
            self._undimmed = peaks if undimmed is targets else tuple(map(steady, undimmed))
            return
        if running is not None and running is old.running:
            shown = [peak.level(now) for peak in old.peaks]
        elif shown is None:
            shown = [play.level(now) for play in old.look(self.fixture.curves, now).plays]
        self.layer = Layer(self.fixture.ramps(shown, targets, transition, now), running, slot)
        if self.dimmer == 1:
            self._undimmed = self.layer.peaks
        else:
            origins = [
                min(position / self.dimmer, peak.level(now))
                for position, peak in zip(shown, self._undimmed, strict=True)
            ]
            self._undimmed = self.fixture.ramps(origins, undimmed, transition, now)
