"""The installed program and its commands, from Mosquitto to emulated currents."""

import json
import subprocess

import pytest

from tests.broker.lit import lit
from tests.rigs.wait import wait_equal, wait_until

FULL = {  # in mA, but for the PCA9685's duty
    "adp8866": 25,
    "ltc3220": 20,
    "lm27965": 250 / 16.9,
    "lm27966": 250 / 16.9,
    "pca9685": 1,
    "sn3218": 58.5 * 1.3 / 3.3 * 255 / 256,
}


@pytest.mark.parametrize("smbus_only", [False, True], ids=["I2C", "SMBus"])
def test_every_output_of_every_chip_is_a_light(board, start_bridge, mqtt, smbus_only):
    board.adapter(smbus_only=smbus_only)
    chips = {kind: board.add(kind, 0x38 if kind == "lm27965" else None) for kind in FULL}
    bridge = start_bridge({"chips": {kind: chip.config for kind, chip in chips.items()}})
    assert len(mqtt.retained(bridge.topic("light/+"))) == 9 + 18 + 3 + 2 + 16 + 18
    assert len(mqtt.retained("homeassistant/device/#")) == 1 + 2 * len(
        FULL
    )  # the bridge, and two a chip
    for kind, chip in chips.items():
        for output in chip.currents():
            topic = bridge.topic(f"light/{kind}_{output}")
            mqtt.publish(f"{topic}/set", "ON")
            wait_equal(lambda chip=chip: lit(chip), {output: pytest.approx(FULL[kind])})
            mqtt.wait_for(topic, {"state": "ON", "brightness": 255})
            mqtt.publish(f"{topic}/set", "TOGGLE")
    assert bridge.stop() == 0
    assert mqtt.retained()[bridge.topic("bridge/state")] == "offline"
    assert "WARNING" not in bridge.log


@pytest.mark.parametrize(
    "payload", [b"\xff\xfe", b"[" * 9000, b'{"brightness": NaN}', b" " * 17000]
)
def test_a_bad_command_is_answered_and_changes_nothing(bridge, mqtt, panel, payload):
    mark = mqtt.mark()
    mqtt.publish(bridge.topic("light/lamp/set"), payload)
    mqtt.wait_for(bridge.topic("bridge/response"), {"status": "error"})
    bridge.request("bridge/get")
    assert mqtt.messages(bridge.topic("light/lamp"), since=mark) == []
    assert mqtt.latest(bridge.topic("bridge/health"))["refusals"] == 1
    assert lit(panel) == {}


def test_a_retained_command_is_ignored_and_the_advice_clears_it(broker, mqtt, start_bridge, config):
    topic = "led2mqtt/main/light/lamp/set"
    mqtt.publish(topic, "ON", retain=True)
    bridge = start_bridge(config)
    assert mqtt.latest(bridge.topic("light/lamp"))["state"] == "OFF"
    bridge.wait_log("clear it with: ")
    advice = bridge.log.partition("clear it with: ")[2].splitlines()[0]
    subprocess.run(f"{advice} -h {broker.host} -p {broker.port}", shell=True, check=True)
    wait_equal(lambda: mqtt.retained(topic), {})


def test_the_last_of_a_flood_wins_and_the_log_stays_short(bridge, mqtt, keys):
    for index in range(10_000):
        payload = "nonsense" if index % 10 == 0 else {"brightness": 1 + index % 200}
        mqtt.publish_nowait(bridge.topic("light/door/set"), payload)
    bridge.request("light/door/set", brightness=255)
    wait_equal(lambda: lit(keys), {"uled1": 20})
    wait_equal(lambda: mqtt.latest(bridge.topic("light/door"))["brightness"], 255)
    assert len(bridge.log.splitlines()) < 30


def test_send(bridge, panel):
    def send(*arguments):
        return bridge.cli("send", "-c", bridge.config_file, *arguments)

    assert json.loads(send("lamp/alert", '{"id": "door"}').stdout)["status"] == "ok"
    wait_equal(lambda: lit(panel), {"d6": 25})
    refused, unknown = send("lamp", '{"brightness": 300}'), send("lmap", "ON")
    assert (refused.returncode, unknown.returncode) == (1, 2)
    assert "brightness" in refused.stderr
    assert "did you mean" in unknown.stderr
    bridge.stop()
    unanswered = send("lamp", "ON")
    assert unanswered.returncode == 1
    assert unanswered.stderr == (
        "led2mqtt: the bridge main does not answer; check that it is running, "
        "or run led2mqtt doctor\n"
    )


@pytest.mark.parametrize("running", [True, False], ids=["through the bridge", "by itself"])
def test_identify_blinks_each_output_in_turn(broker, board, start_bridge, running):
    chip = board.add("lm27966")
    lights = {"back": {"chip": "display", "output": "main"}}
    config = {"id": f"identify{broker.port}", "chips": {"display": chip.config}, "lights": lights}
    bridge = start_bridge(config)
    if not running:
        bridge.stop()
    seen = []
    chip.adapter.bus.observer = lambda *_: seen.extend(lit(chip))
    lines = bridge.cli("identify", "-c", bridge.config_file).stdout.splitlines()
    count = 1 if running else 2
    assert lines == ["display main  back", "display aux  (no light)"][:count]
    assert list(dict.fromkeys(seen)) == ["main", "aux"][:count]
    wait_equal(lambda: lit(chip), {})


def test_purge_removes_all_of_one_stopped_bridge_and_nothing_else(bridge, mqtt, start_bridge):
    start_bridge({"id": "main_2", "chips": {"other": {"type": "lm27966", "bus": "sim0"}}})
    others = {topic for topic in mqtt.retained() if "main_2/" in topic}
    refused = bridge.cli("purge", "-c", bridge.config_file)
    assert (refused.returncode, "stop it first" in refused.stderr) == (1, True)
    bridge.kill()
    assert bridge.cli("purge", "-c", bridge.config_file).returncode == 0
    wait_equal(lambda: set(mqtt.retained()), others)


@pytest.mark.slow
def test_health_follows_the_bridge_its_broker_and_its_buses(broker, start_bridge, config, panel):
    bridge = start_bridge(config | {"id": f"health{broker.port}"})

    def health():
        result = bridge.cli("health", "--id", bridge.config["id"])
        return result.returncode, result.stdout + result.stderr

    wait_equal(health, (0, f"health{broker.port}: ok\n"))
    broker.stop()
    wait_equal(lambda: health()[0], 1)
    broker.start()
    wait_equal(lambda: health()[0], 0)
    panel.adapter.delay = 3600
    wait_until(lambda: "has been stuck" in health()[1], "a stuck bus to show")
    assert bridge.stop() == 0
    assert health() == (1, "led2mqtt: no bridge is running here\n")
