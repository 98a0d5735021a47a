"""Watches outputs until they show a shape.

A busy machine spoils a cycle now and then, so each check looks for one good cycle among many.
"""

import time
from itertools import pairwise
from typing import NamedTuple

from tests.homeassistant.home import FULL_SCALE_MA
from tests.rigs.wait import TIMEOUT


class Run(NamedTuple):
    start: float
    share: float  # of the chip's full-scale current


class Scope:
    def __init__(self, home, outputs):
        self._home = home
        self.runs = {output: [] for output in outputs}
        self._sample()

    def watch(self, shows, timeout=2 * TIMEOUT):
        """Sample until `shows(runs)` has held for each output."""
        __tracebackhide__ = True
        deadline, pending = time.monotonic() + timeout, list(self.runs)
        while pending:
            assert time.monotonic() < deadline, f"{pending[0]} showed {self.runs[pending[0]][-40:]}"
            time.sleep(0.005)
            changed = self._sample()
            pending = [name for name in pending if not (name in changed and shows(self.runs[name]))]

    def _sample(self):
        now, lit, changed = time.monotonic(), self._home.lit(), set()
        for output, runs in self.runs.items():
            share = round(lit.get(output, 0) / FULL_SCALE_MA[output.partition("_")[0]], 5)
            if not runs or runs[-1].share != share:
                runs.append(Run(now, share))
                changed.add(output)
        return changed


def about(seconds, expected):
    """A chip's timers may be 5 % off; the rest is for sampling."""
    return abs(seconds - expected) <= 0.05 * expected + 0.03


def ends_with_steps(runs, steps):
    """Whether the last complete runs are these (share, seconds)."""
    return len(runs) > len(steps) and all(
        abs(run.share - share) <= 0.03 * share and about(after.start - run.start, seconds)
        for (run, after), (share, seconds) in zip(
            pairwise(runs[-len(steps) - 1 :]), steps, strict=True
        )
    )


def ends_with_fade(runs, period):
    """Whether the output has gone from dark smoothly to full and back, and just turned again."""
    if len(runs) < 3 or not runs[-3].share > runs[-2].share < runs[-1].share:
        return False
    end = top = len(runs) - 2
    while top and runs[top - 1].share > runs[top].share:
        top -= 1
    start = top
    while start and runs[start - 1].share < runs[start].share:
        start -= 1
    return (
        max(runs[start].share, runs[end].share) < 0.02
        and runs[top].share > 0.95
        and min(top - start, end - top) >= 10
        and about(runs[end + 1].start - runs[start + 1].start, period)
    )
