"""A Mosquitto of the test's own, on a reserved loopback port."""

import os
import pwd
import shutil
from collections.abc import Iterable
from pathlib import Path

from .process import Process

HOST = "127.0.0.1"


class Mosquitto(Process):
    """`lines` end its configuration, so they apply to the listener on `port` or add another.

    They are read at each start. Retained messages outlast `stop`.
    """

    host = HOST

    def __init__(self, folder: Path, lines: Iterable[str] = ()) -> None:
        super().__init__(folder)
        self.port = self._reserve_port()
        self.lines = list(lines)

    def start(self) -> None:
        program = shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin")
        assert program, "mosquitto is not installed; `scripts/test broker` installs it"
        anonymous = not any(line.startswith("allow_anonymous") for line in self.lines)
        lines = [
            # Started as root, it would become a user that cannot read the test's folder.
            f"user {pwd.getpwuid(os.geteuid()).pw_name}",
            "persistence true",
            f"persistence_location {self.folder}/",
            "set_tcp_nodelay true",
            "max_queued_messages 1000000",  # or it drops part of a flood for a client that lags
            *(["allow_anonymous true"] if anonymous else []),
            f"listener {self.port} {HOST}",
            *self.lines,
        ]
        configuration = self.folder / "mosquitto.conf"
        configuration.write_text("".join(f"{line}\n" for line in lines))
        runs = self.log.count(" running\n")
        self._spawn([program, "-c", configuration], {})
        self._wait_running(lambda: self.log.count(" running\n") > runs, "Mosquitto to listen")

    def forget(self) -> None:
        """Drop the retained messages of a stopped broker."""
        (self.folder / "mosquitto.db").unlink(missing_ok=True)
