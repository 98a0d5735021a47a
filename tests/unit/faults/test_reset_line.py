"""The reset pin, through a stand-in for gpiod's line request."""

import errno
import sys

import gpiod
import pytest
from gpiod.line import Direction, Value

from tests.rigs.ioctl import os_error
from tests.unit.faults.support import FULL_MA, KINDS, OUTPUT, availability, complaints
from tests.unit.harness import Rig

LINE = 17


def config(kind, line=LINE):
    return f"chips: {{c: {{type: {kind}, bus: 1, reset: {{chip: /dev/gpiochip9, line: {line}}}}}}}"


class Pin:
    """A line wired to a chip's reset pin, which is pulled low until the line drives it."""

    def __init__(self, rig, monkeypatch):
        self.rig, self.chip = rig, rig.chip("c")
        self.held = False
        self.pulses = []
        self.cures = True  # whether a reset makes a silent chip answer
        self.chip.set_reset(True)
        monkeypatch.setattr(gpiod, "request_lines", self.request_lines)

    def request_lines(self, path, consumer, config):
        if self.held:
            raise os_error(errno.EBUSY)
        [(self.line, settings)] = config.items()
        assert (path, settings.direction) == ("/dev/gpiochip9", Direction.OUTPUT)
        assert not settings.active_low
        self.held = True
        self.set_value(self.line, settings.output_value)
        return self

    def set_value(self, line, value):
        assert (self.held, line) == (True, self.line)
        self.chip.set_reset(value is Value.INACTIVE)
        if value is Value.INACTIVE:
            self.pulses.append(self.rig.clock.now)
            self.chip.silent &= not self.cures

    def release(self):
        self.held = False


def wired(monkeypatch, kind="adp8866"):
    rig = Rig(config(kind), start=False)
    return rig, Pin(rig, monkeypatch)


@pytest.mark.parametrize("kind", KINDS)
def test_the_line_is_held_high_without_a_pulse_and_released_on_stopping(monkeypatch, kind):
    rig, pin = wired(monkeypatch, kind)
    rig.start().set(f"c_{OUTPUT[kind]}", state="ON")
    rig.advance(100)
    assert (rig.ma("c", OUTPUT[kind]), pin.line, pin.held) == (FULL_MA[kind], LINE, True)
    rig.stop()
    assert (pin.pulses, pin.held) == ([], False)


@pytest.mark.parametrize("kind", KINDS)
def test_a_hung_chip_is_reset_and_rebuilt(monkeypatch, kind):
    rig, pin = wired(monkeypatch, kind)
    rig.start().chip("c").silent = True
    rig.set(f"c_{OUTPUT[kind]}", state="ON")
    rig.advance(3)
    assert len(pin.pulses) == 1
    assert (availability(rig, "c"), rig.ma("c", OUTPUT[kind])) == ("online", FULL_MA[kind])


def test_a_transient_error_causes_no_reset(monkeypatch):
    rig, pin = wired(monkeypatch)
    rig.start().bus_of("c").fail_next(4)
    rig.set("c_d1", state="ON")
    rig.advance(3)
    assert (pin.pulses, rig.ma("c", "d1")) == ([], 25)


def test_a_chip_that_stays_silent_is_reset_every_30_s(monkeypatch):
    rig, pin = wired(monkeypatch)
    pin.cures, rig.chip("c").silent = False, True
    rig.start().advance(100)
    assert [time - pin.pulses[0] for time in pin.pulses] == pytest.approx([0, 30, 60, 90], abs=3)


def test_a_line_in_use_is_explained_and_taken_when_it_is_free(monkeypatch):
    rig, pin = wired(monkeypatch)
    pin.held = True
    rig.start().advance(5)
    assert "cannot use line 17 of /dev/gpiochip9 for reset" in rig.retained("chip/c")["error"]
    pin.held = False
    rig.advance(3)
    assert availability(rig, "c") == "online"


def test_a_line_that_fails_in_a_pulse_is_requested_again(monkeypatch, caplog):
    def gone(_line, _value):
        del pin.set_value
        raise os_error(errno.ENODEV)

    rig, pin = wired(monkeypatch)
    rig.start().chip("c").silent = True
    pin.set_value = gone
    rig.advance(40)
    assert sum("cannot pulse line 17" in line for line in complaints(caplog)) == 1
    assert availability(rig, "c") == "online"


def test_a_reload_moves_the_line_and_keeps_the_lights(monkeypatch):
    rig, pin = wired(monkeypatch)
    rig.start().set("c_d1", state="ON")
    rig.reload(config("adp8866", line=18))
    assert (pin.line, availability(rig, "c"), rig.ma("c", "d1")) == (18, "online", 25)


def test_without_gpiod_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "gpiod", None)
    rig = Rig(config("adp8866"))
    rig.advance(5)
    assert "install led2mqtt with its gpio extra" in rig.retained("chip/c")["error"]
