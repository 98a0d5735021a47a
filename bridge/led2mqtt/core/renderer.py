"""Turning the plans for one chip's lights into frames. No I/O, and no clock of its own."""

from math import inf

from led2mqtt.chips.driver import Driver, Frame, Program, Show
from led2mqtt.core.planner import Planner
from led2mqtt.core.track import Track
from led2mqtt.lights.phases import Phases
from led2mqtt.lights.waveform import EPSILON


class Renderer:
    def __init__(self, driver: Driver, phases: Phases) -> None:
        self._shows: list[Show] = [0] * len(driver.OUTPUTS)
        self.planner = Planner(driver, phases, self._shows)
        self._changed: set[int] = set()
        self._stops: set[int] = set()
        self._full = True

    def assign(self, driver: Driver, tracks: list[Track], now: float) -> None:
        self.planner.assign(driver, tracks, now)
        used = {output for track in tracks for output in track.outputs}
        for output, show in enumerate(self._shows):
            if output not in used and show != 0:
                self._show(output, 0, now)
        self._full = True

    def rewrite(self) -> None:
        """Make the next frame cover every register."""
        self._full = True

    def positions(self, track: Track, now: float) -> list[float]:
        self.planner.update(now)
        return track.positions(self.planner.timers.runs, now)

    def next_frame(self) -> float:
        return min([track.draw_at for track in self.planner.tracks], default=inf)

    def frame(self, now: float, *, replanned_only: bool = False) -> Frame | None:
        """None if no output changes. A frame shows the present: missed ones are not made up."""
        planner = self.planner
        tracks = planner.touched if replanned_only and not self._full else planner.tracks
        # Drawing one track can evict another, which is then due as well.
        while due := [track for track in tracks if track.draw_at <= now + EPSILON]:
            for track in due:
                self._draw(track, now)
        planner.finished.clear()
        shows = self._shows
        changed = set(range(len(shows))) if self._full else self._changed
        # A transition that ends on a level already reached changes nothing but this.
        idle = not any(shows) and all(now + EPSILON >= t.moves_until for t in planner.tracks)
        if not changed and not idle:
            return None
        frame = Frame(tuple(shows), changed, planner.starts, self._stops, idle, self._full)
        self._changed, self._stops, planner.starts, self._full = set(), set(), set(), False
        return frame

    def mean_current(self) -> float:
        outputs = self.planner.driver.outputs
        return sum(
            curve.mean_current(play) * outputs[output].leds
            for track in self.planner.tracks
            for output, curve, play in zip(track.outputs, track.curves, track.plays, strict=True)
        )

    def _draw(self, track: Track, now: float) -> None:
        runs, draw_at = self.planner.timers.runs, inf
        track.draw_at = inf
        for output, curve, play in zip(track.outputs, track.curves, track.plays, strict=True):
            show: Show
            if output in runs:
                show = runs[output].program
            elif now + EPSILON >= track.moves_until:
                show = curve.level(play.waveform.final)
            else:
                show, until = curve.follow(play, now)
                if not track.on_chip:
                    draw_at = min(draw_at, max(until, now + 2 * EPSILON))
            if show != self._shows[output] or output in self.planner.starts:
                self._show(output, show, now)
        track.draw_at = min(track.draw_at, draw_at)

    def _show(self, output: int, show: Show, now: float) -> None:
        planner, old = self.planner, self._shows[output]
        self._shows[output] = show
        self._changed.add(output)
        if isinstance(old, Program) and output in planner.finished:
            old = int(old.waveform.final)
        running = old if isinstance(old, Program) else None
        if running and (output in planner.starts or isinstance(show, int)):
            self._stops.add(output)
        if isinstance(show, int) and show != old and planner.timers.runs:
            planner.make_way(output, running, now)
