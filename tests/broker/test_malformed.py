"""A broker, or something on the way, that breaks the protocol."""

import pytest

from tests.rigs.relay import Relay
from tests.rigs.wait import wait_until

PACKETS = {
    "PUBLISH without a topic length": "30 01 00",
    "PUBLISH with a topic that overruns it": "30 03 00 09 61",
    "PUBLISH with QoS 1 and no id": "32 03 00 01 61",
    "PUBLISH with a topic that is not UTF-8": "30 05 00 02 ff fe 00",
    "PUBLISH with an unknown property": "30 06 00 01 61 02 7f 00",
    "SUBACK without an id": "90 01 00",
    "SUBACK with an unknown code": "90 04 00 01 00 55",
    "CONNACK with an unknown code": "20 03 00 55 00",
    "DISCONNECT with an unknown code": "e0 03 55 00 00",
    "reserved type": "f0 00",
    "endless length": "30 ff ff ff ff ff",
}


@pytest.mark.parametrize("protocol", ["3.1.1", "5"])
def test_a_malformed_packet_costs_one_connection_at_most(broker, mqtt, start_bridge, protocol):
    def send(name):
        mark, connection = mqtt.mark(), relay.client
        connection.sendall(bytes.fromhex(PACKETS[name]))
        mqtt.publish(bridge.topic("bridge/get"), {"transaction": name})

        def answered():
            return mqtt.messages(bridge.topic("bridge/response"), since=mark)

        wait_until(lambda: answered() or relay.client is not connection or not bridge.running, name)
        assert bridge.running, name
        if not answered():
            bridge.wait_online(since=mark)

    with Relay(broker.port) as relay:
        settings = {"port": relay.port, "protocol": protocol}
        bridge = start_bridge(
            {"mqtt": settings, "chips": {"c": {"type": "lm27966", "bus": "sim0"}}}
        )
        for name in PACKETS:
            send(name)
            bridge.request("light/c_main/set", state="TOGGLE")
