"""Brokers other than Mosquitto at its defaults. The unit layer has the variations."""

import os
import re
import signal
from contextlib import ExitStack

import pytest

from tests.rigs.bridge import Bridge
from tests.rigs.guarded import PASSWORD, USER, GuardedMosquitto
from tests.rigs.iobroker import IoBroker
from tests.rigs.mosquitto import HOST, Mosquitto
from tests.rigs.mqtt import Client
from tests.rigs.wait import wait_equal, wait_until

CHIPS = {"keys": {"type": "ltc3220", "bus": "sim0"}}
LIGHT = "light/keys_uled1"
ID = f"b{os.getpid()}"  # `health` finds every bridge on the machine that has the id
ROOT, DEVICES = f"led2mqtt/{ID}/", f"homeassistant/device/led2mqtt_{ID}/"
LOGIN = {"username": USER, "password": PASSWORD}
PROTOCOLS = pytest.mark.parametrize("protocol", ["3.1.1", "5"])


@pytest.fixture
def world(tmp_path):
    """Starts brokers and bridges, and ends them."""

    class World:
        def __init__(self):
            self.folders = (tmp_path / str(n) for n in range(99))

        def mosquitto(self, *lines, observer=""):
            self.broker = stack.enter_context(Mosquitto(next(self.folders), lines))
            self.mqtt = stack.enter_context(Client(self.broker.port, client_id=observer))

        def guarded(self, *rules):
            acl = "\n".join([f"user {USER}", *(f"topic {rule}" for rule in rules)])
            self.broker = stack.enter_context(GuardedMosquitto(next(self.folders), acl))
            self.mqtt = stack.enter_context(self.broker.observer())

        def iobroker(self):
            self.broker = stack.enter_context(IoBroker())
            self.mqtt = stack.enter_context(Client(self.broker.port))

        def bridge(self, *, wait=True, id=ID, **settings):
            config = {"id": id, "mqtt": settings, "chips": CHIPS}
            bridge = Bridge(next(self.folders), config, self.mqtt)
            stack.callback(lambda: (bridge.kill(), print(bridge.log)))
            bridge.start(wait=wait)
            return bridge

    with ExitStack() as stack:
        yield World()


def health(bridge, *flags):
    result = bridge.cli("health", "--id", ID, *flags)
    return result.returncode, result.stderr


def doctor_fails(bridge):
    """The lines of its failures, without that on the running bridge."""
    result = bridge.cli("doctor", "-c", bridge.config_file)
    assert (result.returncode, "s3cret" in result.stdout + result.stderr) == (1, False)
    return re.findall(r"^FAIL  (?!bridge)(.*)", result.stdout, re.M)


def is_on(world, bridge):
    bridge.request(f"{LIGHT}/get")
    return world.mqtt.latest(bridge.topic(LIGHT))["state"] == "ON"


@pytest.mark.parametrize(
    ("rules", "topic", "missing"),
    [
        ((f"write {ROOT}#", f"readwrite {DEVICES}#"), f"{ROOT}light/+/set", ROOT),
        pytest.param((f"readwrite {ROOT}#",), DEVICES, DEVICES, marks=pytest.mark.slow),
    ],
    ids=["deaf", "invisible"],
)
def test_an_acl_that_withholds_something_is_named_everywhere(world, rules, topic, missing):
    world.guarded(*rules)
    bridge = world.bridge(**LOGIN)
    wait_until(lambda: world.mqtt.latest(f"{ROOT}bridge/health")["problems"], "a problem")
    [problem] = world.mqtt.latest(f"{ROOT}bridge/health")["problems"]
    assert topic in problem
    assert f'"topic readwrite {missing}#"' in problem
    assert f"ERROR {problem}" in bridge.log
    assert health(bridge) == (1, f"led2mqtt: {ID}: {problem}\n")
    assert health(bridge, "--alive") == (0, "")
    [line] = doctor_fails(bridge)
    assert line.startswith("ACL: ")
    assert topic in line


def test_the_first_releases_acl_with_another_prefix(world):
    world.guarded(f"readwrite {ROOT}#", f"readwrite ha/device/led2mqtt_{ID}/#", "read ha/status")
    bridge = world.bridge(discovery_prefix="ha", **LOGIN)
    mark = world.mqtt.mark()
    world.mqtt.publish("ha/status", "online")
    bridge.wait_online(since=mark)
    assert bridge.cli("doctor", "-c", bridge.config_file).returncode == 0
    assert health(bridge) == (0, "")
    assert not re.search("WARNING|ERROR", bridge.log)


@pytest.mark.parametrize(
    ("line", "protocol", "losses"),
    [
        ("max_packet_size 8192", "3.1.1", 2),
        ("max_packet_size 8192", "5", 0),
        pytest.param("message_size_limit 8192", "3.1.1", 0, marks=pytest.mark.slow),
    ],
)
def test_a_size_limit_is_named_and_commands_go_on(world, line, protocol, losses):
    world.mosquitto(line)
    bridge = world.bridge(protocol=protocol)
    bridge.wait_log("does not take packets of")
    bridge.request(f"{LIGHT}/set", state="ON")
    assert bridge.log.count("lost the broker") == losses
    [size] = re.findall(r"packets of (\d+) bytes", bridge.log)
    [line] = doctor_fails(bridge)
    assert line.startswith(f"packet size: the broker does not take packets of {size} bytes")

    world.broker.lines = [f"max_packet_size {size}"]
    world.broker.restart()
    wait_until(lambda: world.mqtt.latest(f"{DEVICES}chip_keys/config"), "the discovery")
    wait_equal(lambda: health(bridge), (0, ""))


