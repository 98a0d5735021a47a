"""The kernel's LED triggers, as of Linux 6.12. Their timers are exact here; real ones drift.

A trigger lives from being selected until it is left. Bad text raises ValueError, for EINVAL.
"""

import bisect
import itertools
import math
import re
from dataclasses import dataclass
from typing import NamedTuple

from .emulator import EDGE_TOLERANCE, Clock

RAMP_STEP_MS = 50
MOST_PAIRS = 1024


def number(text: str) -> int:
    """As the kernel's kstrtoul reads decimals."""
    if not re.fullmatch(r"\+?[0-9]+\n?", text):
        raise ValueError(text)
    return int(text)


@dataclass
class Levels:
    """What an LED remembers from one trigger to the next."""

    maximum: int
    last_blink: int = 0


class Trigger:
    """As it stands, `none`: the LED keeps the level that it was last set to."""

    def __init__(self, clock: Clock, levels: Levels, found: int) -> None:
        self.selected_at = self._started_at = clock()
        self.files: dict[str, str] = {}
        self._clock = clock
        self._levels = levels
        self._level = found
        self._activate()

    def level(self) -> int:
        return self._level

    def set_level(self, level: int) -> None:
        self._level = level

    def write(self, file: str, text: str) -> None:
        """Take a write to one of `files`."""
        self.files[file] = str(number(text))

    def _activate(self) -> None:
        pass

    def _elapsed_ms(self) -> float:
        return 1000 * (self._clock() - self._started_at + EDGE_TOLERANCE)


class DefaultOn(Trigger):
    def _activate(self) -> None:
        self._level = self._levels.maximum


class _Blinking(Trigger):
    """A new level applies from the next lit phase."""

    _set_in: float | None

    def level(self) -> int:
        phase = self._lit_phase()
        if phase is None:
            return 0
        return self._level if phase == self._set_in else self._levels.last_blink

    def set_level(self, level: int) -> None:
        self._level, self._set_in = self.level(), self._lit_phase()
        self._levels.last_blink = level

    def _restart(self, found: int) -> None:
        self._started_at = self._clock()
        self._set_in = None
        self._levels.last_blink = found or self._levels.last_blink or self._levels.maximum

    def _lit_phase(self) -> float | None:
        """A number that tells this lit phase from all others, or None while dark."""
        raise NotImplementedError


class Timer(_Blinking):
    def level(self) -> int:
        return super().level() if self._on and self._off else self._level

    def write(self, file: str, text: str) -> None:
        found = self.level()
        super().write(file, text)
        self._restart(found)

    def set_level(self, level: int) -> None:
        if self._on and self._off:
            super().set_level(level)
        else:
            self._level = level

    def _activate(self) -> None:
        self.files = {"delay_on": "0", "delay_off": "0"}
        self._restart(self._level)

    def _restart(self, found: int) -> None:
        super()._restart(found)
        if set(self.files.values()) == {"0"}:
            self.files = dict.fromkeys(self.files, "500")
        self._on, self._off = int(self.files["delay_on"]), int(self.files["delay_off"])
        self._level = self._levels.last_blink if self._on else 0
        self._head_start = self._on if found else 0  # It starts by toggling the LED.

    def _lit_phase(self) -> float | None:
        period, within = divmod(self._elapsed_ms() + self._head_start, self._on + self._off)
        return period if within < self._on else None


class Heartbeat(_Blinking):
    """That of an idle machine."""

    PERIOD_MS, PULSE_MS = 1260, 70

    def _activate(self) -> None:
        self.files = {"invert": "0"}
        self._restart(self._level)

    def write(self, file: str, text: str) -> None:
        self.files[file] = str(int(bool(number(text))))

    def _lit_phase(self) -> float | None:
        period, within = divmod(self._elapsed_ms(), self.PERIOD_MS)
        second = self.PERIOD_MS // 4
        phase = bisect.bisect((self.PULSE_MS, second, second + self.PULSE_MS), within)
        return 4 * period + phase if phase % 2 == int(self.files["invert"]) else None


class _Round(NamedTuple):
    """One run through a pattern: each level with the time that it ends, in ms."""

    levels: list[int]
    ends: list[int]
    next_start: int
    """The pair that the next run begins with: 1 where the last hold swallows pair 0."""

    @classmethod
    def of(cls, pairs: list[tuple[int, int]], index: int) -> "_Round":
        steps = []
        while index < len(pairs):
            level, ms = pairs[index]
            index += 1
            target, target_ms = pairs[index % len(pairs)]
            if level == target:
                steps.append((level, ms))
                index += not target_ms
            else:
                for done in range(0, ms + 1, RAMP_STEP_MS):
                    steps.append((level + int((target - level) * done / max(ms, 1)), RAMP_STEP_MS))
        ends = list(itertools.accumulate(ms for _, ms in steps))
        return cls([level for level, _ in steps], ends, index - len(pairs))


class Pattern(Trigger):
    _set_in: tuple[float, int] | None = None

    def level(self) -> int:
        rounds, step, level = self._position()
        return self._level if (rounds, step) == self._set_in else level

    def set_level(self, level: int) -> None:
        """It shows until the pattern's next step."""
        self._level, self._set_in = level, self._position()[:2]

    def write(self, file: str, text: str) -> None:
        if file == "repeat":
            count = math.inf if text.removesuffix("\n") == "-1" else number(text)
            if not count:
                raise ValueError(text)
            self._restart(self._pairs)
            self._left, self.files[file] = count, text.strip()
            return
        self._restart([])  # The old pattern is lost even if the new one is refused.
        numbers = [number(word) for word in text.split()][: 2 * MOST_PAIRS]
        pairs = list(zip(numbers[::2], numbers[1::2], strict=True))
        if len(pairs) == 1 or any(level > self._levels.maximum for level, _ in pairs):
            raise ValueError(text)
        self._restart(pairs)

    def _activate(self) -> None:
        self.files = {"pattern": "", "repeat": "-1"}
        self._pairs: list[tuple[int, int]] = []
        self._left = math.inf

    def _restart(self, pairs: list[tuple[int, int]]) -> None:
        self._level = self.level()
        self._left -= self._position()[0]  # Only `repeat` refills the count.
        self._pairs, self._started_at, self._set_in = pairs, self._clock(), None
        self.files["pattern"] = " ".join(f"{level} {ms}" for level, ms in pairs)
        if pairs:
            self._first = _Round.of(pairs, 0)
            self._later = _Round.of(pairs, self._first.next_start)

    def _position(self) -> tuple[float, int, int]:
        """The runs that are complete, the step within this one, and its level."""
        if not self._pairs or not self._left:
            return 0, 0, self._level
        run, rounds, within = self._first, 0.0, self._elapsed_ms()
        if within >= run.ends[-1]:
            within -= run.ends[-1]
            run = self._later
            rounds, within = divmod(within, run.ends[-1] or 1)
            rounds += 1
        if rounds >= self._left:
            return self._left, 0, run.levels[-1]
        step = min(bisect.bisect(run.ends, within), len(run.ends) - 1)
        return rounds, step, run.levels[step]


TRIGGERS: dict[str, type[Trigger]] = {
    "none": Trigger,
    "timer": Timer,
    "heartbeat": Heartbeat,
    "pattern": Pattern,
    "default-on": DefaultOn,
    "mmc0": Trigger,  # Its levels come from `LedClass.set_disk_activity`.
}
