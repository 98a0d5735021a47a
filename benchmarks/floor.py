"""The least that any bridge must do: parse the JSON, write one register, publish the state."""

import json
import socket
import sys
from typing import Any

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion
from smbus2 import SMBus


def main(port: int) -> None:
    bus, client = SMBus(1), Client(CallbackAPIVersion.VERSION2)

    def on_connect(*_: Any) -> None:
        client.subscribe("floor/set")
        client.publish("floor/status", "online", retain=True)

    def on_message(_client: Client, _data: Any, message: MQTTMessage) -> None:
        command = json.loads(message.payload)
        bus.write_byte_data(0x1C, 0x01, command["brightness"] >> 2)
        client.publish("floor/state", json.dumps(command), retain=True)

    def on_socket_open(_client: Client, _data: Any, connection: Any) -> None:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    client.on_connect, client.on_message = on_connect, on_message
    client.on_socket_open = on_socket_open
    client.connect("127.0.0.1", port)
    client.loop_forever()


if __name__ == "__main__":
    main(int(sys.argv[1]))
