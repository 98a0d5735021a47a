"""Four chips with one light each, and rigs that add a state file or device nodes to the bridge."""

import logging
import textwrap
from types import SimpleNamespace

import pytest

from led2mqtt import sim
from led2mqtt.offline import ManualClock, MemoryBroker
from led2mqtt.ports import Ports
from led2mqtt.service.store import Store
from tests.rigs.ioctl import FakeIoctl
from tests.unit.harness import Rig

FOUR_CHIPS = """
chips:
  adp8866: {type: adp8866, bus: 1}
  ltc3220: {type: ltc3220, bus: 1}
  lm27965: {type: lm27965, bus: 1}
  lm27966: {type: lm27966, bus: 2}
lights:
  adp8866: {chip: adp8866, output: d6}
  ltc3220: {chip: ltc3220, output: uled1}
  lm27965: {chip: lm27965, output: a}
  lm27966: {chip: lm27966, output: main}
"""
OUTPUT = {"adp8866": "d6", "ltc3220": "uled1", "lm27965": "a", "lm27966": "main"}
KINDS = list(OUTPUT)
_TI = pytest.approx(250 / 16.9)
FULL_MA = {"adp8866": 25, "ltc3220": 20, "lm27965": _TI, "lm27966": _TI}


def shown(rig, kind):
    """The current of the one light on a chip of FOUR_CHIPS."""
    return rig.ma(kind, OUTPUT[kind])


def availability(rig, chip):
    return rig.retained(f"chip/{chip}/availability")


def published(rig, topic, since=0):
    return [
        each.payload for each in rig.broker.log[since:] if each.topic == rig.topics.root + topic
    ]


def complaints(caplog):
    return [each.getMessage() for each in caplog.records if each.levelno >= logging.WARNING]


def health(rig):
    rig.send("bridge/get")
    return rig.retained("bridge/health")


def cycle(rig, chip, output, seconds=5):
    """The on and off times of an output that blinks, without the cut ones at either end."""
    runs = rig.runs(chip, output, seconds)[1:-1]
    return {time for ma, time in runs if ma}, {time for ma, time in runs if not ma}


def about(*times):
    """What `cycle` gives for these on and off times, within the 5 % that a chip may be off."""
    return tuple(_Near(time) for time in times)


class _Near:
    def __init__(self, time):
        self.time = time

    def __eq__(self, times):
        return bool(times) and all(abs(each - self.time) <= 0.05 * self.time for each in times)

    def __repr__(self):
        return f"about {self.time}"


class StoredRig(Rig):
    """Keeps a state file. To crash it, give it to another as `after` without stopping it."""

    def __init__(self, text, path, **options):
        super().__init__(f"state_file: {path}\n{textwrap.dedent(text)}", start=False, **options)
        self.store = Store(self.bridge, lambda: None)
        self.store.load()
        self.timers.append(self.store.tick)
        self.start()

    def stop(self):
        self.store.save()
        super().stop()


class NodeRig(Rig):
    """Reaches its chips through smbus2 and a fake ioctl. `$BUS` in `text` is the device node."""

    def __init__(self, text, chips, folder, monkeypatch, *, smbus_only=False):
        clock = ManualClock()
        self.node = folder.resolve() / "i2c-1"
        self.node.touch()
        self.bus = sim.EmulatedBus(clock, smbus_only=smbus_only)
        for address, kind in chips.items():
            self.bus.attach(address, sim.create(kind, clock))
        self.ioctls = []  # (request, argument)
        fake = FakeIoctl({self.node: self.bus}.get)

        def ioctl(fd, request, argument):
            self.ioctls.append((request, argument))
            return fake(fd, request, argument)

        monkeypatch.setattr("smbus2.smbus2.ioctl", ioctl)
        world = SimpleNamespace(clock=clock, broker=MemoryBroker(), ports=Ports(clock))
        super().__init__(text.replace("$BUS", str(self.node)), start=False, after=world)
        self.bus.observer = self._observe

    def chip(self, id):
        return self.bus.chips[self.bridge.config.chips[id].address]
