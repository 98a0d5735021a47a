"""One light as its chip's renderer sees it."""

from math import inf

from led2mqtt.config.model import LightConfig
from led2mqtt.hardware.timers import RunningProgram
from led2mqtt.lights.effects import SOLO
from led2mqtt.lights.layer import Look
from led2mqtt.lights.light import Light
from led2mqtt.lights.waveform import Play, Waveform, steady


class Track:
    def __init__(self, config: LightConfig, outputs: tuple[int, ...]) -> None:
        self.light = Light(config.id, config.fixture)
        self.outputs = outputs
        self.curves = config.fixture.curves
        self.offload = config.offload
        self.look = Look((steady(0),) * len(outputs), None, SOLO)
        self.plays = self.look.plays  # the look's, in the phase that the bridge gives them
        self.channels = tuple(zip(outputs, self.curves, self.plays, strict=True))
        self.moves_until = -inf  # when the plays come to rest
        self.on_chip = False
        self.declined: str | None = None  # why the chip does not run the look
        self.plan_at = inf
        self.offer_at = inf
        self.draw_at = -inf  # its outputs may still show what an earlier light left

    @property
    def rendered_by(self) -> str | None:
        if self.look.running is None:
            return None
        return "chip" if self.on_chip else "bridge"

    @property
    def group(self) -> str | None:
        """The one with which it must stay in step."""
        return self.look.slot.group

    @property
    def loops(self) -> bool:
        return self.look.plays[0].waveform.repeat is None

    def follow(self, plays: tuple[Play, ...]) -> None:
        self.plays = plays
        self.channels = tuple(zip(self.outputs, self.curves, plays, strict=True))
        self.draw_at = -inf
        self.moves_until = -inf
        for play in plays:
            if play.waveform.period and not play.waveform.constant:
                self.moves_until = max(self.moves_until, play.end)

    def follow_from(self, start: float) -> None:
        self.follow(tuple([Play(play.waveform, start) for play in self.look.plays]))

    def in_levels(self) -> dict[int, Waveform]:
        """The look as a driver is offered it, for each output whose level would change."""
        waveforms = (
            play.waveform.map(curve.level)
            for play, curve in zip(self.look.plays, self.curves, strict=True)
        )
        pairs = zip(self.outputs, waveforms, strict=True)
        return {output: waveform for output, waveform in pairs if not waveform.constant}

    def positions(self, runs: dict[int, RunningProgram], now: float) -> list[float]:
        """The best estimate of what each output shows."""
        return [
            curve.position_of(runs[output].play.level(now)) if output in runs else play.level(now)
            for output, curve, play in self.channels
        ]
