"""`led2mqtt setup` on a pseudo-terminal, answered as a person would: by what the screen shows."""

import re
from collections.abc import Mapping
from pathlib import Path

from .board import Board
from .bridge import CHECKOUT, PROGRAM
from .terminal import OnTerminal
from .wait import wait_until

DOWN, ENTER, CTRL_C = "\x1b[B", "\r", "\x03"


class Dialogue(OnTerminal):
    COLUMNS, ROWS, TERM = 100, 150, "xterm"  # so tall that nothing scrolls away

    def __init__(
        self, folder: Path, board: Board, arguments: list[str], variables: Mapping[str, str]
    ) -> None:
        command = [*board.launcher, PROGRAM, "setup", *arguments]
        super().__init__(folder, command, {"PYTHONPATH": str(CHECKOUT), **variables})
        self._lines, self._answered = [""] * self.ROWS, 0

    @property
    def text(self) -> str:
        with self._lock:
            for y in self.screen.dirty:
                row = self.screen.buffer[y]
                self._lines[y] = "".join(row[x].data for x in range(max(row, default=0) + 1))
            self.screen.dirty.clear()
            return "\n".join(line.rstrip() for line in self._lines).rstrip()

    def wait_question(self, question: str) -> None:
        wait_until(lambda: question in self._asked() or not self.running, lambda: self.text)
        assert self.running, self.text

    def type(self, question: str, answer: str = "") -> None:
        self.wait_question(question)
        self._answered += 1
        self.press(answer + ENTER)

    def choose(self, question: str, choice: str) -> None:
        self.point(question, choice)
        self.type(question)

    def point(self, question: str, choice: str) -> None:
        self.wait_question(question)
        passed = set()
        while choice not in (pointed := wait_until(self._pointed, lambda: self.text)):
            assert pointed not in passed, self.text
            passed.add(pointed)
            self.press(DOWN)
            wait_until(lambda: self._pointed() not in ("", pointed), lambda: self.text)

    def finish(self) -> int:
        return self.wait_exit()

    def _asked(self) -> str:
        """The question that is open, with all beneath it."""
        return "".join(re.split(r"^\? ", self.text, flags=re.M)[self._answered + 1 :])

    def _pointed(self) -> str:
        return "".join(re.findall("» (.*)\n?", self._asked()))
