"""led2mqtt run"""

import logging
from argparse import Namespace
from collections.abc import Callable

from led2mqtt.config.load import load
from led2mqtt.config.model import Config
from led2mqtt.service.logs import set_up_logging
from led2mqtt.service.service import Service


def main(arguments: Namespace) -> None:
    set_up_logging()
    serve(load(arguments.config), lambda: load(arguments.config))


def serve(config: Config, reread: Callable[[], Config]) -> None:
    logging.getLogger("led2mqtt").setLevel(config.log_level.upper())
    service = Service(config, reread=reread)
    service.handle_signals()
    service.run()
