"""Through Mosquitto, each request is carried out once and answered once."""

import pytest


@pytest.mark.parametrize("protocol", ["3.1.1", "5"])
def test_each_request_has_one_answer_and_no_answer_has_one(start_bridge, config, mqtt, protocol):
    bridge = start_bridge(config | {"mqtt": {"protocol": protocol}})
    requests = {
        "light/lamp/set": ({"on": True}, "ok"),
        "light/lamp/set/brightness": ("many", "error"),
        "light/lamp/alert/a/b": ("ON", "error"),
        "lamp/set": ("ON", "error"),
        "bridge/alert": ({"on_time": 1}, "ok"),
        "bridge/restart": ("", "error"),
        "set": ("ON", "error"),
    }
    for topic, (payload, _) in requests.items():
        mqtt.publish(bridge.topic(topic), payload)
    for _ in range(2):  # the second comes after any answer to an answer
        bridge.request("bridge/get")
    answers = [message.value for message in mqtt.messages(bridge.topic("bridge/response"))]
    assert [(answer["topic"], answer["status"]) for answer in answers[:-2]] == [
        (bridge.topic(topic), status) for topic, (_, status) in requests.items()
    ]


def test_send_takes_the_spellings_and_shows_warnings(bridge, mqtt):
    def send(*arguments):
        result = bridge.cli("send", "-c", bridge.config_file, *arguments)
        assert result.returncode == 0
        return result.stderr

    assert send("lamp/set/brightness_pct", "40") == ""
    mqtt.wait_for(bridge.topic("light/lamp"), {"brightness": 102})
    assert send("lamp", '{"bri": 9}').startswith("led2mqtt: warning: bri: ")
