"""What an answer advises works, and fits the mistake."""

import re

import pytest

from tests.unit.harness import Rig

CONFIG = """
    chips: {panel: {type: adp8866, bus: sim0}}
    lights:
      lamp: {chip: panel, red: d7, green: d8, blue: d9}
      door: {chip: panel, output: d1}
      both: {members: [lamp, door]}
"""


@pytest.fixture
def rig():
    return Rig(CONFIG)


@pytest.mark.parametrize(
    ("topic", "meant"),
    [
        ("light/door/brightness", "light/door/set/brightness"),
        ("light/lamp/rgb", "light/lamp/set/rgb"),
        ("light/door/state", "light/door/set/state"),
        ("light/door/sett", "light/door/set"),
        ("light/door/SET", "light/door/set"),
        ("light/door/alerts", "light/door/alert"),
        ("lights/door/set", "light/door/set"),
        ("door/set", "light/door/set"),
        ("light/door/command", None),
        ("light/door/switch", None),
        ("chip/panel/set", None),
        ("bridge/set", "bridge/dimmer/set"),
    ],
)
def test_a_topic_is_suggested_only_if_it_does_what_was_asked(rig, topic, meant):
    advice = rig.refusal(topic, "1").partition("; ")[2]
    assert advice == f"did you mean {meant}?" if meant else advice.startswith("use one of light/")


@pytest.mark.parametrize("number", ["40", "100", "128", "255", "999"])
def test_both_spellings_offered_for_a_bare_number_are_taken(rig, number):
    offered = re.findall(r"\{.*?}", rig.refusal("light/door/set", number))
    assert [rig.refusal("light/door/set", each) for each in offered] == [None, None]


@pytest.mark.parametrize("value", ["red", "255,0,0", "blink"])
def test_a_bare_value_is_pointed_to_the_topic_of_its_key(rig, value):
    assert "set/<key>" in rig.refusal("light/lamp/set", value)


@pytest.mark.parametrize(
    "topic", ["light/door/set", "light/door/set/brightness", "bridge/alert", "bridge/dimmer/set"]
)
def test_clearing_a_retained_request_as_the_log_says_is_recognised(rig, topic):
    assert "empty, as when a retained request is cleared" in rig.refusal(topic, "")


def test_a_state_that_is_sent_back_is_not_asked_whether_color_mode_meant_color(rig):
    [answer] = rig.answers("light/lamp/set", {"color_mode": "rgb", "color": {"r": 255}})
    assert answer["warnings"] == [
        "color_mode: unknown key, ignored; it follows from color or color_temp"
    ]


def test_a_member_says_that_it_cannot_show_its_groups_effect(rig):
    [answer] = rig.answers("light/door/set", {"effect": "colorloop"})
    assert rig.ma("panel", "d1") == 25
    assert answer["warnings"] == [
        "effect: the light cannot show colorloop, and only joins its group in it"
    ]
    for light, effect in ("both", "colorloop"), ("lamp", "colorloop"), ("door", "chase"):
        assert rig.answers(f"light/{light}/set", {"effect": effect}) == []


def test_a_refused_colorloop_names_every_kind_of_light_that_has_it():
    rig = Rig("chips: {panel: {type: adp8866, bus: sim0}}")
    refusal = rig.refusal("light/panel_d1/set", {"effect": "colorloop"})
    assert refusal == "effect: colorloop needs an RGB, RGBW or RGBWW light"


@pytest.mark.parametrize(
    ("fields", "key"),
    [
        ({"hue": 999}, "hue"),
        ({"saturation": 999}, "saturation"),
        ({"hue": 10, "saturation": 999}, "saturation"),
        ({"saturation": 10, "hue": 999}, "hue"),
        ({"hue_step": 10, "saturation_step": 999}, "saturation_step"),
        ({"saturation_step": 10, "hue_step": 999}, "hue_step"),
    ],
)
def test_a_bad_hue_or_saturation_is_named_as_it_was_sent(rig, fields, key):
    assert rig.refusal("light/lamp/set", fields).startswith(f"{key}: 999 is not within")
    assert rig.state("lamp")["state"] == "OFF"


def test_of_a_key_that_is_given_twice_the_last_value_counts(rig):
    assert rig.answers("light/door/set", '{"brightness": 10, "brightness": 20}') == []
    assert rig.state("door")["brightness"] == 20
