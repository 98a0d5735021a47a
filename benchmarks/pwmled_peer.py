"""pwmled on Adafruit's driver: a message on `pwmled/<n>` fades that output to a brightness.

Adafruit's bus is replaced just above the system calls, which spares the peer their ctypes.
"""

import sys
import time
from importlib import import_module
from types import ModuleType
from typing import Any

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion


class Bus:
    """What Adafruit's I2CDevice uses of `busio.I2C`."""

    def __init__(self, *_pins: object) -> None:
        self._wire = globals()["WIRE"]

    def try_lock(self) -> bool:
        return True

    def unlock(self) -> None:
        """Only one thread uses it."""

    def writeto(self, address: int, data: bytes, *, start: int = 0, end: int | None = None) -> None:
        if data:
            self._wire.write(time.monotonic(), [(address, bytes(data[start:end]))])

    def writeto_then_readfrom(
        self, address: int, out: bytes, into: bytearray, **spans: Any
    ) -> None:
        start, end = spans["in_start"], spans["in_end"]
        register = out[spans["out_start"]]
        into[start:end] = self._wire.read(time.monotonic(), address, register, end - start)


def main(port: int, seconds: float) -> None:
    stand_ins: dict[str, dict[str, object]] = {
        "board": {"SCL": 0, "SDA": 0},
        "busio": {"I2C": Bus, "SPI": None},
    }
    for name, names in stand_ins.items():
        vars(sys.modules.setdefault(name, ModuleType(name))).update(names)
    driver = import_module("pwmled.driver.pca9685").Pca9685Driver
    leds = [import_module("pwmled.led").SimpleLed(driver([n], freq=1000)) for n in range(16)]
    client = Client(CallbackAPIVersion.VERSION2)

    def on_connect(*_: Any) -> None:
        client.subscribe("pwmled/+")
        client.publish("pwmled_status", "online", retain=True)

    def on_message(_client: Client, _data: Any, message: MQTTMessage) -> None:
        led = leds[int(message.topic.rpartition("/")[2])]
        led.transition(seconds, is_on=True, brightness=int(message.payload) / 255)

    client.on_connect, client.on_message = on_connect, on_message
    client.connect("127.0.0.1", port)
    client.loop_forever()


if __name__ == "__main__":
    main(int(sys.argv[1]), float(sys.argv[2]))
