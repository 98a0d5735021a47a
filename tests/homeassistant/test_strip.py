"""An RGBWW strip on a PCA9685, in Home Assistant's own controls."""

import pytest

from tests.rigs.wait import wait_equal, wait_until

STRIP = {"red": "led0", "green": "led1", "blue": "led2", "warm": "led3", "cold": "led4"}
FULL = 1  # duty


def test_a_strip_fades_from_the_colour_picker_and_the_temperature_slider(home, board):
    chip = home.chips["strips"] = board.add("pca9685", 0x41)
    home.start(lights={"strip": {"chip": "strips", **STRIP, "kelvin": [2700, 6500]}})
    home.wait_state("strip", "off", min_color_temp_kelvin=2700, max_color_temp_kelvin=6500)

    def duties():
        currents = chip.currents()
        return {color: currents[output] for color, output in STRIP.items() if currents[output]}

    def fade(old, new, **data):
        """A long one, to catch it on its way however busy the machine is; then a short one."""
        home.turn_on("strip", transition=60, **data)
        seen = wait_until(lambda: (now := duties()).keys() == {old, new} and now, f"{old} to {new}")
        assert seen[new] < seen[old] <= FULL
        home.turn_on("strip", transition=0.5, **data)
        wait_equal(duties, {new: FULL})
        return seen

    home.turn_on("strip", brightness=255, hs_color=[0, 100])
    wait_equal(duties, {"red": FULL})
    fade("red", "blue", hs_color=[240, 100])
    home.wait_state("strip", "on", color_mode="rgbww", rgbww_color=[0, 0, 255, 0, 0])

    fade("blue", "warm", color_temp_kelvin=2700)
    whites = fade("warm", "cold", color_temp_kelvin=6500)
    assert sum(whites.values()) == pytest.approx(FULL, rel=0.005)
    home.wait_state("strip", "on", color_mode="color_temp", color_temp_kelvin=6500)

    home.turn_on("strip", rgbww_color=[0, 255, 0, 255, 0])
    wait_equal(duties, {"green": FULL, "cold": FULL})
