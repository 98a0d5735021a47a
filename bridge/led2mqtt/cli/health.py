"""led2mqtt health"""

from argparse import Namespace

from led2mqtt import Failure
from led2mqtt.service import health


def main(arguments: Namespace) -> None:
    verdicts = health.ask(arguments.id)
    if not verdicts:
        raise Failure("no bridge is running here")
    ill = [
        f"{id}: {problem}"
        for id, verdict in verdicts
        for problem in (verdict.process if arguments.alive else verdict.process or verdict.broker)
    ]
    if ill:
        raise Failure("; ".join(ill))
    for id, _ in verdicts:
        print(f"{id}: ok")
