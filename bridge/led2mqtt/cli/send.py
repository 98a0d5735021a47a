"""led2mqtt send"""

import json
from argparse import Namespace

from led2mqtt import Failure
from led2mqtt.cli.arguments import request_fields, request_topic
from led2mqtt.config.load import load
from led2mqtt.mqtt.remote import Remote


def main(arguments: Namespace) -> None:
    config = load(arguments.config)
    topic, fields = request_topic(config, arguments.light), request_fields(arguments.json)
    with Remote(config) as remote:
        answer = remote.request(remote.topics.root + topic, fields)
    print(json.dumps(answer))
    if answer["error"]:
        raise Failure(f"refused: {answer['error']}")
