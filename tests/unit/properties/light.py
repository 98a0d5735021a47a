"""What one light should show, by docs/topics.md and docs/effects.md.

A level is how bright an output looks, from 0 to 1. Where the documents leave a value open it is a
range, (lowest, highest).
"""

import math
from dataclasses import dataclass

from .shapes import Shape

ROUNDING = 1e-9
LEAD = 0.002  # within a ramp, a level may come this early
RESCALE_LAG = 0.025  # of an effect's peak, while that is in a transition


@dataclass(eq=False)
class Run:
    """One start of an effect. The outputs and group members that it started on share it."""

    name: str
    shape: Shape
    began: float
    source: str  # the light or group that it was sent to
    spans: list | None = None  # where in its cycle it can be, going by all that was seen of it
    seen: float = 0.0
    free: bool = False  # it follows a counter that the bridge cannot know

    @property
    def asked(self):
        return self.name, self.shape, self.source

    @property
    def ends(self):
        return self.began + self.shape.period * (self.shape.repeat or math.inf)


@dataclass(eq=False)
class Ramp:
    starts: list
    ends: list
    began: float = -math.inf
    seconds: float = 0.0
    slack: float = 0.0  # the share by which its time may be off
    own_shape: bool = False  # a chip ran it, in a shape other than the one asked for

    def moving(self, now):
        return now < self.began + self.seconds * (1 + self.slack) - ROUNDING

    def at(self, now, index, lag=0.0):
        end = self.ends[index]
        if not self.moving(now):
            return end, end
        least = max(0, now - lag - self.began) / self.seconds / (1 + self.slack)
        most = (now + min(LEAD, lag) - self.began) / self.seconds / (1 - self.slack)
        levels = [
            start + (end - start) * min(share, 1)
            for start in self.starts[index]
            for share in ((0, 1) if self.own_shape else (least, most))
        ]
        return min(levels), max(levels)


@dataclass(eq=False)
class Look:
    """A peak for each output, times that output's shape if an effect runs."""

    peak: Ramp
    run: Run | None = None
    shapes: list | None = None


@dataclass
class Alert:
    id: str
    priority: int
    expires: float
    brightness: int
    color: tuple | None
    dimmed: bool
    look: Look


