"""Random faults among random requests, after which every LED must match the published state."""

from random import Random

import pytest

from . import script
from .boards import BOARDS
from .chaos import Chaos
from .referee import Referee

BOARD = BOARDS["mixed"]
ROUNDS, FAULTS_A_ROUND = 10, 100
LONGEST_REQUEST = 9  # three repeats of a 3 s period; no transition or timed alert lasts longer


@pytest.mark.parametrize("seed", [1, 2])
def test_a_thousand_faults(tmp_path, seed):
    random = Random(seed)
    chaos = Chaos(BOARD, random, tmp_path / "state.json")
    for _ in range(ROUNDS):
        for _ in range(FAULTS_A_ROUND):
            chaos.rig.send(*script.request(random, BOARD))
            chaos.rig.advance(script.pause(random) / 8)
            chaos.strike()
        chaos.heal()
        settle(chaos.rig)
        hold_to_published_state(chaos.rig)


def settle(rig):
    rig.advance(LONGEST_REQUEST)
    for _ in range(60 + 2 * 2):  # the longest back-off after a fault, and two checks
        if not rig.retained("chip/adp8866")["faults"]:
            break
        rig.advance(1)
    assert rig.retained("bridge/state") == "online"
    for chip in BOARD.chips:
        assert rig.retained(f"chip/{chip}/availability") == "online"
        assert rig.retained(f"chip/{chip}")["faults"] == []


def hold_to_published_state(rig):
    referee = Referee(rig, BOARD, offload=True)
    referee.ideal.adopt(rig.clock.now, referee.states, int(rig.retained("bridge/dimmer")))
    for _ in range(60):
        referee.look()
        rig.advance(0.043)
