"""Credentials, TLS, websockets, protocol versions and the manual's ACL."""

import re

import pytest

from tests.rigs.bridge import CHECKOUT, Bridge
from tests.rigs.guarded import PASSWORD, USER, GuardedMosquitto, certificate
from tests.rigs.wait import wait_equal

CHIPS = {"panel": {"type": "adp8866", "bus": "sim0"}}


def bridge_for(broker, observer, listener="mqtt", variables=None, **settings):
    mqtt = {"port": broker.ports[listener], "username": USER, "password": PASSWORD, **settings}
    config = {"mqtt": mqtt, "log_level": "debug", "chips": CHIPS}
    return Bridge(broker.folder / "bridge", config, observer, variables=variables)


def assert_no_secret(bridge, observer):
    assert "s3cret" not in bridge.log
    assert not [each.topic for each in observer.messages() if b"s3cret" in each.payload]


@pytest.mark.parametrize(("protocol", "logged"), [("3.1.1", "p2"), ("5", "p5")])
@pytest.mark.parametrize("listener", ["mqtt", "mqtts", "ws", "wss", "mutual"])
def test_each_way_of_connecting(guarded, listener, protocol, logged):
    settings = {"protocol": protocol, "transport": "websockets" if "ws" in listener else "tcp"}
    if listener not in ("mqtt", "ws"):
        settings["tls"] = {"ca_file": str(guarded.ca)}
    if listener == "mutual":
        pem, key = certificate(guarded.folder, "client", signer="ca")
        settings["tls"] |= {"cert_file": str(pem), "key_file": str(key)}
    with guarded.observer() as mqtt, bridge_for(guarded, mqtt, listener, **settings) as bridge:
        bridge.request("light/panel_d1/set", state="ON")
        assert bridge.request("chip/panel/get")["emulated_ma"]["d1"] == 25
        assert re.search(rf"as led2mqtt-\w+ \({logged},", guarded.log)
        bridge.kill()
        mqtt.wait_for(bridge.topic("bridge/state"), "offline")
        assert_no_secret(bridge, mqtt)


@pytest.mark.parametrize(
    ("listener", "settings", "complaint"),
    [
        ("mqtt", {"password": "s3cret, but wrong"}, "refused the credentials"),
        ("mqtt", {"password": "s3cret, but wrong", "protocol": "5"}, "refused the credentials"),
        ("mqtts", {"tls": True}, "its certificate is not trusted"),
        ("mqtts", {"tls": {"ca_file": "../ca.pem"}, "host": "localhost"}, "is not trusted"),
        ("mqtts", {}, "did not complete the connection; check mqtt.tls"),
        ("mutual", {"tls": {"ca_file": "../ca.pem"}}, "client certificate"),
        ("mqtt", {"tls": True}, "mqtt.tls"),
        ("mqtt", {"transport": "websockets"}, "mqtt.transport"),
    ],
    ids=[
        *("password", "password on 5", "unknown CA", "other name", "no TLS", "no certificate"),
        *("TLS on a plain port", "websockets on a plain port"),
    ],
)
def test_a_refusal_names_its_cause_and_the_bridge_keeps_trying(
    guarded, listener, settings, complaint
):
    with guarded.observer() as mqtt:
        bridge = bridge_for(guarded, mqtt, listener, **settings)
        try:
            bridge.start(wait=False)
            bridge.wait_log(complaint)
            sent = bridge.cli("send", "-c", bridge.config_file, "panel_d1", "ON")
            assert (sent.returncode, complaint in sent.stderr) == (1, True)
            assert "s3cret" not in sent.stderr
            assert bridge.stop() == 0
        finally:
            bridge.kill()
        assert mqtt.messages() == []
        assert_no_secret(bridge, mqtt)


def test_verification_can_be_turned_off_with_a_warning(guarded):
    tls = {"verify": False}
    with guarded.observer() as mqtt, bridge_for(guarded, mqtt, "mqtts", tls=tls) as bridge:
        assert "mqtt.tls.verify is off" in bridge.log


def test_the_password_can_come_from_the_environment(guarded):
    variables = {"LED2MQTT_MQTT_PASSWORD": PASSWORD}
    with (
        guarded.observer() as mqtt,
        bridge_for(guarded, mqtt, variables=variables, password="old") as bridge,
    ):
        assert_no_secret(bridge, mqtt)


def test_the_manuals_acl_is_enough(tmp_path):
    manual = "".join(page.read_text() for page in CHECKOUT.glob("docs/*.md"))
    [acl] = re.findall(r"```acl\n(.*?)```", manual, re.S)
    with (
        GuardedMosquitto(tmp_path, acl) as broker,
        broker.observer() as mqtt,
        bridge_for(broker, mqtt) as bridge,
    ):
        assert bridge.cli("send", "-c", bridge.config_file, "panel_d1", "ON").returncode == 0
        mark = mqtt.mark()
        mqtt.publish("homeassistant/status", "online")
        bridge.wait_online(since=mark)

        assert len(mqtt.retained("homeassistant/#")) == 3  # the bridge, the chip and its periods
        bridge.stop()
        bridge.config["chips"] = {"renamed": CHIPS["panel"]}
        bridge.start()
        wait_equal(lambda: [topic for topic in mqtt.retained() if "panel" in topic], [])

        bridge.stop()
        assert bridge.cli("purge", "-c", bridge.config_file).returncode == 0
        assert mqtt.retained() == {}
        assert not re.search("WARNING|ERROR", bridge.log)
