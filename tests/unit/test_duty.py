"""Where the current is unknown, a chip reports its duty."""

from tests.unit.harness import Rig

CONFIG = """
    chips: {strips: {type: pca9685, bus: sim0}}
    lights:
      half: {chip: strips, output: led0, max_power: 50}
      blinking: {chip: strips, output: led1}
"""


def test_the_mean_duty_takes_the_place_of_the_current():
    rig = Rig(CONFIG)
    rig.set("half", state="ON")
    rig.set("blinking", effect="blink_slow")  # lit for a quarter of the time
    rig.advance(5)
    assert rig.retained("chip/strips")["duty"] == (50 + 25) / 2
    components = rig.components("strips")
    [sensor] = [each for each in components.values() if each["platform"] == "sensor"]
    assert (sensor["name"], sensor["unit_of_measurement"]) == ("Mean duty", "%")
    assert sensor["value_template"] == "{{ value_json.duty }}"
