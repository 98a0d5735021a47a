"""Deciding, for the lights of one chip, what the chip runs and what the bridge renders.

- The outputs of a light, and the members of a group, go to the chip together or not at all.
- A newcomer never retimes a running program. It is declined, and the bridge renders it.
- A program that is in the way of a level the bridge must write moves to the bridge, and stays.
- An effect whose brightness changes keeps its phase: the chip is retuned, or else the bridge
  takes over and offers the effect again at the start of its next cycle.
"""

import logging
from collections.abc import Sequence
from math import inf

from led2mqtt.chips.driver import Declined, Driver, Program, Show
from led2mqtt.chips.timers import Run, Timers, clash
from led2mqtt.core.track import Track
from led2mqtt.lights.phases import Phases
from led2mqtt.lights.waveform import EPSILON, Play, Waveform

log = logging.getLogger(__name__)

# A chip starts a waveform from its beginning, so one that ends is offered only this soon after it.
LATEST_START = 0.02


class Planner:
    def __init__(self, driver: Driver, phases: Phases, shows: Sequence[Show]) -> None:
        """`shows` is the last frame, which the renderer keeps up to date."""
        self.driver = driver
        self._shows = shows
        self.tracks: list[Track] = []
        self.timers = Timers(driver.OUTPUTS)
        self.starts: set[int] = set()  # outputs with a program that is not on the chip yet
        self.finished: set[int] = set()  # outputs whose program has run to its end
        # Two sets that keep their order:
        self.asked: dict[Track, None] = {}  # a request has come since their last plan
        self.touched: dict[Track, None] = {}  # replanned since their state was last published
        self.plan_at = inf  # no track's is earlier
        self._phases = phases

    def assign(self, driver: Driver, tracks: list[Track], now: float) -> None:
        """Take a new configuration. Tracks that stay go on as they are."""
        for track in self.tracks:
            if track not in tracks:
                self._release(track)
        self.driver, self.tracks = driver, tracks
        self.asked = dict.fromkeys(tracks)
        self.touched = {}
        for track in tracks:
            if track.on_chip and self._match_running(track) != self._programs(track):
                self.evict(track, "the chip's settings have changed", now)

    def update(self, now: float) -> None:
        """Plan each light that had a request or has reached a timer."""
        due, self.asked = self.asked, {}
        if now + EPSILON >= self.plan_at:
            due |= {track: None for track in self.tracks if now + EPSILON >= track.plan_at}
            self.plan_at = min([t.plan_at for t in self.tracks if t not in due], default=inf)
        offers = [track for track in due if self._plan(track, now)]
        while offers:
            tie = offers[0].scene.tie
            unit = [track for track in offers if track.scene.tie == tie] if tie else offers[:1]
            offers = [track for track in offers if track not in unit]
            self._offer(unit, offers, now)
        for track in due:
            self._schedule(track)

    def restart(self, now: float) -> None:
        """The chip has forgotten its programs: loops begin again, and the bridge ends the rest."""
        for track in self.tracks:
            if track.on_chip and not track.loops:
                self.evict(track, "the chip was set up again", now)
        runs = self.timers.runs
        runs |= {output: Run(run.program, now) for output, run in runs.items()}
        self.starts |= runs.keys()

    def make_way(self, output: int, running: Program | None, now: float) -> None:
        """Evict what would keep an output from jumping to another level."""
        blocked = self._blocking(output, running)
        for track in self.tracks if blocked else ():
            if track.on_chip and not blocked.isdisjoint(track.outputs):
                name = self.driver.OUTPUTS[output]
                self.evict(track, f"{name} changes level, which needs the shared timers", now)

    def evict(self, track: Track, reason: str, now: float) -> None:
        """The bridge goes on from where the chip is, with all that is tied to this track."""
        tie = track.scene.tie
        for each in self.tracks:
            if not (each.on_chip and (each is track or (tie and each.scene.tie == tie))):
                continue
            runs = self.timers.runs
            start = min(runs[output].start for output in each.outputs if output in runs)
            positions = each.positions(runs, now)
            self._release(each)
            self._render(each, start, reason)
            if each.scene.cue is None and each.scene.plays[0].running(now):
                each.follow(
                    tuple(
                        Play(Waveform.ramp(position, play.waveform.final, play.end - now), now)
                        for position, play in zip(positions, each.scene.plays, strict=True)
                    )
                )
            self._schedule(each)
            self.touched[each] = None

    def _plan(self, track: Track, now: float) -> bool:
        """Bring a track up to its light's scene. Returns whether to offer that to the chip."""
        self.touched[track] = None
        if track.on_chip and now + EPSILON >= self._end_on_chip(track):
            self.finished |= self._programs(track).keys() - self.starts
            self._release(track)
            track.follow(track.scene.plays)
        track.light.expire(now)
        old, scene = track.scene, track.light.scene(now)
        track.scene = scene
        if scene.cue is not old.cue or (scene.cue is None and scene.plays != old.plays):
            self._release(track)
            track.follow(scene.plays)
            track.declined, track.offer_at = None, inf
            return track.loops or now + EPSILON < track.moves_until
        if scene.plays != old.plays:
            self._rescale(track, now)
        if now + EPSILON < track.offer_at:
            return False
        track.offer_at = inf
        return True

    def _rescale(self, track: Track, now: float) -> None:
        if track.on_chip:
            old, new = self._programs(track), self._match_running(track)
            if old.keys() == new.keys() and all(_same_timing(old[n], new[n]) for n in old):
                runs = self.timers.runs
                runs |= {output: Run(new[output], runs[output].start) for output in new}
            else:
                self.evict(track, "its levels changed while it ran", now)
        track.follow_from(track.plays[0].start)
        if track.loops and not track.on_chip:
            settled = track.scene.rescale_at == inf
            track.offer_at = track.plays[0].next_cycle(now) if settled else inf

    def _offer(self, unit: list[Track], waiting: list[Track], now: float) -> None:
        try:
            programs = self._match(unit, now)
            self._check_steps(programs, unit + waiting, now)
            self.timers.start(programs, now)
        except Declined as declined:
            self.evict(unit[0], str(declined), now)
            for track in unit:
                self._render(track, track.plays[0].start, str(declined))
            return
        self.starts |= programs.keys()
        for track in unit:
            if not programs.keys().isdisjoint(track.outputs):
                self._phases.leave(track)
                track.on_chip, track.declined, track.draw_at = True, None, -inf

    def _match(self, unit: list[Track], now: float) -> dict[int, Program]:
        tie, programs = unit[0].scene.tie, {}
        if tie and not tie.one_chip:
            raise Declined("its group spans chips")
        for track in self.tracks if tie else ():
            if track.scene.tie == tie and track not in unit and now < track.moves_until:
                raise Declined("it must stay in step with its group, which is under way")
        for track in unit:
            if not track.offload:
                raise Declined("offload is off")
            if track.scene.rescale_at < inf:
                raise Declined("its brightness is in a transition")
            if not track.loops and now - track.scene.plays[0].start > LATEST_START:
                raise Declined("it is already under way")
            for output, waveform in track.in_levels().items():
                programs[output] = self.driver.offer(output, waveform)
        if not programs:
            raise Declined("it stays at one level")
        return programs

    def _check_steps(
        self, programs: dict[int, Program], unplanned: list[Track], now: float
    ) -> None:
        """Decline programs that need a jump which cannot be made, or would hinder the bridge's."""
        names = self.driver.OUTPUTS
        for output, program in programs.items():
            show = self._shows[output]
            if show != program.waveform.initial and (
                blocked := self._blocking(output, show if isinstance(show, Program) else None)
            ):
                raise Declined(f"it must first jump, and {names[min(blocked)]} holds the timers")
        for track in self.tracks:
            if track.on_chip or track in unplanned or now + EPSILON >= track.moves_until:
                continue
            for output in track.outputs:
                steps = self.driver.step_claims(output, None)
                for program in programs.values():
                    if timer := clash(program.claims, steps):
                        raise Declined(f"{timer} is needed to render {track.light.id}")

    def _blocking(self, output: int, running: Program | None) -> set[int]:
        """Programs that start in the same frame are not in the way: the jumps come first."""
        return set(self.timers.in_the_way(self.driver.step_claims(output, running))) - self.starts

    def _match_running(self, track: Track) -> dict[int, Program]:
        try:
            return {n: self.driver.offer(n, waveform) for n, waveform in track.in_levels().items()}
        except Declined:
            return {}

    def _programs(self, track: Track) -> dict[int, Program]:
        runs = self.timers.runs
        return {output: runs[output].program for output in track.outputs if output in runs}

    def _render(self, track: Track, start: float, reason: str) -> None:
        log.debug("%s is rendered by the bridge: %s", track.light.id, reason)
        track.declined = reason
        if track.loops:
            track.follow_from(self._phases.join(track, track.plays[0].waveform.period, start))
        else:
            track.follow(track.scene.plays)

    def _release(self, track: Track) -> None:
        self._phases.leave(track)
        if track.on_chip:
            track.on_chip = False
            for output in track.outputs:
                self.timers.runs.pop(output, None)
                self.starts.discard(output)

    def _end_on_chip(self, track: Track) -> float:
        runs = self.timers.runs
        return max(track.moves_until, *(runs[n].play.end for n in track.outputs if n in runs))

    def _schedule(self, track: Track) -> None:
        track.plan_at = min(
            track.light.next_timer,
            track.scene.rescale_at,
            track.offer_at,
            self._end_on_chip(track) if track.on_chip else inf,
        )
        self.plan_at = min(self.plan_at, track.plan_at)


def _same_timing(old: Program, new: Program) -> bool:
    """Whether the two differ only in held levels, which can change while a program runs."""
    return (
        old.claims == new.claims
        and old.waveform.ends == new.waveform.ends
        and not any(step.ramp for step in old.waveform.steps)
    )
