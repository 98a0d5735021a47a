"""A layer: a peak for each output, times an effect. A light shows its top layer."""

from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from led2mqtt.lights.curve import FULL, Curve
from led2mqtt.lights.effects import Effect
from led2mqtt.lights.errors import Refused
from led2mqtt.lights.fixture import Fixture
from led2mqtt.lights.requests import Part, Tie
from led2mqtt.lights.waveform import Play, Waveform

# While the peak moves under an effect, the effect is scaled anew no more often than this.
RESCALE_INTERVAL = 0.02


@dataclass(frozen=True)
class Cue:
    """An effect as one light plays it. Cues that differ only in their start are equal."""

    effect: Effect
    part: Part
    shapes: tuple[Waveform, ...]
    stretch: float | None = field(compare=False)  # the period as it was asked for
    start: float = field(compare=False)

    @classmethod
    def of(
        cls, effect: Effect, period: float | None, part: Part, fixture: Fixture, now: float
    ) -> "Cue":
        if part.tie is None:
            fixture.mode.check_effect(effect)
            if effect.for_groups:
                raise Refused(f"effect: {effect.name} needs a group")
        return cls(effect, part, effect.shapes(fixture.colors, part.slot, period), period, now)

    @property
    def period(self) -> float:
        return self.shapes[0].period

    @property
    def end(self) -> float:
        return self.start + self.shapes[0].length

    def after(self, running: "Cue | None") -> "Cue":
        """Asking again for the loop that is running does not restart it."""
        return running if running is not None and running == self and self.end == inf else self


class Scene(NamedTuple):
    """What each output is asked to show, in positions on its curve."""

    plays: tuple[Play, ...]
    cue: Cue | None  # the same object for as long as one effect runs
    tie: Tie | None
    rescale_at: float = inf  # finite while the plays only approximate a moving peak


class Layer(NamedTuple):
    peaks: tuple[Play, ...]  # steady, or a transition
    cue: Cue | None = None
    tie: Tie | None = None  # of the transition

    def scene(self, curves: tuple[Curve, ...], now: float) -> Scene:
        cue = self.cue
        if cue is None:
            return Scene(self.peaks, None, self.tie)
        plays = tuple(
            Play(_scaled(shape, peak.sample(now).level, curve), cue.start)
            for shape, peak, curve in zip(cue.shapes, self.peaks, curves, strict=True)
        )
        peak, rescale_at = self.peaks[0], inf
        if peak.running(now):
            rescale_at = min(peak.end, now + max(RESCALE_INTERVAL, peak.waveform.length / FULL))
        return Scene(plays, cue, cue.part.tie, rescale_at)


def _scaled(shape: Waveform, peak: float, curve: Curve) -> Waveform:
    return shape.map(lambda fraction: curve.lit(fraction * peak))
