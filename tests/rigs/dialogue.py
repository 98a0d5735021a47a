"""`led2mqtt setup` on a pseudo-terminal, answered as a person would: by what the screen shows."""

import os
import re
import subprocess
import sys
import termios
import threading
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import pyte

from .board import Board
from .bridge import CHECKOUT, PROGRAM
from .process import Program
from .wait import wait_until

DOWN, ENTER, CTRL_C = "\x1b[B", "\r", "\x03"
COLUMNS, ROWS = 100, 150  # so that nothing scrolls away


class Dialogue(Program):
    def __init__(
        self, folder: Path, board: Board, arguments: list[str], variables: Mapping[str, str]
    ) -> None:
        client = [sys.executable, "-m", "tests.rigs.board_client", board.socket]
        own = {"PYTHONPATH": str(CHECKOUT), "TERM": "xterm", "PYTHONUTF8": "1"}
        super().__init__(folder, [*client, PROGRAM, "setup", *arguments], own | variables)
        self._screen, self._lock = pyte.Screen(COLUMNS, ROWS), threading.Lock()
        self._lines, self._answered = [""] * ROWS, 0

    def start(self) -> None:
        self._master, terminal = os.openpty()
        termios.tcsetwinsize(terminal, (ROWS, COLUMNS))
        self._screen.write_process_input = self.press  # where the cursor is, when it is asked
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
        variables = os.environ | self.variables
        self._process = subprocess.Popen(self.command, cwd=self.folder, env=variables, **streams)
        os.close(terminal)
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def __exit__(self, *_: object) -> None:
        super().__exit__()
        self._reader.join()
        os.close(self._master)

    @property
    def text(self) -> str:
        with self._lock:
            for y in self._screen.dirty:
                row = self._screen.buffer[y]
                self._lines[y] = "".join(row[x].data for x in range(max(row, default=0) + 1))
            self._screen.dirty.clear()
            return "\n".join(line.rstrip() for line in self._lines).rstrip()

    def press(self, keys: str) -> None:
        with suppress(OSError):
            os.write(self._master, keys.encode())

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
        status = self.wait_exit()
        self._reader.join()
        return status

    def _asked(self) -> str:
        """The question that is open, with all beneath it."""
        return "".join(re.split(r"^\? ", self.text, flags=re.M)[self._answered + 1 :])

    def _pointed(self) -> str:
        return "".join(re.findall("» (.*)\n?", self._asked()))

    def _read(self) -> None:
        stream = pyte.ByteStream(self._screen)
        with suppress(OSError), self._log_file.open("ab", 0) as log:
            while data := os.read(self._master, 65536):
                log.write(data)
                with self._lock:
                    stream.feed(data)
