"""What is published of a chip: its current or duty, and its registers."""

import pytest

from tests.unit.harness import Rig

CONFIG = """
    chips: {strips: {type: pca9685, bus: sim0}}
    lights:
      half: {chip: strips, output: led0, max_power: 50}
      blinking: {chip: strips, output: led1}
"""


def test_the_mean_duty_takes_the_place_of_an_unknown_current():
    rig = Rig(CONFIG)
    rig.set("half", state="ON")
    rig.set("blinking", effect="blink_slow")  # lit for a quarter of the time
    rig.advance(5)
    assert rig.retained("chip/strips")["duty"] == (50 + 25) / 2
    components = rig.components("strips")
    [sensor] = [each for each in components.values() if each["platform"] == "sensor"]
    assert (sensor["name"], sensor["unit_of_measurement"]) == ("Mean duty", "%")
    assert sensor["value_template"] == "{{ value_json.duty }}"


def test_the_estimated_current_counts_every_led_and_is_rate_limited():
    rig = Rig("chips: {x: {type: lm27965, bus: sim0, rset: 25k}}")
    rig.advance(5)
    rig.set("x_a", state="ON")
    assert rig.retained("chip/x")["current_ma"] == 50
    rig.set("x_b", effect="blink_slow")
    rig.advance(4.9)
    assert rig.retained("chip/x")["current_ma"] == 50
    rig.advance(0.2)
    assert rig.retained("chip/x")["current_ma"] == 50 + 30 / 4


@pytest.mark.parametrize(("kind", "source"), [("lm27965", "chip"), ("lm27966", "shadow")])
def test_get_answers_with_the_registers(kind, source):
    rig = Rig(f"chips: {{x: {{type: {kind}, bus: sim0}}}}")
    [answer] = rig.answers("chip/x/get", {"transaction": 7})
    assert (answer["status"], answer["transaction"], answer["source"]) == ("ok", 7, source)
    assert answer["registers"]["0x10"] == {"name": "GENERAL", "value": 0x20}
    assert set(answer["emulated_ma"].values()) == {0}
