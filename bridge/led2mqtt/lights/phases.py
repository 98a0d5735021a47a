"""The phase that all bridge-rendered loops of one period share."""

from dataclasses import dataclass


@dataclass
class _Phase:
    start: float
    holders: int = 0


class Phases:
    def __init__(self) -> None:
        self._by_period: dict[float, _Phase] = {}
        self._held: dict[object, float] = {}

    def join(self, holder: object, period: float, start: float) -> float:
        """The start to use. The first holder of a period keeps its own."""
        self.leave(holder)
        key = self._held[holder] = round(period, 6)
        phase = self._by_period.setdefault(key, _Phase(start))
        phase.holders += 1
        return phase.start

    def leave(self, holder: object) -> None:
        key = self._held.pop(holder, None)
        if key is not None:
            self._by_period[key].holders -= 1
            if not self._by_period[key].holders:
                del self._by_period[key]
