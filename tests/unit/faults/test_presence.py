"""Home Assistant's birth messages and wills, in every order."""

import pytest

from tests.unit.harness import Rig

CONFIG = """
chips: {c: {type: adp8866, bus: 1}}
lights: {a: {chip: c, output: d1, when_offline: {grace: 10}}, b: {chip: c, output: d2}}
"""


def shows(rig):
    return rig.ma("c", "d1") > 0


def play(rig, story, topic="homeassistant/status"):
    for step in story.split():
        if step.isdigit():
            rig.advance(int(step))
        else:
            rig.broker.deliver(topic, step.encode())
            rig.advance(0)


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
def test_a_will_that_may_be_late_does_not_show_for_ever(story, soon, later):
    rig = Rig(CONFIG)
    play(rig, f"{story} 11")
    assert shows(rig) == soon
    rig.advance(60)
    assert shows(rig) == later


@pytest.mark.parametrize(("story", "still"), [("online offline 11", False), ("offline 11", True)])
def test_a_command_settles_a_doubt_but_no_certainty(story, still):
    rig = Rig(CONFIG)
    play(rig, story)
    rig.set("b", state="ON")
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
