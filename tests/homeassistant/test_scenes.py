"""Scenes that Home Assistant saves and restores."""

import pytest

from tests.rigs.wait import wait_equal

MEMBERS = ["a", "b", "c", "d"]
LIGHTS = {
    **{id: {"chip": "panel", "output": f"d{n}"} for n, id in enumerate(MEMBERS, 1)},
    "white": {"chip": "keys", "warm": "uled1", "cold": "uled2"},
    "bar": {"members": MEMBERS, "bar": True},
    "all": {"members": ["bar", "white"]},
}
AT_60 = {"panel_d1": 25, "panel_d2": 25, "panel_d3": 25 * (51 / 127) ** 2}


def save(home, entities):
    home.hass.call("scene.create", scene_id=home.id, snapshot_entities=entities)
    return f"scene.{home.id}"


@pytest.mark.parametrize("order", [1, -1], ids=["members first", "groups first"])
def test_a_scene_restores_a_bar_among_its_members_and_groups(home, order):
    home.start(lights=LIGHTS)
    level = home.entity("bar_level", "number")
    home.hass.wait_state(level, "0")
    home.hass.call("number.set_value", level, value=60)
    home.turn_on("white", brightness=255, color_temp_kelvin=2700)
    home.hass.wait_state(level, "60")
    home.wait_state("white", "on", color_temp_kelvin=2700)
    home.wait_state("all", "on", brightness=217, color_temp_kelvin=2700)
    scene = save(home, [*map(home.entity, LIGHTS), level][::order])

    # The first two members stay as they were saved, so the scene sends them nothing.
    home.turn_on("all", brightness=255, color_temp_kelvin=6500)
    home.hass.wait_state(level, "100")
    home.wait_state("all", "on", brightness=255, color_temp_kelvin=6500)
    home.hass.call("scene.turn_on", scene)
    home.wait_lit(**AT_60, keys_uled1=20)
    home.hass.wait_state(level, "60")

    home.turn_off("bar")
    home.hass.wait_state(level, "0")
    home.turn_on("bar")
    home.wait_lit(**AT_60, keys_uled1=20)


def test_a_scene_of_the_members_restores_their_chase(home):
    home.start(lights=LIGHTS)
    home.turn_on("bar", effect="chase")
    for member in MEMBERS:
        assert "chase" in home.wait_state(member, "on", effect="chase")["effect_list"]
    scene = save(home, [home.entity(member) for member in MEMBERS])
    home.turn_off("bar")
    for member in MEMBERS:
        home.wait_state(member, "off")

    home.hass.call("scene.turn_on", scene)

    for number in (1, 2, 3, 4):
        wait_equal(home.lit, {f"panel_d{number}": 25})
    home.wait_state("bar", "on", effect="chase")


def test_a_scene_gives_an_on_off_led_back_to_the_system(home, start_bridge):
    chips = {"board": {"type": "linux", "bus": "sim0", "leds": {"act": "ACT"}}}
    home.bridge = start_bridge({"id": home.id, "chips": chips})
    home.wait_state("board_act", "on", effect="system", supported_color_modes=["onoff"])
    scene = save(home, [home.entity("board_act")])

    home.turn_on("board_act", effect="blink")
    home.wait_state("board_act", "on", effect="blink")
    home.turn_off("board_act")
    home.wait_state("board_act", "off")

    home.hass.call("scene.turn_on", scene)
    home.wait_state("board_act", "on", effect="system")
