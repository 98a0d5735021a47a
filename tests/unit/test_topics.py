"""Which messages the bridge takes for requests, and answers."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.unit.harness import Rig

CONFIG = """
    chips: {panel: {type: adp8866, bus: sim0}}
    lights:
      lamp: {chip: panel, red: d7, green: d8, blue: d9}
      one: {chip: panel, output: d1}
      both: {members: [lamp, one]}
"""


@pytest.fixture
def rig():
    return Rig(CONFIG)


@pytest.mark.parametrize(
    ("topic", "meant"),
    [
        ("light/one/brightness", "light/one/set/brightness"),
        ("light/lamp/rgb", "light/lamp/set/rgb"),
        ("light/one/state", "light/one/set/state"),
        ("light/one/sett", "light/one/set"),
        ("light/one/SET", "light/one/set"),
        ("light/one/alerts", "light/one/alert"),
        ("light/lamp/alert/color", "light/lamp/alert"),
        ("lights/one/set", "light/one/set"),
        ("one/set", "light/one/set"),
        ("chip/panel/identity", "chip/panel/identify"),
        ("bridge/alerts", "bridge/alert"),
        ("bridge/set", "bridge/dimmer/set"),
        ("light/one/command", None),
        ("light/one/switch", None),
        ("light/set", None),
        ("chip/panel/set", None),
        ("chip/set", None),
        ("set", None),
    ],
)
def test_an_unknown_topic_is_answered_with_one_that_does_what_was_asked(rig, topic, meant):
    [answer] = rig.answers(topic, {"state": "ON", "transaction": 7})
    assert (answer["status"], answer["transaction"]) == ("error", 7)
    advice = f"did you mean {meant}?" if meant else "use one of light/"
    assert answer["error"].startswith(f"there is no topic '{topic}'; {advice}")


@pytest.mark.parametrize(("topic", "light"), [("light/one/switch", "one"), ("set", "<light>")])
def test_the_topics_on_offer_name_the_light_if_the_request_did(rig, topic, light):
    assert f"use one of light/{light}/set, light/{light}/alert" in rig.refusal(topic, "ON")


LEVELS = ["light", "chip", "bridge", "lamp", "panel", "set", "get", "alert", "brightness", "x", ""]


@settings(max_examples=60)
@given(st.lists(st.lists(st.sampled_from(LEVELS), min_size=1, max_size=5), min_size=8, max_size=8))
def test_a_request_on_any_topic_is_answered_once(topics):
    rig = Rig(CONFIG)
    for levels in topics:
        # Two levels cannot be heard in general without hearing each state: see docs/topics.md.
        if (
            len(levels) != 2
            or levels[0] == "bridge"
            or (levels[1] == "set" and levels[0] not in LEVELS[:2])
        ):
            answers = rig.answers("/".join(levels), {"state": "ON", "transaction": 1})
            assert [answer["topic"] for answer in answers] == [rig.topics.root + "/".join(levels)]


def test_a_retained_request_is_told_that_it_is_ignored():
    rig = Rig(CONFIG, start=False)
    rig.broker.publish(f"{rig.topics.root}light/one/set/brightness", "9", retain=True)
    rig.start().advance(5)
    [answer] = rig.responses()
    assert "retained" in answer["error"]
    assert rig.state("one")["state"] == "OFF"


def test_the_bridge_hears_no_state_of_its_own_and_answers_none_of_its_messages(rig):
    rig = Rig(CONFIG, after=rig)  # with all that is retained
    rig.advance(61)
    assert rig.responses() == []
    heard, on_message = [], rig.session.on_message
    rig.session.on_message = lambda *message: heard.append(message[0]) or on_message(*message)
    rig.set("both", brightness=9)
    rig.advance(6)
    assert heard == [f"{rig.topics.root}light/both/set"]


@pytest.mark.parametrize("id", ["one", "both", "panel"])
def test_the_state_of_something_called_set_is_no_request(id):
    rig = Rig(CONFIG.replace(id, "set"))
    rig.set("lamp", state="ON")
    rig.advance(6)
    assert rig.retained("chip/set" if id == "panel" else "light/set")
    assert rig.responses() == []


@pytest.mark.parametrize(
    "topic", ["light/one/set", "light/one/set/brightness", "bridge/alert", "bridge/dimmer/set"]
)
def test_clearing_a_retained_request_as_the_log_says_is_recognised(rig, topic):
    assert "empty, as when a retained request is cleared" in rig.refusal(topic, "")
