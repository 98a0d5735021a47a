"""What the tests of faults share."""

import logging

import pytest

from tests.datasheets import TI_FULL_SCALE_MA

FOUR_CHIPS = """
chips:
  adp8866: {type: adp8866, bus: 1}
  ltc3220: {type: ltc3220, bus: 1}
  lm27965: {type: lm27965, bus: 1}
  lm27966: {type: lm27966, bus: 2}
lights:
  adp8866: {chip: adp8866, output: d6}
  ltc3220: {chip: ltc3220, output: uled1}
  lm27965: {chip: lm27965, output: a}
  lm27966: {chip: lm27966, output: main}
"""
OUTPUT = {"adp8866": "d6", "ltc3220": "uled1", "lm27965": "a", "lm27966": "main"}
KINDS = list(OUTPUT)
_TI = pytest.approx(TI_FULL_SCALE_MA)
FULL_MA = {"adp8866": 25, "ltc3220": 20, "lm27965": _TI, "lm27966": _TI}


def shown(rig, kind):
    """The current of the one light on a chip of FOUR_CHIPS."""
    return rig.ma(kind, OUTPUT[kind])


def availability(rig, chip):
    return rig.retained(f"chip/{chip}/availability")


def published(rig, topic, since=0):
    return [
        each.payload for each in rig.broker.log[since:] if each.topic == rig.topics.root + topic
    ]


def complaints(caplog):
    return [each.getMessage() for each in caplog.records if each.levelno >= logging.WARNING]


def health(rig):
    rig.send("bridge/get")
    return rig.retained("bridge/health")
