"""led2mqtt demo"""

from argparse import Namespace
from importlib.util import find_spec

from led2mqtt import Failure


def main(arguments: Namespace) -> None:
    if missing := [name for name in ("amqtt", "rich") if find_spec(name) is None]:
        raise Failure(
            f"the demo needs {' and '.join(missing)}; install led2mqtt with its demo extra "
            "(in a checkout: pip install '.[demo]')"
        )
    from led2mqtt.demo.run import run

    run(arguments.broker, arguments.seconds)
