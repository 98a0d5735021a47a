"""Turning the plans for one chip's lights into frames. No I/O, and no clock of its own."""

from math import inf

from led2mqtt.core.planner import Planner
from led2mqtt.core.track import Track
from led2mqtt.hardware.driver import Driver, Program
from led2mqtt.hardware.protocol import Frame
from led2mqtt.hardware.timers import Timers
from led2mqtt.lights.phases import Phases
from led2mqtt.lights.waveform import EPSILON

MOST_POSTPONEMENTS = 4  # for a blink that keeps being started anew


class Renderer:
    def __init__(self, driver: Driver, phases: Phases) -> None:
        self._driver = driver
        self._tracks: list[Track] = []
        self._outputs: list[int | Program | None] = [0] * len(driver.outputs)
        self._timers = Timers(driver.OUTPUTS)
        self._planner = Planner(driver, self._timers, phases, self._outputs)
        self._changed: set[int] = set()
        self._stops: set[int] = set()
        self._full = True
        self._postponements = 0
        self.ask, self.plan = self._planner.ask, self._planner.update

    @property
    def next_plan(self) -> float:
        return self._planner.plan_at

    def next_frame(self) -> float:
        return min([track.draw_at for track in self._tracks], default=inf)

    def assign(self, driver: Driver, tracks: list[Track], now: float) -> None:
        self._driver, self._tracks = driver, tracks
        count = len(driver.outputs)
        self._outputs[:] = (self._outputs + [0] * count)[:count]
        self._planner.assign(driver, tracks, now)
        used = {output for track in tracks for output in track.outputs}
        for output, shown in enumerate(self._outputs):
            unused = None if driver.outputs[output].system else 0
            if output not in used and shown != unused:
                self._show(output, unused, now)

    def redraw(self, now: float, *, restart: bool) -> None:
        """Make the next frame a full one; with `restart`, for a chip that lost its programs."""
        self._full = True
        if restart:
            self._planner.restart(now)
        self._planner.update(now)

    def redraw_when_calm(self, due: float, now: float) -> float | None:
        """Wait out a ramp, and meet a blink at the start of its cycle. Returns when to retry."""
        patient = self._postponements < MOST_POSTPONEMENTS
        calm = max(self._timers.ramps_end(), self._timers.counter_wraps(due) if patient else now)
        self._postponements = self._postponements + 1 if calm > now + EPSILON else 0
        self._full |= not self._postponements
        return calm if self._postponements else None

    def hold_still(self, now: float) -> bool:
        """Steady what only the bridge keeps moving, if anything. That may evict more."""
        moving = [track for track in self._tracks if track.rendered_by == "bridge"]
        for track in moving:
            track.light.hold_still(now)
            self.ask(track)
        return bool(moving)

    def take_replanned(self) -> list[str]:
        return [track.light.id for track in self._planner.take_replanned()]

    def positions(self, track: Track, now: float) -> list[float]:
        self._planner.update(now)
        return track.positions(self._timers.runs, now)

    def frame(self, now: float, *, replanned_only: bool = False) -> Frame | None:
        """None if no output changes. A frame shows the present: missed ones are not made up."""
        tracks = self._planner.replanned if replanned_only and not self._full else self._tracks
        # Drawing one track can evict another, which is then due as well.
        again = True
        while again:
            again = False
            for track in tuple(tracks):
                if track.draw_at <= now + EPSILON:
                    again = again or bool(self._timers.runs)
                    self._draw(track, now)
        outputs, starts = self._outputs, self._timers.take_starts()
        changed = set(range(len(outputs))) if self._full else self._changed
        # A transition that ends on a level already reached changes nothing but this.
        dark = outputs.count(0) == len(outputs)
        idle = dark and all(now + EPSILON >= t.moves_until for t in self._tracks)
        if not changed and not idle:
            return None
        frame = Frame(tuple(outputs), changed, starts, self._stops, idle, self._full)
        self._changed, self._stops, self._full = set(), set(), False
        return frame

    def mean_light(self) -> float:
        """The mA of all LEDs together; where that is unknown, the mean duty of those driven."""
        outputs, duty = self._driver.outputs, self._driver.has_duty
        means = [
            curve.mean(play) * outputs[output].leds
            for track in self._tracks
            for output, curve, play in track.channels
            if outputs[output].peaks or (duty and not track.look.system)
        ]
        return sum(means) / max(1, len(means)) if duty else sum(means)

    def _draw(self, track: Track, now: float) -> None:
        runs, outputs, draw_at = self._timers.runs, self._outputs, inf
        track.draw_at = inf
        for output, curve, play in track.channels:
            new: int | Program | None
            if track.look.system:
                new = None
            elif output in runs:
                new = runs[output].program
            elif now + EPSILON >= track.moves_until:
                new = curve.level(play.waveform.final)
            else:
                new, until = curve.follow(play, now)
                if until < draw_at and not track.on_chip:
                    draw_at = until if until > now + 2 * EPSILON else now + 2 * EPSILON
            if new != outputs[output] or output in self._timers.starts:
                self._show(output, new, now)
        if draw_at < track.draw_at:
            track.draw_at = draw_at

    def _show(self, output: int, new: int | Program | None, now: float) -> None:
        timers, old = self._timers, self._outputs[output]
        self._outputs[output] = new
        self._changed.add(output)
        if isinstance(old, Program) and output in timers.finished:
            old = int(old.waveform.final)
        running = old if isinstance(old, Program) else None
        if running and (output in timers.starts or not isinstance(new, Program)):
            self._stops.add(output)
        if isinstance(new, int) and new != old and timers.runs:
            self._planner.make_way(output, running, now)
