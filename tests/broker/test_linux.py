"""A Linux LED that appears while the bridge runs. Plain files do for one without triggers."""

from tests.rigs.wait import wait_equal


def test_it_is_announced_anew_and_shows_what_was_commanded(tmp_path, start_bridge, mqtt):
    def mode():
        return mqtt.latest(bridge.topic("bridge/info"))["lights"]["usb_led"]["color_mode"]

    led = tmp_path / "led"
    bridge = start_bridge({"chips": {"usb": {"type": "linux", "leds": {"led": str(led)}}}})
    mqtt.wait_for(bridge.topic("chip/usb"), lambda chip: chip["error"])
    bridge.request("light/usb_led/set", state="ON")
    assert mode() == "brightness"

    (draft := tmp_path / "draft").mkdir()
    files = {"max_brightness": 9, "multi_index": "blue green red", "multi_intensity": "0 0 0"}
    for name, text in (files | {"brightness": 0}).items():
        (draft / name).write_text(f"{text}\n")
    draft.rename(led)
    wait_equal(mode, "rgb")
    mqtt.wait_for(bridge.topic("chip/usb/availability"), "online")
    wait_equal((led / "brightness").read_text, "9")
    assert (led / "multi_intensity").read_text() == "9 9 9"
    assert bridge.stop() == 0
