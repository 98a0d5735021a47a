"""`when_offline`, through outages of the broker and Home Assistant's messages in every order."""

import pytest

from tests.unit.harness import Rig, about, cycle

CONFIG = """
chips:
  keys: {type: ltc3220, bus: 1}
  panel: {type: adp8866, bus: 1}
lights:
  door: {chip: keys, output: uled1, when_offline: {effect: blink_fast, grace: 10}}
  hall: {chip: keys, output: uled2}
  lcd: {chip: panel, output: d1, when_offline: {brightness: 255}}
"""


@pytest.fixture
def rig():
    return Rig(CONFIG)


def shows(rig):
    """Whether the door blinks, which it does only for an outage."""
    return any(ma for ma, _ in rig.runs("keys", "uled1", 0.4, step=0.1))


def play(rig, story, topic="homeassistant/status"):
    """Each word is a message of Home Assistant's, or seconds to wait."""
    for step in story.split():
        if step.isdigit():
            rig.advance(int(step))
        else:
            rig.broker.deliver(topic, step.encode())
            rig.advance(0)


@pytest.mark.parametrize("who", ["broker", "Home Assistant"])
def test_it_shows_after_its_grace_and_ends_with_the_outage(rig, who):
    rig.set("door", state="ON")
    if who == "broker":
        rig.session.on_disconnect()
    else:
        play(rig, "offline")
    assert rig.runs("keys", "uled1", 9.9, step=0.1) == [(20, 9.9)]
    rig.advance(0.1)
    assert cycle(rig, "keys", "uled1") == about(0.2, 0.2)
    assert (rig.ma("panel", "d1"), rig.ma("keys", "uled2")) == (0, 0)
    rig.advance(15.1)  # the default grace is 30 s
    assert rig.ma("panel", "d1") == 25
    if who == "broker":
        rig.start()
    else:
        assert [each["id"] for each in rig.state("door")["alerts"]] == ["offline"]
        play(rig, "online")
    assert rig.runs("keys", "uled1", 60, step=0.1) == [(20, 60)]
    assert (rig.ma("panel", "d1"), rig.state("door")["alerts"]) == (0, [])


def test_it_shows_if_the_broker_is_down_from_the_start():
    rig = Rig(CONFIG, start=False)
    assert rig.runs("panel", "d1", 40, step=0.1) == [(0, 30), (25, 10)]


def test_short_outages_do_not_add_up(rig):
    for _ in range(5):
        rig.session.on_disconnect()
        assert rig.runs("keys", "uled1", 9, step=0.1) == [(0, 9)]
        rig.start()


def test_it_follows_a_reload_and_does_not_outlive_a_stop(rig):
    play(rig, "offline")
    rig.advance(31)
    rig.reload(CONFIG.replace(", when_offline: {effect: blink_fast, grace: 10}", ""))
    assert (rig.state("door")["alerts"], rig.ma("panel", "d1")) == ([], 25)
    rig.stop()
    assert rig.ma("panel", "d1") == 0


@pytest.mark.parametrize(
    ("story", "soon", "later"),
    [
        ("offline", True, True),
        ("online 200 offline", True, True),
        ("offline online 5 offline", True, True),
        ("online 200 online 80 offline", False, False),
        ("online 200 online 80 offline 5 offline", True, True),
        ("online 80 offline", True, False),
    ],
    ids=["will", "a day's end", "two restarts", "late will", "late and true will", "either"],
)
def test_a_will_that_may_be_late_does_not_show_for_ever(rig, story, soon, later):
    play(rig, f"{story} 11")
    assert shows(rig) == soon
    rig.advance(80)  # a doubt lasts a minute beyond the longest grace
    assert shows(rig) == later


@pytest.mark.parametrize(("story", "still"), [("online offline 11", False), ("offline 11", True)])
def test_a_command_settles_a_doubt_but_no_certainty(rig, story, still):
    play(rig, story)
    rig.set("hall", state="ON")
    assert shows(rig) == still


def test_a_retained_will_says_nothing():
    rig = Rig(CONFIG, start=False)
    rig.broker.retained["homeassistant/status"] = "offline"
    rig.start().advance(11)
    assert not shows(rig)


@pytest.mark.parametrize(
    ("settings", "heard"),
    [
        ("discovery_prefix: ha", ["homeassistant/status", "ha/status"]),
        ("discovery_prefix: ha, status_topic: hass/state", ["hass/state"]),
    ],
)
def test_the_status_topics(settings, heard):
    rig = Rig(f"mqtt: {{{settings}}}{CONFIG}")
    for topic in ("homeassistant/status", "ha/status", "hass/state"):
        play(rig, "offline 11", topic)
        assert shows(rig) == (topic in heard)
        play(rig, "online", topic)
