"""A program on a pseudo-terminal."""

import os
import subprocess
import termios
import threading
from contextlib import suppress

import pyte

from .process import Program
from .wait import TIMEOUT

_OWN_TERMINAL = ("COLUMNS", "LINES", "TTY_COMPATIBLE")  # these would describe pytest's


class OnTerminal(Program):
    """`log` is all that it wrote, and `screen` what a terminal makes of that, under `_lock`."""

    COLUMNS, ROWS, TERM = 80, 24, "xterm-256color"
    _reader: threading.Thread | None = None

    def start(self) -> None:
        self.screen, self._lock = pyte.Screen(self.COLUMNS, self.ROWS), threading.Lock()
        self.screen.write_process_input = self.press  # where the cursor is, when it is asked
        self._master, terminal = os.openpty()
        self._device = os.ttyname(terminal)
        termios.tcsetwinsize(terminal, (self.ROWS, self.COLUMNS))
        inherited = {key: value for key, value in os.environ.items() if key not in _OWN_TERMINAL}
        variables = inherited | {"TERM": self.TERM, "PYTHONUTF8": "1"} | self.variables
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
        self._process = subprocess.Popen(self.command, cwd=self.folder, env=variables, **streams)
        os.close(terminal)
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def __exit__(self, *_: object) -> None:
        super().__exit__()
        if self._reader:
            self._reader.join(TIMEOUT)
            os.close(self._master)

    def press(self, keys: str) -> None:
        with suppress(OSError):
            os.write(self._master, keys.encode())

    def wait_exit(self, timeout: float = TIMEOUT) -> int:
        """Also waits until all that it wrote is on the screen."""
        status = super().wait_exit(timeout)
        self._reader.join(timeout)
        return status

    def _read(self) -> None:
        stream = pyte.ByteStream(self.screen)
        with suppress(OSError), self._log_file.open("ab", 0) as log:
            while data := os.read(self._master, 65536):
                log.write(data)
                with self._lock:
                    stream.feed(data)
