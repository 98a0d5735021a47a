"""Watches every transfer: for writes that are not needed, and for what they do in passing."""

from functools import partial

QUICK_WRITE = 0x01
ALL_OUTPUTS = 0xFF  # stands for the register of a quick write
LTC3220_TIMERS = 0x13
# What is written again before a limit relies on it: ranges and groups, and a dark bank's level.
RELIED_ON = {
    "adp8866": (0x07, 0x08, 0x10, 0x11),
    "lm27965": (0xA0, 0xB0, 0xC0),
    "lm27966": (0xA0, 0xC0),
}
# The chips that cannot be read, each with a register that every rewrite covers.
REWRITTEN = {"ltc3220": 0x00, "lm27966": 0x10}
# The register of an output's level.
LEVEL_REGISTER = {
    "adp8866": lambda output: 0x22 + int(output[1:]),
    "ltc3220": lambda output: int(output[4:]),
}


class Traffic:
    def __init__(self, rig, board, rewrite_interval):
        self.rig, self.board = rig, board
        self._interval = rewrite_interval or float("inf")
        self._writes = []  # (time, chip, register, whether it changed anything)
        self._rewritten_at = dict.fromkeys(REWRITTEN, 0.0)
        self._known = {chip: set() for chip in REWRITTEN}  # written since the last rewrite
        self.steady = {}  # light: the currents that no transfer may change
        self._registers = {chip: rig.chip(chip).registers for chip in board.chips}
        for chip in board.chips:
            rig.bus_of(chip).observer = partial(self._observe, chip)

    def judge(self, at_rest=(), on_chip=()):
        """The writes since the last call, given the lights that needed none meanwhile."""
        idle = {(time, chip, register) for time, chip, register, new in self._writes if not new}
        busy = {(time, chip) for time, chip, _, new in self._writes if new}
        for time, chip, register, changes in self._writes:
            if (time, chip, REWRITTEN.get(chip)) in idle:
                self._note_rewrite(time, chip)
                continue
            lights = {id: each for id, each in self.board.lights.items() if each.chip == chip}
            needless = lights.keys() <= {*at_rest, *on_chip}
            name = f"{chip}: the write to {register:#04x}"
            if changes:
                assert not needless, f"{name} is for no light"
                for id in lights.keys() & on_chip:
                    own = {LEVEL_REGISTER[chip](output) for output in lights[id].outputs}
                    assert register not in own, f"{name} is for {id}, which the chip runs"
            elif register in RELIED_ON.get(chip, ()) and not needless:
                assert (time, chip) in busy, f"{name} comes before no change"
            elif needless or (chip, register) != ("ltc3220", LTC3220_TIMERS):  # a timer's restart
                assert register not in self._known.get(chip, [register]), f"{name} changes nothing"
                self._known[chip].add(register)
        self._writes.clear()

    def _note_rewrite(self, time, chip):
        last, self._rewritten_at[chip] = self._rewritten_at[chip], time
        assert time == last or time - last > self._interval - 1e-6, f"{chip} is rewritten too soon"
        self._known[chip].clear()

    def _observe(self, chip, time, messages):
        if messages[0].read:
            return
        registers = self._registers[chip]
        for register, value in (message.data for message in messages):
            if chip == "ltc3220" and register == 1 and registers[0] & QUICK_WRITE:
                self._writes.append((time, chip, ALL_OUTPUTS, True))
            else:
                self._writes.append((time, chip, register, registers[register] != value))
            registers[register] = value
        self._registers[chip] = self.rig.chip(chip).registers
        currents = self.rig.chip(chip).currents()
        for id, wiring in self.board.lights.items():
            if wiring.chip != chip:
                continue
            if id in self.steady:
                shown = [currents[output] for output in wiring.outputs]
                assert shown == self.steady[id], f"a transfer for another light disturbs {id}"
            for output, scale in wiring.outputs.items():
                assert currents.pop(output) <= scale.currents[-1] + 1e-9, f"{output}: overcurrent"
        assert not any(currents.values()), f"an unused output is lit: {currents}"
