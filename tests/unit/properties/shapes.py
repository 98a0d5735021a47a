"""The effects as docs/effects.md gives them, and the moments of a cycle that fit a level."""

from dataclasses import dataclass

_FADE = [[100, 1, "ramp"], [0, 1, "ramp"]]
BUILT_IN = {
    "blink": [[100, 0.6], [0, 0.6]],
    "blink_fast": [[100, 0.2], [0, 0.2]],
    "blink_slow": [[100, 0.6], [0, 1.8]],
    "beacon": [[100, 0.15], [0, 1.1]],
    "fade": _FADE,
    "heartbeat": [[100, 0.1], [0, 0.1], [70, 0.1], [0, 0.9]],
    "colorloop": [[100, 2], [0, 2, "ramp"], [0, 4], [100, 2, "ramp"], [100, 2]],
    "wave": _FADE,
}
# Steps and repeats. Most are near something that a chip can run.
PATTERNS = {
    "rare": ([[100, 0.156], [0, 2.344]], None),
    "late": ([[0, 0.6], [100, 0.6]], None),
    "pulse": ([[100, 0.5], [0, 1]], 1),
    "delayed": ([[0, 0.3], [100, 0.25], [0, 0.5]], 1),
    "knock": ([[100, 0.2], [0, 0.2]], 3),
    "swell": ([[100, 0.5, "ramp"], [100, 0.3], [0, 0.25, "ramp"], [0, 0.6]], None),
    "glow": ([[100, 0.5, "ramp"], [0, 0.5, "ramp"]], 1),
    "saw": ([[100, 1, "ramp"]], None),
    "drip": ([[100, 0.1], [0, 0.5, "ramp"], [0, 0.6]], None),
    "shimmer": ([[100, 0.6], [30, 0.6]], None),
}


@dataclass(frozen=True)
class Shape:
    """One cycle, as pieces of (start, end, level at the start, level at the end), 0 to 1."""

    pieces: tuple
    repeat: int | None

    @property
    def period(self):
        return self.pieces[-1][1]

    @classmethod
    def of(cls, steps, repeat=None, period=None):
        stretch = period / sum(step[1] for step in steps) if period else 1
        level = 0 if len(steps) == 1 or repeat == 1 else steps[-1][0] / 100
        pieces, time = [], 0
        for percent, seconds, *ramp in steps:
            end = time + seconds * stretch
            pieces.append((time, end, level if ramp else percent / 100, percent / 100))
            time, level = end, percent / 100
        return cls(tuple(pieces), repeat)

    def later(self, share):
        """The same cycle, a share of it later."""
        if not share:
            return self
        period, pieces = self.period, []
        for start, end, first, last in self.pieces:
            for shift in (share * period - period, share * period):
                low, high = max(0, start + shift), min(period, end + shift)
                if high - low > 1e-9:
                    slope = (last - first) / (end - start)
                    levels = (first + slope * (time - shift - start) for time in (low, high))
                    pieces.append((low, high, *(round(level, 9) for level in levels)))
        return Shape(tuple(sorted(pieces)), self.repeat)

    def narrow(self, spans, held, ramping, lag):
        """The parts of `spans` with a level in the range `held`, or in a ramp `ramping`."""
        fitting = []
        for start, end, first, last in self.pieces:
            if first == last:
                if held[0] <= first <= held[1]:
                    fitting.append((start - 1e-6, end + 1e-6))
                continue
            pace = (end - start) / (last - first)
            one, other = sorted(start + (level - first) * pace for level in ramping)
            if one <= end and other >= start:
                fitting.append((max(start, one - lag) - 1e-6, min(end, other + lag) + 1e-6))
        return merged(overlap(spans, fitting))

    def levels(self, spans):
        """The lowest and highest level within `spans`."""
        levels = [
            first + (last - first) * (time - start) / (end - start)
            for start, end, first, last in self.pieces
            for span in overlap(spans, [(start, end)])
            for time in span
        ]
        return min(levels), max(levels)


def overlap(spans, others):
    parts = ((max(a, c), min(b, d)) for a, b in spans for c, d in others)
    return [(low, high) for low, high in parts if low <= high]


def merged(spans):
    result = []
    for low, high in sorted(spans):
        if result and low <= result[-1][1]:
            result[-1] = (result[-1][0], max(high, result[-1][1]))
        else:
            result.append((low, high))
    return result


def advanced(spans, least, most, period):
    """Where `spans` may be in the cycle after a time between `least` and `most`."""
    moved = []
    for low, high in spans:
        low, high = low + least - 1e-9, high + most + 1e-9
        turns = low // period * period
        low, high = low - turns, high - turns
        moved.append((low, min(high, period)))
        if high > period:
            moved.append((0, min(high - period, period)))
    return merged(moved)
