"""A light: its own state, with alerts layered over it.

The one layering rule: the alert of best rank shows, the newest on a tie, and the own state when
there is none. Layers beneath go on in time and take requests as usual.

Requests come in two halves. `check_*` refuses or accepts and changes nothing; after it the other
half cannot fail. So a request for several lights is carried out on all of them or on none.
"""

from collections.abc import Iterator, Sequence
from math import inf

from led2mqtt.lights.curve import FULL
from led2mqtt.lights.effects import FLASH, SOLO, SYSTEM, Slot
from led2mqtt.lights.errors import Refused
from led2mqtt.lights.fixture import Fixture
from led2mqtt.lights.layer import Layer, Look, RunningEffect
from led2mqtt.lights.own import OwnState
from led2mqtt.lights.requests import BLACK, TOP_PRIORITY, Alert, Command, Power
from led2mqtt.lights.state import ActiveAlert, LightState
from led2mqtt.lights.waveform import EPSILON, steady

MOST_ALERTS = 32


class Light:
    def __init__(self, id: str, fixture: Fixture) -> None:
        self.id = id
        self.fixture = fixture
        self.own = OwnState(fixture)
        self.alerts: list[ActiveAlert] = []  # the one that shows comes first

    @property
    def next_timer(self) -> float:
        soonest = self.own.next_timer
        for active in self.alerts:
            soonest = min(soonest, active.expires)
        return soonest

    def state(self, rendered_by: str | None, on_chip: bool, declined: str | None) -> LightState:
        return self.own.state()._replace(
            alerts=tuple(self.alerts), rendered_by=rendered_by, on_chip=on_chip, declined=declined
        )

    def check_command(self, command: Command, slot: Slot, now: float) -> None:
        self.fixture.check(command)
        if command.level is not None:
            raise Refused("level: this light is not a group")
        if command.flash:
            self.check_alert(_flash(command), slot, now)
        elif command.effect or command.period:
            running = self.own.effect_after(self.fixture.adapt(command), slot, now)
            if running and running.slot.group is None:
                self.fixture.check_effect(running.effect)

    def command(
        self, command: Command, slot: Slot, now: float, shown: Sequence[float] | None = None
    ) -> None:
        """`shown` is the position of each output at this instant, where the caller knows it."""
        if self.alerts:
            shown = None
        if not command.flash:
            command = self.fixture.adapt(command)
            self.own.apply(command, slot, now, shown)
            if not self.own.on and (command.state or command.brightness == 0):
                self.alerts = [each for each in self.alerts if each.alert.effect is not FLASH]
            return
        # Home Assistant sends ON with every flash, which is not meant to leave the light on.
        self.alert(_flash(command), slot, now)
        if command.state is Power.OFF:
            self.own.apply(Command(Power.OFF), slot, now)

    def check_alert(self, alert: Alert, slot: Slot, now: float) -> None:
        if self.fixture.switch:
            raise Refused("a GPO switch takes no alerts")
        if len(self.alerts) >= MOST_ALERTS and self._active(alert.id) is None:
            raise Refused(f"{self.id} holds {MOST_ALERTS} alerts already; clear one first")
        self._effect(alert, slot, now)

    def alert(self, alert: Alert, slot: Slot, now: float) -> None:
        running = self._effect(alert, slot, now)
        expires = min(now + (alert.duration or inf), running.end if running else inf)
        self.clear(alert.id)
        self.alerts.insert(0, ActiveAlert(alert, slot, running, expires))
        self.alerts.sort(key=ActiveAlert.rank)

    def clear(self, id: str | None) -> None:
        """Clear one alert, or with None all."""
        self.alerts = [active for active in self.alerts if id not in (None, active.alert.id)]

    def expire(self, now: float) -> None:
        if now + EPSILON >= self.own.next_timer:
            self.own.expire(now)
        if self.alerts:
            self.alerts = [active for active in self.alerts if now + EPSILON < active.expires]

    def look(self, now: float) -> Look:
        layer = self.own.layer
        if self.alerts:
            alert, _, running, _ = self.alerts[0]
            color = self.fixture.fit(alert.color, alert.color_temp) or self.own.shown_color
            brightness = 0 if alert.color == BLACK else alert.brightness
            dimmer = self.own.dimmer if alert.dimmer else 1
            peaks = self.fixture.peaks(brightness, color, alert.effect, dimmer)
            layer = Layer(tuple(map(steady, peaks)), running)
        return layer.look(self.fixture.curves, now)

    def replay(self, now: float) -> Iterator[tuple[Command | Alert, Slot]]:
        """The requests that bring a new light to this state."""
        yield self.own.replay(now)
        for alert, slot, running, expires in reversed(self.alerts):
            if alert.keep and now < expires:
                duration = expires - now if expires < inf else None
                yield alert._replace(duration=duration), slot if running else SOLO

    def restore(self, request: Command | Alert, slot: Slot, now: float) -> None:
        """Take one replayed request as far as it fits this light. Refused tells of the rest."""
        if isinstance(request, Alert):
            self.check_alert(request, slot, now)
            self.alert(request, slot, now)
            return
        plain = Command(
            Power.OFF if request.effect is SYSTEM else request.state,  # if it cannot be given back
            request.brightness,
            None if request.color == BLACK else request.color,  # as earlier releases stored it
            on_time=request.on_time,
            color_temp=request.color_temp,
        )
        self.command(plain, SOLO, now)
        if request.effect is not None:
            effect = Command(effect=request.effect, period=request.period, on_time=request.on_time)
            self.check_command(effect, slot, now)
            self.command(effect, slot, now)
            self.own.group = slot.group

    def wind_up(self, now: float) -> None:
        """Finish all that would need the bridge to end it later."""
        self.alerts = [each for each in self.alerts if each.alert.keep and each.expires == inf]
        running = self.own.layer.running
        self.own.apply(
            Command(transition=0, end_effect=bool(running and running.end < inf)), SOLO, now
        )

    def hold_still(self, now: float) -> None:
        """Show every layer steady, at its peak."""
        self.alerts = [
            each if each.alert.effect is SYSTEM else each._replace(running=None)
            for each in self.alerts
        ]
        self.own.apply(Command(transition=0, end_effect=self.own.effect is not None), SOLO, now)

    def _active(self, id: str) -> ActiveAlert | None:
        return next((active for active in self.alerts if active.alert.id == id), None)

    def _effect(self, alert: Alert, slot: Slot, now: float) -> RunningEffect | None:
        if alert.effect is None:
            return None
        old = self._active(alert.id)
        running = RunningEffect.of(alert.effect, alert.period, slot, self.fixture, now)
        return running.after(old.running if old else None)


def _flash(command: Command) -> Alert:
    return Alert(
        "flash",
        FLASH,
        priority=TOP_PRIORITY,
        duration=command.flash,
        brightness=command.brightness or FULL,
        color=command.color,
        keep=False,
        color_temp=command.color_temp,
    )
