"""Naming a light of a chip that is in Home Assistant already."""


def test_the_log_names_the_dark_outputs_and_the_key_that_brings_them_back(start_bridge, board):
    lcd = board.add("lm27965")
    lights = {"x": {"chip": "lcd", "output": "b"}}
    bridge = start_bridge({"chips": {"lcd": lcd.config}, "lights": lights})
    bridge.wait_log("chip lcd leaves a, c dark; with other_outputs: lights")
    lights["x"]["output"] = "a"
    bridge.reload()
    bridge.wait_log("reloaded")
    assert "chip lcd leaves b, c dark" in bridge.log
    bridge.config["chips"]["lcd"]["other_outputs"] = "lights"
    bridge.reload()
    bridge.wait_log("reloaded", 2)
    bridge.request("light/lcd_b/set", state="ON")
    assert bridge.log.count("other_outputs") == 2
