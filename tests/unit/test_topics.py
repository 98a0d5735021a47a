"""Which messages the bridge takes for requests, and answers."""

import pytest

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
    ("topic", "hint"),
    [
        ("light/lamp/sett", "light/lamp/set?"),
        ("lights/lamp/set", "light/lamp/set?"),
        ("lamp/set", "light/lamp/set?"),
        ("light/lamp/alert/color", "light/lamp/alert?"),
        ("chip/panel/identity", "chip/panel/identify?"),
        ("bridge/alerts", "bridge/alert?"),
        ("light/set", "light/<light>/set"),
        ("chip/set", "there is no topic 'chip/set'"),
        ("set", "use one of light/<light>/set"),
    ],
)
def test_an_unknown_topic_is_answered_with_the_nearest(rig, topic, hint):
    [answer] = rig.answers(topic, {"state": "ON", "transaction": 7})
    assert (answer["status"], answer["transaction"]) == ("error", 7)
    assert hint in answer["error"]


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
