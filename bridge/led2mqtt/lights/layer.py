"""A layer: a peak for each output, times an effect. A light shows its top layer."""

from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from led2mqtt.lights.curve import COARSE_GRID, FULL, Curve
from led2mqtt.lights.effects import SOLO, SYSTEM, Effect, Slot
from led2mqtt.lights.errors import Refused
from led2mqtt.lights.fixture import Fixture
from led2mqtt.lights.waveform import EPSILON, Play, Waveform, steady


@dataclass(frozen=True)
class RunningEffect:
    """An effect as one light plays it. Two that differ only in their start are equal."""

    effect: Effect
    slot: Slot
    shapes: tuple[Waveform, ...]
    stretch: float | None = field(compare=False)  # the period as it was asked for
    start: float = field(compare=False)

    @classmethod
    def of(
        cls, effect: Effect, period: float | None, slot: Slot, fixture: Fixture, now: float
    ) -> "RunningEffect":
        if effect is SYSTEM or (fixture.system and effect.name == SYSTEM.name):
            effect, slot = SYSTEM, SOLO  # also in place of a user's effect of that name
            fixture.check_effect(effect)
            if period is not None:
                raise Refused("period: the effect system has none")
        if slot.group is None:
            fixture.mode.check_effect(effect)
            if effect.for_groups:
                raise Refused(f"effect: {effect.name} needs a group")
        return cls(effect, slot, effect.shapes(fixture.colors, slot, period), period, now)

    @property
    def period(self) -> float:
        return self.shapes[0].period

    @property
    def end(self) -> float:
        return self.start + self.shapes[0].length

    @property
    def endless(self) -> bool:
        return self.end == inf

    def after(self, old: "RunningEffect | None") -> "RunningEffect":
        """Asking again for the loop that is running does not restart it."""
        return old if old is not None and old == self and self.endless else self


class Look(NamedTuple):
    """What each output is asked to show, in positions on its curve."""

    plays: tuple[Play, ...]
    running: RunningEffect | None  # the same object for as long as one effect runs
    slot: Slot
    rescale_at: float = inf  # finite while the plays only approximate a moving peak
    system: bool = False  # the hardware has the outputs


class Layer(NamedTuple):
    peaks: tuple[Play, ...]  # steady, or a transition
    running: RunningEffect | None = None
    slot: Slot = SOLO  # of the transition

    def look(self, curves: tuple[Curve, ...], now: float) -> Look:
        running = self.running
        if running is None:
            return Look(self.peaks, None, self.slot)
        if running.effect is SYSTEM:
            return Look((steady(0),) * len(curves), None, SOLO, system=True)
        plays = tuple(
            Play(_scaled(shape, peak.level(now), curve), running.start)
            for shape, peak, curve in zip(running.shapes, self.peaks, curves, strict=True)
        )
        peak, rescale_at = self.peaks[0], inf
        if peak.under_way(now):
            # About once for each brightness, and at instants that other lights' frames share.
            frames = max(1, peak.waveform.length / FULL // COARSE_GRID)
            rescale_at = min(peak.end, ((now + EPSILON) // COARSE_GRID + frames) * COARSE_GRID)
        return Look(plays, running, running.slot, rescale_at)


def _scaled(shape: Waveform, peak: float, curve: Curve) -> Waveform:
    return shape.map(lambda fraction: curve.lit(fraction * peak))
