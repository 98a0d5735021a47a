"""The whole bridge on a manual clock: from an MQTT message to an emulated current."""

import json
import textwrap

from led2mqtt.config.load import parse
from led2mqtt.offline import OfflineBridge


class Rig(OfflineBridge):
    """A started bridge that logs its transfers. `Rig(text, after=rig)` is a restart."""

    def __init__(self, text, *, start=True, **options):
        super().__init__(parse(textwrap.dedent(text)), **options)
        self.transfers = []  # (time, [(register, value), ...]) of each transfer that only wrote
        for bus in self.ports.emulated.values():
            bus.observer = self._observe
        if start:
            self.start()
            self.transfers.clear()

    def _observe(self, time, messages):
        if not any(message.read for message in messages):
            self.transfers.append((time, [tuple(message.data) for message in messages]))

    def set(self, light, **command):
        self.accepted(f"light/{light}/set", command)

    def alert(self, light, **alert):
        self.accepted(f"light/{light}/alert", alert)

    def accepted(self, topic, payload):
        assert self.refusal(topic, payload) is None

    def refusal(self, topic, payload):
        """The error with which a request is refused, or None."""
        return next((answer["error"] for answer in self.answers(topic, payload)), None)

    def answers(self, topic, payload):
        mark = len(self.broker.log)
        self.send(topic, payload)
        published = self.broker.log[mark:]
        return [json.loads(m.payload) for m in published if m.topic == self.topics.response]

    def reload(self, text):
        self.session.reconfigure(parse(textwrap.dedent(text)))
        self.advance(0)

    def state(self, light):
        return self.retained(f"light/{light}")

    def ma(self, chip, output):
        return self.chip(chip).currents()[output]

    def watch(self, chip, seconds, step=0.005):
        """(time, currents) in the middle of each step, so that no sample lies on an edge."""
        samples = []
        for index in range(round(seconds / step)):
            self.advance(step / 2)
            samples.append(((index + 0.5) * step, self.chip(chip).currents()))
            self.advance(step / 2)
        return samples

    def runs(self, chip, output, seconds, step=0.005):
        """(mA, duration) of each stretch in which an output's current stays the same."""
        runs = []
        for _, currents in self.watch(chip, seconds, step):
            if runs and runs[-1][0] == currents[output]:
                runs[-1][1] += step
            else:
                runs.append([currents[output], step])
        return [(current, round(duration, 6)) for current, duration in runs]

    def take_writes(self):
        writes = [pair for _, pairs in self.transfers for pair in pairs]
        self.transfers.clear()
        return writes
