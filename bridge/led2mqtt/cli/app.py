"""led2mqtt app: `run`, as a Home Assistant OS app starts it."""

import logging
import os
import signal
import sys
import time
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from led2mqtt import Failure
from led2mqtt.cli.run import serve
from led2mqtt.config.load import load
from led2mqtt.config.model import Config, ConfigError, MqttConfig
from led2mqtt.service.logs import set_up_logging
from led2mqtt.service.supervisor import NoBroker, Supervisor

log = logging.getLogger(__name__)

RETRY = 2.0

STARTER = """\
# led2mqtt's configuration. Restart the app after a change.

# The Mosquitto broker app is found by itself. For another broker:
# mqtt:
#   host: broker.lan
#   username: led2mqtt
#   password: secret

chips:
  # The type is adp8866, ltc3220, lm27965 or lm27966. The bus sim0 is emulated, so these lights
  # work without hardware. For a real chip on a Raspberry Pi, write bus: 1.
  panel: {type: adp8866, bus: sim0}

# Without this section, each output is a light of its own. max_current is in mA.
lights:
  door: {chip: panel, output: d6, name: Front door, max_current: 10}
  backlight: {chip: panel, outputs: [d1, d2, d3], max_current: 10}
  status: {chip: panel, red: d7, green: d8, blue: d9, max_current: 10}
"""


def main(arguments: Namespace) -> None:
    set_up_logging()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    supervisor, path = Supervisor(os.environ), arguments.config
    _write_starter(path)

    def read() -> Config:
        config = load(path)
        if config.mqtt.host != MqttConfig.host:  # an app's own localhost never has a broker
            return config
        try:
            return replace(config, mqtt=supervisor.complete(config.mqtt))
        except NoBroker as error:
            remedy = f"start the Mosquitto broker app, or set mqtt.host in {path.name}"
            raise _Waiting(f"{error}; {remedy}") from None

    said = None
    while True:
        try:
            config = read()
        except _Waiting as waiting:
            if str(waiting) != said:
                log.error("%s", said := str(waiting))
            time.sleep(RETRY)
        else:
            return serve(config, read)


class _Waiting(ConfigError):
    """At the start this is waited out; in a reload it keeps the old configuration."""


def _write_starter(path: Path) -> None:
    try:
        if not path.exists():
            path.write_text(STARTER, encoding="utf-8")
            log.warning("wrote %s with an emulated chip; put your own chips in it", path)
    except OSError as error:
        raise Failure(f"cannot write {path}: {error.strerror}") from None
