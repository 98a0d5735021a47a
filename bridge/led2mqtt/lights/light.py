"""A light: its own state, with alerts layered over it.

The one layering rule: the alert of highest priority shows, the newest on a tie, and the own state
when there is none. Layers beneath go on in time and take requests as usual.

Requests come in two halves. `check_*` refuses or accepts and changes nothing; after it the other
half cannot fail. So a request for several lights is carried out on all of them or on none.
"""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from led2mqtt.lights.curve import FULL
from led2mqtt.lights.effects import FLASH
from led2mqtt.lights.errors import Refused
from led2mqtt.lights.fixture import ColorMode, Fixture
from led2mqtt.lights.layer import Cue, Layer, Scene
from led2mqtt.lights.own import OwnState
from led2mqtt.lights.requests import SOLO, TOP_PRIORITY, Alert, Command, Part, Power
from led2mqtt.lights.waveform import EPSILON, steady

MOST_ALERTS = 32


class Raised(NamedTuple):
    alert: Alert
    part: Part
    cue: Cue | None
    expires: float


class Light:
    def __init__(self, id: str, fixture: Fixture) -> None:
        self.id = id
        self.fixture = fixture
        self.own = OwnState(fixture)
        self.alerts: list[Raised] = []  # the one that shows comes first

    @property
    def next_timer(self) -> float:
        soonest = self.own.next_timer
        for raised in self.alerts:
            soonest = min(soonest, raised.expires)
        return soonest

    def check_command(self, command: Command, part: Part, now: float) -> None:
        self.fixture.mode.check(command)
        if command.level is not None:
            raise Refused("level: this light is not a group")
        if command.flash:
            self.check_alert(_flash(command), part, now)
        elif command.effect or command.period:
            self.own.cue_after(command, part, now)

    def command(
        self, command: Command, part: Part, now: float, shown: Sequence[float] | None = None
    ) -> None:
        """`shown` is the position of each output at this instant, where the caller knows it."""
        if self.alerts:
            shown = None
        if not command.flash:
            self.own.apply(command, part, now, shown)
            return
        # Home Assistant sends ON with every flash, which is not meant to leave the light on.
        self.alert(_flash(command), part, now)
        if command.state is Power.OFF:
            self.own.apply(Command(Power.OFF), part, now)

    def check_alert(self, alert: Alert, part: Part, now: float) -> None:
        if self.fixture.mode is ColorMode.ONOFF:
            raise Refused("a GPO switch takes no alerts")
        if len(self.alerts) >= MOST_ALERTS and self._raised(alert.id) is None:
            raise Refused(f"{self.id} holds {MOST_ALERTS} alerts already; clear one first")
        self._cue(alert, part, now)

    def alert(self, alert: Alert, part: Part, now: float) -> None:
        cue = self._cue(alert, part, now)
        expires = min(now + (alert.duration or inf), cue.end if cue else inf)
        self.clear(alert.id)
        self.alerts.insert(0, Raised(alert, part, cue, expires))
        self.alerts.sort(key=lambda raised: -raised.alert.priority)

    def clear(self, id: str | None) -> None:
        """Clear one alert, or with None all."""
        self.alerts = [raised for raised in self.alerts if id not in (None, raised.alert.id)]

    def expire(self, now: float) -> None:
        self.own.expire(now)
        if self.alerts:
            self.alerts = [raised for raised in self.alerts if now + EPSILON < raised.expires]

    def scene(self, now: float) -> Scene:
        layer = self.own.layer
        if self.alerts:
            alert, _, cue, _ = self.alerts[0]
            color = self.own.color if alert.color is None else self.fixture.fit(alert.color)
            dimmer = self.own.dimmer if alert.dimmer else 1
            peaks = self.fixture.peaks(alert.brightness, color, alert.effect, dimmer)
            layer = Layer(tuple(map(steady, peaks)), cue)
        return layer.scene(self.fixture.curves, now)

    def replay(self, now: float) -> Iterator[tuple[Command | Alert, Part]]:
        """The requests that bring a new light to this state."""
        yield self.own.replay(now)
        for alert, part, cue, expires in reversed(self.alerts):
            if alert.keep and now < expires:
                duration = expires - now if expires < inf else None
                yield alert._replace(duration=duration), part if cue else SOLO

    def restore(self, request: Command | Alert, part: Part, now: float) -> None:
        """Take one replayed request as far as it fits this light. Refused tells of the rest."""
        if isinstance(request, Alert):
            self.check_alert(request, part, now)
            self.alert(request, part, now)
            return
        mode = self.fixture.mode
        plain = Command(
            request.state,
            None if mode is ColorMode.ONOFF else request.brightness,
            request.color if mode.has_color else None,
            on_time=request.on_time,
        )
        self.command(plain, SOLO, now)
        if request.effect is not None:
            effect = Command(effect=request.effect, period=request.period)
            self.check_command(effect, part, now)
            self.command(effect, part, now)

    def wind_up(self, now: float) -> None:
        """Finish all that would need the bridge to end it later."""
        self.alerts = [each for each in self.alerts if each.alert.keep and each.expires == inf]
        cue = self.own.layer.cue
        self.own.apply(Command(transition=0, end_effect=bool(cue and cue.end < inf)), SOLO, now)

    def hold_still(self, now: float) -> None:
        """Show every layer steady, at its peak."""
        self.alerts = [raised._replace(cue=None) for raised in self.alerts]
        self.own.apply(Command(transition=0, end_effect=True), SOLO, now)

    def _raised(self, id: str) -> Raised | None:
        return next((raised for raised in self.alerts if raised.alert.id == id), None)

    def _cue(self, alert: Alert, part: Part, now: float) -> Cue | None:
        if alert.effect is None:
            return None
        old = self._raised(alert.id)
        cue = Cue.of(alert.effect, alert.period, part, self.fixture, now)
        return cue.after(old.cue if old else None)


def _flash(command: Command) -> Alert:
    return Alert(
        "flash",
        FLASH,
        priority=TOP_PRIORITY,
        duration=command.flash,
        brightness=command.brightness or FULL,
        color=command.color,
        keep=False,
    )
