"""What effects cost, and how well they keep time."""

import json
import time
from collections.abc import Iterator
from itertools import pairwise
from math import inf

from benchmarks.commands import Row, p99
from benchmarks.subjects import Bridge, Lab, Write

ADP8866, LTC3220 = 0x27, 0x1C
ISC1, ULED1 = 0x23, 0x01


def _start(lab: Lab, lights: list[str], **command: object) -> float:
    return min(lab.broker.publish(f"{light}/set", json.dumps(command)) for light in lights)


def _cpu_percent(bridges: list[Bridge], seconds: float) -> list[float]:
    before = [bridge.cpu_seconds() for bridge in bridges]
    time.sleep(seconds)
    after = [bridge.cpu_seconds() for bridge in bridges]
    return [100 * (b - a) / seconds for a, b in zip(before, after, strict=True)]


def _changes(writes: list[Write], known: dict[tuple[int, int], int]) -> list[Write]:
    changes = []
    for write in writes:
        if known.get((write.address, write.register)) != write.value:
            changes.append(write)
        known[write.address, write.register] = write.value
    return changes


def idle(lab: Lab) -> Iterator[Row]:
    bridges = {"Idle": lab.bridge(), "27 chip-run blinks": lab.bridge()}
    blinking = bridges["27 chip-run blinks"]
    timed = [light for light, address in blinking.lights.items() if address in (ADP8866, LTC3220)]
    _start(lab, timed, effect="blink")
    time.sleep(6)
    known: dict[str, dict[tuple[int, int], int]] = {name: {} for name in bridges}
    for name, bridge in bridges.items():
        _changes(bridge.writes(), known[name])
    for name, percent in zip(bridges, _cpu_percent(list(bridges.values()), 60), strict=True):
        writes = bridges[name].writes()
        elsewhere = sum(write.address not in (LTC3220, 0x36) for write in writes)
        yield (
            name,
            f"{percent:.3f} % of a core; in a minute {len(writes) - elsewhere} writes to the chips "
            f"that are rewritten periodically, {elsewhere} to the others",
        )


def _lateness(writes: list[Write], start: float, top: int, law: float) -> Iterator[float]:
    """In ms, for each change of an output in `fade`. A level is due halfway from the last."""
    for before, write in pairwise(writes):
        rising = write.value > before.value
        first = before.value + (1 if rising else -1)  # the earliest edge that this write covers
        border = ((before.value / top) ** law + (first / top) ** law) / 2
        due = border if rising else 2 - border
        yield abs((write.time - start - due + 1) % 2 - 1) * 1000


def fade(lab: Lab) -> Iterator[Row]:
    bridge = lab.bridge(offload=False, check_interval=0)
    start = _start(lab, list(bridge.lights), effect="fade")
    time.sleep(1)
    known: dict[tuple[int, int], int] = {}
    _changes(bridge.writes(), known)
    [percent] = _cpu_percent([bridge], 20)
    writes = bridge.writes()
    late = [
        each
        for address, first, outputs, top, law in (
            (ADP8866, ISC1, 9, 127, 1.0),
            (LTC3220, ULED1, 18, 63, 0.5),
        )
        for register in range(first, first + outputs)
        for each in _lateness(_as_shown(writes, address, register), start, top, law)
    ]
    yield (
        "32 lights in `fade`, rendered by the bridge",
        f"{percent:.1f} % of a core; {len(writes) - len(_changes(writes, known))} of "
        f"{len(writes):,} writes changed nothing; 99 % of edges within {p99(late):.1f} ms",
    )


def _as_shown(writes: list[Write], address: int, register: int) -> list[Write]:
    """One output's writes. When all 18 of an LTC3220's agree, a quick write to ULED1 sets them."""
    shown, quick = [], False
    for write in writes:
        if write.address == address == LTC3220 and write.register == 0:
            quick = bool(write.value & 1)
        elif write.address == address and write.register == (ULED1 if quick else register):
            shown.append(write)
    return shown


def saturated(lab: Lab) -> Iterator[Row]:
    """Different peaks and short periods, so that no two frames are alike."""
    bridge = lab.bridge(bus_hz=100_000, offload=False)
    probe = f"{bridge.root}light/ltc3220_0_uled1"
    for index, light in enumerate(sorted(bridge.lights.keys() - {probe})):
        _start(lab, [light], effect="fade", period=0.5, brightness=255 - 3 * index)
    time.sleep(1)
    bridge.transfers()
    start, wire, delays, ends = time.monotonic(), 0.0, [], []
    over: dict[float, float] = {}  # a transfer's records can be spread over two readings

    def landings() -> list[tuple[float, int]]:
        """When each transfer with the probe's register was over, and the value."""
        nonlocal wire
        transfers = bridge.transfers()
        wire += sum(each.wire for each in transfers)
        over.update({each.time: each.time + each.wire for each in transfers if each.wire})
        mine = (each for each in transfers if (each.address, each.register) == (LTC3220, ULED1))
        return [(over[each.time], each.value) for each in mine]

    for turn in range(500):
        brightness, level = (1, 1) if turn % 2 else (255, 63)
        sent = _start(lab, [probe], brightness=brightness)
        landed: list[float] = []
        while not landed and time.monotonic() < sent + 5:
            time.sleep(0.04)
            landed = [at for at, value in landings() if value == level]
        delays.append((landed[0] - sent) * 1000)
    for turn in range(20):
        brightness, level = (1, 1) if turn % 2 else (255, 63)
        sent = _start(lab, [probe], brightness=brightness, transition=0.5)
        time.sleep(0.7)
        ramp = landings()
        arrived = min((at for at, value in ramp if value == level), default=inf)
        ends.append((arrived - sent - 0.5) * 1000 if ramp[-1][1] == level else inf)
    yield (
        "A 100 kHz bus, overloaded",
        f"{100 - 100 * wire / (time.monotonic() - start):.0f} % of the bus left free; 99 % of "
        f"commands on the chip within {p99(delays):.1f} ms (worst {max(delays):.1f}); transitions "
        f"at their exact level at most {max(ends):.0f} ms after their end",
    )