class Light:
    def __init__(self, wiring):
        self.wiring = wiring
        self.scales = list(wiring.outputs.values())
        self.count = len(self.scales)
        self.on, self.brightness = False, 255
        self.color = (255, 255, 255, 0)[: self.count]
        self.own = Look(Ramp([], [0] * self.count))
        self.off_at = math.inf
        self.move = None  # (time, brightness, rate)
        self.alerts = []  # the one that shows comes first
        self.dimmer = 1.0
        self.aim = [0] * self.count  # the peaks at full dimmer
        self.ceiling = 0.0  # the highest undimmed peak since the last time that it was at rest

    @property
    def look(self):
        return self.alerts[0].look if self.alerts else self.own

    @property
    def effect(self):
        return self.own.run.name if self.own.run else "off"

    def running(self, alert_id):
        looks = [each.look for each in self.alerts if each.id == alert_id]
        return next((look.run for look in (looks if alert_id else [self.own])), None)

    def next_change(self):
        ends = self.own.run.ends if self.own.run else math.inf
        return min(self.off_at, ends, *(alert.expires for alert in self.alerts))

    def expire(self, now):
        now += ROUNDING
        self.alerts = [alert for alert in self.alerts if alert.expires > now]
        if self.own.run and self.own.run.ends <= now:
            self.own = Look(self.own.peak)
        if self.off_at <= now:
            self.command(self.off_at, {"state": "OFF"}, timed=True)

    def command(self, now, command, run=None, delay=0.0, timed=False):
        if "flash" in command:
            self.alert(now, command | {"id": "flash", "priority": 100}, run, command["flash"])
            return
        self.ceiling = max(self.ceiling * self.own.peak.moving(now), *self.aim)
        seconds, rate = command.get("transition"), command.get("brightness_move")
        step = command.get("brightness_step", 0)
        if command.get("state") == "OFF" or command.get("brightness") == 0:
            self.on, self.off_at = False, math.inf
        elif {"state", "brightness", "color", "effect"} & set(command):
            self.on = True
        if "on_time" in command:
            self.off_at = now + (command["on_time"] or math.inf)
        if self.move and (rate is not None or step or "brightness" in command or not self.on):
            began, brightness, speed = self.move
            self.brightness, self.move = _clamp(round(brightness + speed * (now - began))), None
            seconds = seconds or 0
        self.brightness = _clamp((command.get("brightness") or self.brightness) + step * self.on)
        if rate and self.on:
            self.move = (now, self.brightness, rate)
            before, self.brightness = self.brightness, 255 if rate > 0 else 1
            seconds = (self.brightness - before) / rate
        self.color = self._color(command) or self.color
        ends_effect = not self.on or command.get("effect") == "off"
        if self.effect == "colorloop" and "color" in command:
            ends_effect = True
        self._head_for(now, seconds, run or (None if ends_effect else self.own.run), run, delay)
        if not timed and (command.get("state") == "OFF" or command.get("brightness") == 0):
            self.alerts = [each for each in self.alerts if each.id != "flash"]

    def dim(self, now, dimmer):
        """A transition goes on at the new scale, and still ends on time."""
        self.ceiling = max(self.ceiling * self.own.peak.moving(now), *self.aim)
        ratio, self.dimmer, old = dimmer / self.dimmer, dimmer, self.own.peak
        if ratio == 1:
            return
        starts = [
            (
                max(0, low - scale.floor) * ratio,
                scale.lit(min(max(high, scale.floor) * ratio, self.ceiling * dimmer)),
            )
            for index, scale in enumerate(self.scales)
            for low, high in [old.at(now, index)]
        ]
        ends = self._peaks(self.brightness * self.on, self.color, self.own.run)
        self.own.peak = Ramp(starts, ends, now, max(0, old.began + old.seconds - now))
        self._tint_alerts()

    def _head_for(self, now, seconds, run, fresh, delay):
        old = self.own
        ends = self._peaks(self.brightness * self.on, self.color, run)
        peak = old.peak
        undimmed = self._peaks(self.brightness * self.on, self.color, run, dimmed=False)
        is_new, self.aim = undimmed != self.aim, undimmed
        if is_new or seconds is not None:
            lag = RESCALE_LAG if old.run else 0
            starts = [peak.at(now, index, lag) for index in range(self.count)]
            if old.run and run is not old.run:
                spans = old.run.spans if old is self.look and not old.run.free else None
                levels = [shape.levels(spans or [(0, shape.period)]) for shape in old.shapes]
                starts = [
                    (low * least, scale.lit(high * most))
                    for (low, high), (least, most), scale in zip(
                        starts, levels, self.scales, strict=True
                    )
                ]
            peak = Ramp(starts, ends, now, seconds or 0)
        shapes = self._shapes(run, delay) if fresh else run and old.shapes
        self.own = Look(peak, run, shapes)
        self._tint_alerts()

    def alert(self, now, alert, run=None, duration=math.inf, delay=0.0):
        id = alert.get("id")
        if alert.get("clear"):
            self.alerts = [each for each in self.alerts if id and each.id != id]
            return
        look = Look(None, run, run and self._shapes(run, delay))
        expires = min(now + alert.get("duration", duration), run.ends if run else math.inf)
        priority, brightness = alert.get("priority", 50), alert.get("brightness", 255)
        new = Alert(
            id, priority, expires, brightness, self._color(alert), alert.get("dimmer", True), look
        )
        others = [each for each in self.alerts if each.id != id]
        self.alerts = sorted([new, *others], key=lambda each: (-each.priority, each.id == "flash"))
        self._tint_alerts()

    def _tint_alerts(self):
        for alert in self.alerts:
            color = alert.color or self.color
            ends = self._peaks(alert.brightness, color, alert.look.run, alert.dimmed)
            alert.look.peak = Ramp([], ends)

    def _color(self, request):
        if self.wiring.colored and "color" in request:
            return tuple(request["color"].get(part, 0) for part in "rgbw"[: self.count])
        return None

    def _peaks(self, brightness, color, run, dimmed=True):
        if not self.wiring.colored:
            color = [255] * self.count
        elif run and run.name == "colorloop":
            color = (255, 255, 255, 0)[: self.count]
        dimmer = self.dimmer if dimmed else 1
        return [
            scale.lit(scale.look(brightness) * dimmer * part / 255)
            for scale, part in zip(self.scales, color, strict=True)
        ]

    def _shapes(self, run, delay):
        if run.name == "colorloop":
            return [run.shape.later(index % 3 / 3) for index in range(self.count)]
        return [run.shape.later(delay)] * self.count


def _clamp(brightness):
    return max(1, min(255, brightness))
