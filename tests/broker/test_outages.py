"""Brokers that go away, chips and buses that fail, and rivals for an id."""

import signal

import pytest

from tests.rigs.mqtt import Client
from tests.rigs.relay import Relay
from tests.rigs.wait import wait_equal, wait_until


def keeps_blinking(chip):
    before = len(chip.writes)
    wait_until(lambda: len(chip.writes) >= before + 4, "the effect to go on")


def test_a_broker_that_is_down_at_the_start(broker, mqtt, start_bridge, config, panel):
    config["lights"]["lamp"]["when_offline"] = {"grace": 0.1}
    broker.stop()
    bridge = start_bridge(config, wait=False)
    bridge.wait_log("cannot reach the broker")
    wait_equal(lambda: panel.currents()["d6"], 25)
    broker.start()
    bridge.wait_online()
    wait_equal(lambda: panel.currents()["d6"], 0)
    assert bridge.log.count("cannot reach the broker") == 1


@pytest.mark.parametrize("keep_retained", [True, False], ids=["with its data", "empty"])
def test_a_broker_that_restarts_gets_one_fresh_snapshot(
    broker, mqtt, bridge, panel, keys, keep_retained
):
    bridge.request("light/door/set", effect="blink_fast")
    shown = []
    panel.adapter.bus.observer = lambda *_: shown.append(panel.emulator.currents()["d6"])
    bridge.request("light/lamp/alert", duration=3)
    topics = mqtt.retained().keys()
    broker.stop()
    keeps_blinking(keys)
    wait_until(lambda: any(shown) and not shown[-1], "the alert to end")
    bridge.signal(signal.SIGSTOP)  # until someone listens
    if not keep_retained:
        broker.forget()
    broker.start()
    with Client(broker.port) as listener:
        bridge.signal(signal.SIGCONT)

        def fresh(topic):
            heard = listener.messages(bridge.topic(topic))
            return [message.value for message in heard if not message.retained]

        wait_equal(lambda: fresh("bridge/state"), ["online"])
        assert [state["alerts"] for state in fresh("light/lamp")] == [[]]
        assert [state["effect"] for state in fresh("light/door")] == ["blink_fast"]
    assert mqtt.retained().keys() == topics
    bridge.request("light/door/set", state="OFF")


@pytest.mark.slow
def test_a_broker_that_is_silently_unreachable(broker, mqtt, start_bridge, config, keys):
    with Relay(broker.port) as relay:
        bridge = start_bridge(config | {"mqtt": {"port": relay.port, "keepalive": 6}})
        bridge.request("light/door/set", effect="blink_fast")
        relay.dropping = True
        bridge.wait_log("lost the broker")
        keeps_blinking(keys)
        mqtt.wait_for(bridge.topic("bridge/state"), "offline")
        mark, relay.dropping = mqtt.mark(), False
        bridge.wait_online(since=mark)
        bridge.request("light/door/set", state="OFF")


def test_home_assistants_birth_brings_a_snapshot(bridge, mqtt):
    topics, mark = mqtt.retained().keys(), mqtt.mark()
    mqtt.publish("homeassistant/status", "online")
    bridge.wait_online(since=mark)
    assert {message.topic for message in mqtt.messages(since=mark)} >= topics


def test_a_silent_chip_and_a_vanished_adapter_go_offline_alone(bridge, mqtt, panel, keys):
    availability = bridge.topic("chip/panel/availability")
    faults = [
        (lambda: panel.set_silent(True), lambda: panel.set_silent(False), "ON", 25),
        (panel.adapter.vanish, panel.adapter.reappear, "OFF", 0),
    ]
    for begin, end, state, current in faults:
        begin()
        wait_equal(lambda: mqtt.latest(availability), "offline")
        bridge.request("light/lamp/set", state=state)
        bridge.request("light/door/set", state=state)
        wait_equal(lambda: keys.currents()["uled1"] / 20 * 25, current)
        end()
        wait_equal(lambda: mqtt.latest(availability), "online")
        assert panel.currents()["d6"] == current
    assert [each.value for each in mqtt.messages(bridge.topic("chip/keys/availability"))] == [
        "online"
    ]


def test_a_blocking_bus_delays_no_other_bus_and_not_the_broker_connection(bridge, panel, keys):
    panel.adapter.delay = 3600
    bridge.request("light/lamp/set", effect="candle")
    bridge.request("light/door/set", effect="fade")
    for _ in range(10):
        keeps_blinking(keys)
    bridge.request("light/door/set", state="OFF")
    wait_equal(lambda: keys.currents()["uled1"], 0)


def test_a_second_bridge_with_the_id_says_so_and_leaves(broker, bridge, mqtt, start_bridge):
    before = mqtt.retained()
    rival = {"chips": {"other": {"type": "lm27966", "bus": "sim0"}}}
    local = start_bridge(rival, wait=False)
    with Relay(broker.port) as relay:  # so that it looks like a bridge on another machine
        remote = start_bridge(rival | {"mqtt": {"port": relay.port}}, wait=False)
        assert (local.wait_exit(), remote.wait_exit()) == (1, 1)
    assert "another bridge on this machine has the id main" in local.log
    assert "another bridge on this broker has the id main" in remote.log
    bridge.wait_log("another bridge on this broker has the id main")
    bridge.request("light/lamp/get")
    assert mqtt.retained().keys() == before.keys()
    assert "offline" not in [each.value for each in mqtt.messages(bridge.topic("bridge/state"))]


def test_bridges_with_different_ids_never_touch_each_others_topics(start_bridge, mqtt):
    chip = {"type": "lm27966", "bus": "sim0"}
    first = start_bridge({"id": "a_b", "chips": {"c": chip}})
    theirs, mark = mqtt.retained().keys(), mqtt.mark()
    second = start_bridge({"id": "a", "chips": {"b": chip, "b_c": chip | {"bus": "sim1"}}})
    second.stop()
    del second.config["chips"]["b_c"]
    second.start()
    assert theirs.isdisjoint(message.topic for message in mqtt.messages(since=mark))
    first.request("light/c_main/set", state="ON")
