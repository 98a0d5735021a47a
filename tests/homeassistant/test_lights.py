"""Home Assistant's light actions, down to the current in each LED."""

import pytest

from tests.homeassistant.home import FULL_SCALE_MA, OUTPUTS
from tests.homeassistant.scope import Scope, ends_with_fade, ends_with_steps
from tests.rigs.wait import wait_equal

FULL = {f"{chip}_{output}": FULL_SCALE_MA[chip] for chip in OUTPUTS for output in OUTPUTS[chip]}
ONE_OF_EACH = ["panel_d6", "keys_uled1", "display_a", "phone_main"]
TI = FULL_SCALE_MA["display"]
EFFECTS = ["blink", "blink_fast", "blink_slow", "beacon", "fade", "heartbeat", "candle"]


def test_every_output_appears_as_a_light_on_its_chip(home):
    home.start()

    entries, devices = home.entries("light"), home.devices()
    assert len(entries) == 32
    models = {"panel": "ADP8866", "keys": "LTC3220", "display": "LM27965", "phone": "LM27966"}
    (bridge,) = (key for key, device in devices.items() if device["via_device_id"] is None)
    for light in FULL:
        entry = entries[home.entity(light)]
        device = devices[entry["device_id"]]
        assert entry["unique_id"] == f"led2mqtt_{home.id}_{light}"
        assert device["model"].startswith(models[light.partition("_")[0]])
        assert device["via_device_id"] == bridge
        state = home.wait_state(light, "off", supported_color_modes=["brightness"])
        assert state["effect_list"] == ["off", *EFFECTS]
    assert home.lit() == {}


def test_each_light_drives_its_own_output_alone(home):
    home.start()
    for light, current in FULL.items():
        home.turn_on(light, brightness=255)
        home.wait_lit(**{light: current})
        home.wait_state(light, "on", brightness=255)
        home.turn_off(light)
        home.wait_lit()
        home.wait_state(light, "off")


def test_current_goes_with_the_square_of_brightness(home):
    # The datasheets' levels nearest to the square law, from the lowest level to the top one.
    expected = {
        1: [25 / 127**2, 20 / 63, 0.0125 * TI, 0.0125 * TI],
        128: [25 * (64 / 127) ** 2, 20 * 20 / 63, 0.30 * TI, 0.30 * TI],
        255: [25, 20, TI, TI],
    }
    home.start()
    for brightness, currents in expected.items():
        home.turn_on(*ONE_OF_EACH, brightness=brightness)
        home.wait_lit(**dict(zip(ONE_OF_EACH, currents, strict=True)))
        for light in ONE_OF_EACH:
            home.wait_state(light, "on", brightness=brightness)


def test_transition_ramps_up_then_down_and_keeps_the_brightness(home):
    home.start()
    for action, end in ((home.turn_on, 1), (home.turn_off, 0)):
        scope = Scope(home, ONE_OF_EACH)
        action(*ONE_OF_EACH, transition=5, **({"brightness": 255} if end else {}))
        scope.watch(lambda runs, end=end: runs[-1].share == end)
        for runs in scope.runs.values():
            shares = [run.share for run in runs]
            assert shares == sorted(shares, reverse=not end)
            assert len(shares) >= 8

    home.turn_on(*ONE_OF_EACH)
    home.wait_lit(**{light: FULL[light] for light in ONE_OF_EACH})


def test_flash_blinks_and_leaves_the_state_alone(home):
    home.start()
    home.turn_on("keys_uled1", brightness=128)
    home.wait_lit(keys_uled1=20 * 20 / 63)

    scope = Scope(home, ONE_OF_EACH)
    home.turn_on(*ONE_OF_EACH, flash="long", brightness=255)
    scope.watch(lambda runs: [run.share for run in runs[-4:]] == [1, 0, 1, 0])

    home.wait_lit(keys_uled1=20 * 20 / 63)
    home.wait_state("keys_uled1", "on", brightness=128)
    home.wait_state("panel_d6", "off")


def steps(*cycle):
    return lambda runs: ends_with_steps(runs, cycle)


def flickers(runs):
    shares = [run.share for run in runs[-30:]]
    turns = sum(a < b > c for a, b, c in zip(shares, shares[1:], shares[2:], strict=False))
    return min(shares) > 0 and len(set(shares)) >= 5 and turns >= 2


SHAPES = {
    "blink": steps((1, 0.6), (0, 0.6)),
    "blink_fast": steps((1, 0.2), (0, 0.2)),
    "blink_slow": steps((1, 0.6), (0, 1.8)),
    "beacon": steps((1, 0.15), (0, 1.1)),
    "fade": lambda runs: ends_with_fade(runs, 2),
    "heartbeat": steps((1, 0.1), (0, 0.1), (0.7**2, 0.1), (0, 0.9)),
    "candle": flickers,
}


@pytest.mark.parametrize("effect", EFFECTS)
def test_effect_has_its_shape_on_every_chip(home, effect):
    home.start()
    home.turn_on(*ONE_OF_EACH, brightness=255, effect=effect)
    for light in ONE_OF_EACH:
        home.wait_state(light, "on", effect=effect)

    Scope(home, ONE_OF_EACH).watch(SHAPES[effect])

    home.turn_on(*ONE_OF_EACH, effect="off")
    for light in ONE_OF_EACH:
        home.wait_state(light, "on", effect="off", brightness=255)
    home.wait_lit(**{light: FULL[light] for light in ONE_OF_EACH})


def test_own_effect_is_listed_and_runs(home):
    home.start(effects={"wink": {"steps": [[100, 0.9], [0, 0.3]], "repeat": "forever"}})
    assert "wink" in home.wait_state("display_a", "off")["effect_list"]

    home.turn_on("display_a", brightness=255, effect="wink")

    Scope(home, ["display_a"]).watch(steps((1, 0.9), (0, 0.3)))


def test_command_from_another_client_shows_in_home_assistant(home, mqtt):
    home.start()
    mqtt.publish(home.bridge.topic("light/keys_uled2/set"), {"brightness": 40, "effect": "fade"})
    home.wait_state("keys_uled2", "on", brightness=40, effect="fade")


def test_silent_chip_alone_is_unavailable(home):
    home.start()
    home.turn_on("panel_d1", brightness=255)
    home.wait_lit(panel_d1=25)

    home.chips["panel"].set_silent(True)
    home.wait_state("panel_d1", "unavailable")
    assert home.hass.state(home.entity("keys_uled1"))["state"] == "off"

    home.chips["panel"].power_cycle()
    home.chips["panel"].set_silent(False)
    home.wait_state("panel_d1", "on", brightness=255)
    home.wait_lit(panel_d1=25)


def test_lights_are_unavailable_while_the_bridge_is_dead(home):
    home.start()
    home.bridge.kill()
    wait_equal(lambda: {home.hass.state(home.entity(x))["state"] for x in FULL}, {"unavailable"})

    home.bridge.start()
    wait_equal(lambda: {home.hass.state(home.entity(x))["state"] for x in FULL}, {"off"})


def test_state_comes_back_after_home_assistant_restarts(home):
    home.start()
    home.turn_on("phone_aux", brightness=200, effect="blink")
    home.wait_state("phone_aux", "on")

    home.hass.restart()

    home.wait_state("phone_aux", "on", brightness=200, effect="blink")
    home.turn_off("phone_aux")
    home.wait_state("phone_aux", "off")