@PROTOCOLS
def test_a_broker_that_retains_nothing_is_named(world, protocol):
    world.mosquitto("retain_available false")
    bridge = world.bridge(protocol=protocol, wait=False)
    bridge.wait_log("retain_available true")
    assert bridge.log.count("ERROR") == 1
    [line] = doctor_fails(bridge)
    assert line.startswith("retain: ")


@PROTOCOLS
def test_a_broker_without_qos_1(world, protocol):
    world.mosquitto("max_qos 0")
    bridge = world.bridge(protocol=protocol)
    world.mqtt.publish_nowait(f"{ROOT}{LIGHT}/set", "ON")
    world.mqtt.wait_for(ROOT + LIGHT, {"state": "ON"})
    bridge.kill()
    world.mqtt.wait_for(f"{ROOT}bridge/state", "offline")


def test_iobroker_has_its_live_commands_run_and_its_replays_ignored(world):
    world.iobroker()
    bridge = world.bridge()
    world.mqtt.publish(f"{ROOT}{LIGHT}/set", "TOGGLE")
    world.mqtt.wait_for(ROOT + LIGHT, {"state": "ON"})
    bridge.stop()
    bridge.start()
    assert is_on(world, bridge)
    world.mqtt.publish(f"{ROOT}{LIGHT}/set", "TOGGLE")
    assert not is_on(world, bridge)
    assert "ERROR" not in bridge.log


@pytest.mark.slow
def test_a_retained_command_does_not_run_again_when_a_link_between_brokers_returns(world):
    world.mosquitto()
    far, sender = world.broker, world.mqtt
    link = ["connection far", f"address {HOST}:{far.port}", f"topic {ROOT}+/+/set in 0"]
    world.mosquitto(*link, "restart_timeout 1", "notification_topic link")
    bridge = world.bridge(protocol="5")
    sender.publish(f"{ROOT}{LIGHT}/set", "TOGGLE", retain=True)
    world.mqtt.wait_for(ROOT + LIGHT, {"state": "ON"})
    mark = world.mqtt.mark()
    far.restart()
    world.mqtt.wait_for(f"{ROOT}{LIGHT}/set", "TOGGLE", since=mark)
    assert is_on(world, bridge)


def test_a_broker_that_admits_only_some_client_ids(world):
    world.mosquitto("clientid_prefixes hall-", observer="hall-observer")
    refused = world.bridge(wait=False)
    refused.wait_log("set mqtt.client_id")
    refused.stop()
    bridge = world.bridge(client_id="hall-panel")
    assert " as hall-panel (" in world.broker.log
    assert bridge.cli("send", "-c", bridge.config_file, "keys_uled1", "ON").returncode == 0
    assert "lost the broker" not in bridge.log


@pytest.mark.slow
def test_two_bridges_with_one_client_id(world):
    world.mosquitto()
    first = world.bridge(client_id="twin")
    world.bridge(client_id="twin", id=f"{ID}b", wait=False)
    first.wait_log("another client probably has the client id twin")
    assert "mqtt.client_id" in health(first)[1]


def test_home_assistant_is_heard_under_another_prefix_and_a_stale_will_is_not(world):
    world.mosquitto()
    world.mqtt.publish("homeassistant/status", "offline", retain=True)
    bridge = world.bridge(discovery_prefix="ha")
    bridge.config["lights"] = {"a": {"chip": "keys", "output": "uled1"}}
    bridge.config["lights"]["a"]["when_offline"] = {"grace": 0}
    bridge.reload()
    assert world.mqtt.wait_for(f"{ROOT}light/a")["alerts"] == []
    for status, alerts in (("offline", 1), ("online", 0)):
        world.mqtt.publish("homeassistant/status", status)
        wait_equal(lambda: len(world.mqtt.latest(f"{ROOT}light/a")["alerts"]), alerts)


def test_what_an_old_prefix_or_base_topic_left_is_removed(world):
    world.mosquitto()
    bridge = world.bridge()
    bridge.stop()
    bridge.config["mqtt"] = {"discovery_prefix": "ha", "base_topic": "led2mqtt"}
    bridge.start()
    assert (world.mqtt.retained("homeassistant/#"), len(world.mqtt.retained("ha/#"))) == ({}, 3)
    bridge.stop()
    bridge.config["mqtt"]["base_topic"] = "home/leds"
    bridge.start()
    bridge.stop()
    bridge.variables = dict(re.findall(r"(LED2MQTT_\w+)=(\S+) led2mqtt purge", bridge.log))
    assert bridge.cli("purge", "-c", bridge.config_file).returncode == 0
    assert world.mqtt.retained("led2mqtt/#") == {}


@pytest.mark.slow
def test_an_acl_that_is_mended_needs_no_restart(world):
    world.guarded(f"readwrite {ROOT}#")
    bridge = world.bridge(**LOGIN)
    bridge.wait_log("does not give back")
    acl = world.broker.folder / "acl"
    acl.write_text(acl.read_text().replace(f"{ROOT}#", "#"))
    world.broker.signal(signal.SIGHUP)
    bridge.wait_log("now does all")
    assert health(bridge) == (0, "")
