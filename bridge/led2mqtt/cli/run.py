"""led2mqtt run"""

import logging
from argparse import Namespace

from led2mqtt.config.load import load
from led2mqtt.service.logs import set_up_logging
from led2mqtt.service.service import Service


def main(arguments: Namespace) -> None:
    set_up_logging()
    config = load(arguments.config)
    logging.getLogger("led2mqtt").setLevel(config.log_level.upper())
    service = Service(config, reread=lambda: load(arguments.config))
    service.handle_signals()
    service.run()
