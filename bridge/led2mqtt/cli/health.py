"""led2mqtt health"""

from argparse import Namespace

from led2mqtt import Failure
from led2mqtt.service import health


def main(arguments: Namespace) -> None:
    verdicts = health.ask(arguments.id)
    if not verdicts:
        raise Failure("no bridge is running here")
    if ill := [f"{id}: {verdict}" for id, verdict in verdicts if verdict != health.HEALTHY]:
        raise Failure("; ".join(ill))
    for id, verdict in verdicts:
        print(f"{id}: {verdict}")
