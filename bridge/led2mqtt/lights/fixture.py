"""What a light is made of."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

from led2mqtt.lights.curve import FULL, Curve
from led2mqtt.lights.effects import SYSTEM, Effect, Spread
from led2mqtt.lights.errors import Refused
from led2mqtt.lights.requests import BLACK, Color, Command
from led2mqtt.lights.waveform import EPSILON, Play, Waveform, steady
from led2mqtt.lights.white import Kelvin, TunableWhite, black_body

WHITE = Color(FULL, FULL, FULL)


class ColorMode(StrEnum):
    """Home Assistant's names, from least to most able."""

    ONOFF = "onoff"
    BRIGHTNESS = "brightness"
    COLOR_TEMP = "color_temp"
    RGB = "rgb"
    RGBW = "rgbw"
    RGBWW = "rgbww"

    @property
    def has_color(self) -> bool:
        return self.startswith("rgb")

    def check_effect(self, effect: Effect | None) -> None:
        if effect is not None and effect.spread is Spread.COLORS and not self.has_color:
            raise Refused(f"effect: {effect.name} needs an RGB, RGBW or RGBWW light")


@dataclass(frozen=True)
class Fixture:
    """One curve for each output: red, green and blue, then white, or warm and cold."""

    mode: ColorMode
    curves: tuple[Curve, ...] = ()
    kelvin: Kelvin | None = None
    gamma: float = 2
    switch: bool = False  # not a light at all, so nothing may blink it
    system: bool = False  # its outputs can be given back to the hardware

    @classmethod
    def of_group(cls, members: Collection["Fixture"]) -> "Fixture":
        """What they can do together. It has no curves."""
        ends = [end for each in members for end in each.kelvin or ()]
        return cls(
            max([each.mode for each in members], key=list(ColorMode).index),
            kelvin=Kelvin(min(ends), max(ends)) if ends else None,
            system=all(each.system for each in members),
        )

    @property
    def colors(self) -> tuple[int | None, ...]:
        count = len(self.curves)
        return tuple(range(count)) if self.mode.has_color else (None,) * count

    @cached_property
    def tunable(self) -> bool:
        """Whether it has more than one colour or white."""
        return self.kelvin is not None or self.mode.has_color

    @property
    def first_color_temp(self) -> int | None:
        return self.kelvin.at(0.5) if self.kelvin else None

    def check(self, command: Command) -> None:
        """Refuse what it cannot do."""
        if self.switch and command._replace(state=None, on_time=None, color_temp=None) != Command():
            raise Refused("a GPO switch takes only state and on_time")
        if command.color not in (None, BLACK) and not self.mode.has_color:
            has = "only whites; use color_temp" if self.kelvin else "one colour"
            raise Refused(f"color: this light has {has}")

    def check_effect(self, effect: Effect) -> None:
        self.mode.check_effect(effect)
        if effect is SYSTEM and not self.system:
            raise Refused("effect: system needs LEDs that their hardware drives by itself")
        if self.mode is ColorMode.ONOFF and effect.needs_levels:
            raise Refused(f"effect: {effect.name} needs a light that dims")

    def runs(self, effect: Effect) -> bool:
        try:
            self.check_effect(effect)
        except Refused:
            return False
        return True

    def adapt(self, command: Command) -> Command:
        """With black as off, and without what means nothing here."""
        if command.color == BLACK:
            command = command._replace(brightness=0, color=None)
        if command.color_temp and not self.tunable:
            command = command._replace(color_temp=None)
        if self.mode is not ColorMode.ONOFF:
            return command
        return command._replace(
            brightness=command.brightness and FULL,
            transition=None,
            brightness_step=None,
            brightness_move=None,
        )

    def fit(self, color: Color | None, color_temp: int | None) -> Color | int | None:
        """The nearest colour or temperature that it has; None if that is no change."""
        mode, kelvin = self.mode, self.kelvin
        if color is None and color_temp and kelvin:
            return kelvin.clamp(color_temp)
        if color is None and color_temp and mode.has_color:
            return black_body(color_temp, self.gamma, white_led=mode is ColorMode.RGBW)
        if color is None or mode is ColorMode.RGBWW:
            return color
        white = min(FULL, color.w + color.c)
        if mode is ColorMode.RGBW:
            return Color(*color[:3], white)
        if mode is ColorMode.RGB:
            return Color(*(min(FULL, part + white) for part in color[:3]))
        return kelvin.at(self._whites.mixture(color)[1]) if kelvin and white else None

    def peaks(
        self, brightness: int, color: Color | int, effect: Effect | None, dimmer: float
    ) -> tuple[float, ...]:
        """The position of each output; scaling never takes a lit light to dark."""
        if not self.tunable:
            return tuple([curve.lit(curve.position(brightness) * dimmer) for curve in self.curves])
        if effect is not None and effect.spread is Spread.COLORS and self.mode.has_color:
            color = WHITE
        parts = color if isinstance(color, Color) else BLACK
        peaks = tuple(
            curve.lit(curve.position(brightness) * dimmer * part / FULL)
            for curve, part in zip(self.curves, parts, strict=False)
        )
        if self.kelvin is None:
            return peaks
        whites = self._whites
        mix = (
            whites.mixture(color)
            if isinstance(color, Color)
            else (1, self.kelvin.cold_share(color))
        )
        return peaks[:-2] + whites.peaks(brightness, dimmer, *mix)

    def ramps(
        self, origins: Sequence[float], targets: tuple[float, ...], time: float, now: float
    ) -> tuple[Play, ...]:
        if time <= EPSILON or tuple(origins) == targets:
            return tuple(map(steady, targets))
        ramps = [Waveform.ramp(*ends, time) for ends in zip(origins, targets, strict=True)]
        if self.kelvin:
            ramps[-2:] = self._whites.ramps(origins[-2:], targets[-2:], time)
        return tuple([Play(ramp, now) for ramp in ramps])

    @property
    def _whites(self) -> TunableWhite:
        return TunableWhite(self.curves[-2], self.curves[-1], self.gamma)
