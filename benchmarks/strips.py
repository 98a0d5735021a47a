"""Transitions on the PCA9685, beside pwmled: how many steps they have, and what those cost."""

import json
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import groupby

from benchmarks.commands import Row
from benchmarks.launch import READ
from benchmarks.subjects import Board, Bridge, Lab, Subject

SECONDS = 4.0
ROUNDS = 6
LED0 = 0x06


class _Tally:
    def __init__(self, subject: Subject, outputs: int, fade: Callable[[int], float]) -> None:
        self._subject, self._outputs, self._fade = subject, outputs, fade
        self._registers: dict[tuple[int, int], int] = {}
        self._updates: dict[tuple[int, int], int] = defaultdict(int)
        self._cpu = self._wire = self._late = 0.0
        self._useless = 0

    def warm_up(self) -> None:
        self._fade(1)
        time.sleep(SECONDS + 0.5)
        self._registers = {(w.address, w.register): w.value for w in self._subject.writes()}

    def measure(self, brightness: int) -> None:
        """The processor time includes the commands, and the half second after the end."""
        self._subject.transfers()
        before, sent = self._subject.cpu_seconds(), self._fade(brightness)
        time.sleep(SECONDS + 0.5)
        self._cpu += self._subject.cpu_seconds() - before
        for start, group in groupby(self._subject.transfers(), lambda write: write.time):
            writes = list(group)
            self._wire += writes[0].wire * (start < sent + SECONDS)
            if writes[0].register == READ:
                continue
            news = {
                (w.address, w.register): w.value for w in writes
            }.items() - self._registers.items()
            self._registers.update(news)
            self._useless += not news
            self._late = max(self._late, start + writes[0].wire - sent - SECONDS)
            for output in {(address, (register - LED0) // 4) for (address, register), _ in news}:
                self._updates[output] += 1

    def __str__(self) -> str:
        assert len(self._updates) == self._outputs
        total = ROUNDS * SECONDS
        return (
            f"{min(self._updates.values()) / total:.0f} updates a second for the slowest output; "
            f"{100 * self._cpu / total:.1f} % of a core; {100 - 100 * self._wire / total:.0f} % of "
            f"the bus free; {self._useless} transfers changed nothing; the last ended "
            f"{1000 * self._late:.0f} ms after its time"
        )


def strips(lab: Lab) -> Iterator[Row]:
    def ours(chips: int, bus_hz: float) -> _Tally:
        bridge = lab.start(Bridge(lab, 1, bus_hz, {}, _board(chips)))

        def fade(brightness: int) -> float:
            payload = json.dumps({"brightness": brightness, "transition": SECONDS})
            return max([lab.broker.publish(f"{light}/set", payload) for light in bridge.lights])

        return _Tally(bridge, 16 * chips, fade)

    def fade_peer(brightness: int) -> float:
        return max([lab.broker.publish(f"pwmled/{n}", str(brightness)) for n in range(16)])

    tallies = {
        "16 outputs in transitions, 100 kHz": ours(1, 100_000),
        "The same with pwmled": _Tally(lab.pwmled(100_000, SECONDS), 16, fade_peer),
        "64 outputs on four chips, 400 kHz": ours(4, 400_000),
    }
    for tally in tallies.values():
        tally.warm_up()
    for turn in range(ROUNDS):
        for tally in tallies.values():
            tally.measure(1 if turn % 2 else 255)
    yield from ((name, str(tally)) for name, tally in tallies.items())


def _board(chips: int) -> Board:
    return {f"pca9685_{n}": (0x40 + n, [f"led{k}" for k in range(16)]) for n in range(chips)}
