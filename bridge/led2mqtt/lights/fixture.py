"""What a light is made of."""

from dataclasses import dataclass
from enum import StrEnum

from led2mqtt.lights.curve import FULL, Curve
from led2mqtt.lights.effects import Effect, Spread
from led2mqtt.lights.errors import Refused
from led2mqtt.lights.requests import Color, Command

WHITE = Color(FULL, FULL, FULL)


class ColorMode(StrEnum):
    """Home Assistant's names, from least to most able."""

    ONOFF = "onoff"
    BRIGHTNESS = "brightness"
    RGB = "rgb"
    RGBW = "rgbw"

    @property
    def has_color(self) -> bool:
        return self in (ColorMode.RGB, ColorMode.RGBW)

    def check(self, command: Command) -> None:
        """Refuse what a light of this mode cannot do."""
        if self is ColorMode.ONOFF and command._replace(state=None, on_time=None) != Command():
            raise Refused("a GPO switch takes only state and on_time")
        if command.color is not None and not self.has_color:
            raise Refused("color: this light has one colour")

    def check_effect(self, effect: Effect | None) -> None:
        if effect is not None and effect.spread is Spread.COLORS and not self.has_color:
            raise Refused(f"effect: {effect.name} needs an RGB or RGBW light")


@dataclass(frozen=True)
class Fixture:
    """One curve for each output. In a colour light they are red, green, blue and white."""

    mode: ColorMode
    curves: tuple[Curve, ...]

    @property
    def colors(self) -> tuple[int | None, ...]:
        count = len(self.curves)
        return tuple(range(count)) if self.mode.has_color else (None,) * count

    def fit(self, color: Color) -> Color:
        """Without a white LED, the other three make the white."""
        if self.mode is ColorMode.RGBW:
            return color
        return Color(*(min(FULL, part + color.w) for part in color[:3]))

    def peaks(
        self, brightness: int, color: Color, effect: Effect | None, dimmer: float
    ) -> tuple[float, ...]:
        """The position of each output; scaling never takes a lit one to dark."""
        if not self.mode.has_color:
            return tuple([curve.lit(curve.position(brightness) * dimmer) for curve in self.curves])
        if effect is not None and effect.spread is Spread.COLORS:
            color = WHITE
        return tuple(
            curve.lit(curve.position(brightness) * dimmer * part / FULL)
            for curve, part in zip(self.curves, color, strict=False)
        )
