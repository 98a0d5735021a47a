"""When and how the state file is written, and what becomes of one that cannot be used."""

import errno
import json
import os
import shutil
from itertools import pairwise
from pathlib import Path

import pytest

from tests.rigs.ioctl import os_error
from tests.unit.faults.support import complaints
from tests.unit.harness import StoredRig

CONFIG = "chips: {keys: {type: ltc3220, bus: 1}}"

# Users' files look like this one. Never edit it: a new format gets a new file beside it.
VERSION_1 = Path(__file__).with_name("state-version-1.json")
VERSION_1_CONFIG = """
chips:
  panel: {type: adp8866, bus: 1}
  keys: {type: ltc3220, bus: 1, gpo: {uled18: 10}}
lights:
  plain: {chip: panel, output: d1}
  timed: {chip: panel, output: d2}
  status: {chip: panel, red: d7, green: d8, blue: d9}
  left: {chip: keys, output: uled1}
  right: {chip: keys, output: uled2}
  relay: {chip: keys, output: uled18}
  bar: {members: [left, right]}
effects:
  sos: {steps: [[100, 0.2], [0, 0.2], [100, 0.6, ramp], [0, 1]]}
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "state.json"


def record_writes(rig, monkeypatch):
    """The times at which any file is flushed to the disk, as an SD card would feel them."""
    times = set()
    monkeypatch.setattr("os.fsync", lambda _descriptor: times.add(rig.clock.now))
    return times


def brightness_in(path):
    return json.loads(path.read_text())["lights"]["keys_uled1"]["command"]["brightness"]


def has(state, /, **expected):
    return {key: state.get(key) for key in expected} == expected


def test_a_version_1_file_opens_whole(path, caplog):
    shutil.copy(VERSION_1, path)
    rig = StoredRig(VERSION_1_CONFIG, path)  # 10 s after the file was saved
    assert complaints(caplog) == []
    assert rig.retained("bridge/dimmer") == "80"
    assert has(rig.state("plain"), state="OFF", brightness=77, effect="off")
    assert has(rig.state("timed"), state="ON", brightness=200, effect="heartbeat", period=2)
    status = rig.state("status")
    assert has(status, state="ON", brightness=128, color={"r": 255, "g": 80, "b": 0}, effect="sos")
    door, mail = status["alerts"]
    assert has(door, id="door", priority=70, brightness=255, dimmer=False, expires=1800001030)
    assert door["pattern"] == {"steps": [[100, 0.5, "ramp"], [0, 0.25]], "repeat": "forever"}
    assert has(door["color"], r=0, g=0, b=255)
    assert has(mail, id="mail", priority=10, effect="blink", period=3, brightness=40, expires=None)
    assert has(rig.state("left"), effect="chase", slot=[0, 2])
    assert has(rig.state("right"), effect="chase", slot=[1, 2])
    assert rig.state("relay")["state"] == "ON"
    rig.advance(99)
    assert rig.state("timed")["state"] == "ON"
    rig.advance(1)
    assert rig.state("timed")["state"] == "OFF"


def test_it_is_written_within_2_s_and_then_at_most_every_10_s(path, monkeypatch):
    rig = StoredRig(CONFIG, path)
    rig.advance(100)
    times, start = record_writes(rig, monkeypatch), rig.clock.now
    for brightness in range(1, 101):
        rig.set("keys_uled1", brightness=brightness)
        rig.advance(0.5)
    rig.advance(10)
    assert min(times) - start <= 2
    assert [b - a for a, b in pairwise(sorted(times))] == pytest.approx([10] * 5)
    assert (json.loads(path.read_text())["version"], brightness_in(path)) == (1, 100)


def test_it_is_never_written_when_idle(path, monkeypatch):
    rig = StoredRig(CONFIG, path)
    rig.advance(100)
    assert not path.exists()
    rig.set("keys_uled1", effect="blink_fast", on_time=9999.123)
    rig.alert("keys_uled2", effect="blink", duration=9999.456)
    rig.advance(2)
    times = record_writes(rig, monkeypatch)
    for _ in range(20):
        rig.set("keys_uled1", state="ON")
        rig.set("keys_uled3", flash=1)
        rig.advance(11.1)
    rig.stop()
    StoredRig(CONFIG, path, after=rig).advance(100)
    assert times == set()


def test_a_stop_saves_at_once(path):
    rig = StoredRig(CONFIG, path)
    rig.set("keys_uled1", brightness=5)
    rig.stop()
    assert brightness_in(path) == 5


def test_a_power_cut_while_writing_leaves_the_old_file(path, monkeypatch):
    class PowerCut(BaseException):
        pass

    def cut(descriptor):
        os.ftruncate(descriptor, 10)
        raise PowerCut

    rig = StoredRig(CONFIG, path)
    rig.set("keys_uled1", brightness=5)
    rig.advance(20)
    rig.set("keys_uled1", brightness=6)
    with monkeypatch.context() as patch:
        patch.setattr("os.fsync", cut)
        with pytest.raises(PowerCut):
            rig.advance(2)
    rig = StoredRig(CONFIG, path, after=rig)
    assert rig.state("keys_uled1")["brightness"] == 5
    rig.set("keys_uled1", brightness=7)
    rig.advance(2)
    assert (brightness_in(path), list(path.parent.iterdir())) == (7, [path])


def entry(**alert):
    light = {"command": {"state": "ON"}, "alerts": [alert]}
    state = {"version": 1, "saved": 0, "dimmer": 50, "lights": {"keys_uled1": light}}
    return json.dumps(state).encode()


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"\0" * 4096,
        b"\xff\xfe\xfd",
        b"[" * 100_000,
        b"null",
        b"{}",
        b'{"version": "one"}',
        b'{"version": 2}',
        VERSION_1.read_bytes()[:300],
        entry(priority=float("nan")),
        entry(until="soon"),
        entry(effect="blink", pattern=[[100, 1], [0, 1]]),
    ],
    ids=lambda content: repr(content[-30:]),
)
def test_a_file_that_cannot_be_used_is_set_aside_with_a_warning(path, caplog, content):
    path.with_name("state.json.unread-1").write_text("an earlier one")
    path.write_bytes(content)
    rig = StoredRig(CONFIG, path)
    [warning] = complaints(caplog)
    assert warning.endswith("it is kept as state.json.unread-2, and the lights start afresh")
    assert path.with_name("state.json.unread-2").read_bytes() == content
    assert (rig.state("keys_uled1")["state"], rig.retained("bridge/dimmer")) == ("OFF", "100")
    rig.set("keys_uled1", brightness=5)
    rig.advance(2)
    assert brightness_in(path) == 5


@pytest.mark.parametrize("number", [errno.ENOSPC, errno.EROFS], ids=os.strerror)
def test_a_full_or_read_only_disk_is_one_warning(path, caplog, monkeypatch, number):
    def fail(_descriptor):
        raise os_error(number)

    rig = StoredRig(CONFIG, path)
    rig.set("keys_uled1", brightness=5)
    rig.advance(2)
    with monkeypatch.context() as patch:
        patch.setattr("os.fsync", fail)
        rig.set("keys_uled1", brightness=255)
        rig.advance(300)
    [warning] = complaints(caplog)
    assert warning.startswith(f"cannot write the state file {path}: {os.strerror(number)}")
    assert (rig.ma("keys", "uled1"), brightness_in(path)) == (20, 5)
    assert list(path.parent.iterdir()) == [path]
    rig.advance(10)
    assert brightness_in(path) == 255


def test_a_folder_that_cannot_be_made_is_a_warning(path, caplog):
    path.touch()
    rig = StoredRig(CONFIG, path / "folder" / "state.json")
    rig.set("keys_uled1", state="ON")
    rig.stop()
    [warning] = complaints(caplog)
    assert warning.startswith("cannot write the state file")


@pytest.mark.parametrize("make", [os.mkfifo, os.mkdir])
def test_what_is_not_a_regular_file_is_left_alone(path, caplog, make):
    make(path)
    rig = StoredRig(CONFIG, path)
    rig.set("keys_uled1", state="ON")
    rig.stop()
    assert complaints(caplog) == [
        f"the state file {path} is not a regular file, so no state is kept"
    ]
    assert (path.is_file(), list(path.parent.iterdir())) == (False, [path])


def test_a_link_stays_a_link(path):
    path.symlink_to(path.with_name("elsewhere.json"))
    rig = StoredRig(CONFIG, path)
    rig.set("keys_uled1", brightness=5)
    rig.stop()
    assert (path.is_symlink(), brightness_in(path)) == (True, 5)
