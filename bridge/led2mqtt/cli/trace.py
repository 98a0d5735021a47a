"""led2mqtt trace"""

import json
import logging
import re
import sys
from argparse import Namespace
from collections.abc import Iterable
from functools import partial
from itertools import pairwise
from typing import Any

from led2mqtt import UsageError
from led2mqtt.chips.driver import RegisterDriver
from led2mqtt.cli.arguments import request_fields, request_topic
from led2mqtt.config.load import load
from led2mqtt.config.model import Config
from led2mqtt.core.context import Listener
from led2mqtt.lights.requests import Power
from led2mqtt.mqtt.router import Router
from led2mqtt.offline import OfflineBridge, Published
from led2mqtt.sim import Message

PAUSE = 1.0


def main(arguments: Namespace) -> None:
    config = load(arguments.config)
    script = _script(config, [arguments.light, *arguments.json])
    logging.basicConfig(format="%(message)s")
    # The answers say all that the router logs.
    logging.getLogger().handlers[0].addFilter(lambda record: record.name != Router.__module__)
    offline = OfflineBridge(config).start()
    tracer = _Tracer(offline)
    for pause, topic, fields in script:
        offline.advance(pause)
        tracer.say(f"> {topic} {json.dumps(fields)}")
        offline.send(topic, fields)
    offline.advance(arguments.seconds)


def _script(config: Config, words: list[str]) -> list[tuple[float, str, dict[str, Any]]]:
    """Each request with the pause before it."""
    (topic, key), script, pause = request_topic(config, words[0]), [], 0.0
    idle: str | None = None
    for before, word in pairwise(words):
        idle = word
        is_value = key is not None and before.endswith(f"/set/{key}")
        is_state = word.upper() in Power.__members__ or (
            word.lower() in ("true", "false") and word not in (*config.lights, *config.groups)
        )
        if not is_value and re.fullmatch(r"\d{1,6}(\.\d*)?|\.\d+", word, re.ASCII):
            pause = float(word)
        elif not is_value and not is_state and re.fullmatch(r"[\w/-]+", word):
            topic, key = request_topic(config, word)
        else:
            script.append((pause, topic, request_fields(word, key)))
            pause, idle = PAUSE, None
    if not script:
        raise UsageError("there is no command to trace; add one, such as ON")
    if idle is not None:
        print(f"led2mqtt: no command follows {idle}, so it does nothing", file=sys.stderr)
    return script


class _Tracer(Listener):
    def __init__(self, offline: OfflineBridge) -> None:
        self._offline = offline
        self._start = offline.clock.now
        self._verdicts: dict[str, str | None] = {}
        offline.bridge.listen(self)
        offline.broker.observer = self._published
        for name, bus in offline.ports.emulated.items():
            bus.observer = partial(self._transferred, name)
        for name, leds in offline.ports.emulated_leds.items():
            leds.files.before_write = partial(self._written, name)

    def say(self, text: str) -> None:
        print(f"{self._offline.clock.now - self._start:8.3f}  {text}")

    def lights_changed(self, ids: Iterable[str]) -> None:
        for id in sorted(ids):
            state = self._offline.bridge.state(id)
            verdict = "the chip runs it" if state.on_chip else None
            if state.declined:
                verdict = f"the bridge renders it: {state.declined}"
            if verdict and verdict != self._verdicts.get(id):
                self.say(f"# {id}: {verdict}")
            self._verdicts[id] = verdict

    def _published(self, message: Published) -> None:
        if message.topic != self._offline.topics.response:
            return
        answer = json.loads(message.payload)
        for warning in answer.get("warnings", ()):
            self.say(f"# warning: {warning}")
        if answer["error"]:
            raise UsageError(f"refused: {answer['error']}")

    def _written(self, bus: str, path: str, text: str) -> None:
        directory, _, file = path.rpartition("/")
        for chip in self._offline.bridge.config.chips.values():
            for id, each in chip.options["leds"].items() if chip.bus == bus else ():
                if each == directory and text:
                    self.say(f"{chip.id}  {id}/{file}={text}")

    def _transferred(self, bus: str, _: float, messages: list[Message]) -> None:
        """One line a transfer; the periodic read-back is left out."""
        if any(message.read for message in messages):
            return
        chips = self._offline.bridge.config.chips.values()
        chip = next(c for c in chips if (c.bus, c.address) == (bus, messages[0].address))
        assert isinstance(chip.driver, RegisterDriver)
        writes = (
            f"{chip.driver.register_name(register)}[{register:02x}]={bytes(data).hex(',')}"
            for register, *data in (message.data for message in messages)
        )
        self.say(f"{chip.id}  {' '.join(writes)}")
