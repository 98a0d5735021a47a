"""Runs inside a `Guest`, and carries out the commands that come over its serial port."""

import json
import subprocess
import tempfile
from pathlib import Path


def main() -> None:
    with Path("/dev/virtio-ports/agent").open("r+b", buffering=0) as port:
        requests = open(port.fileno(), closefd=False)  # noqa: SIM115
        answers = open(port.fileno(), "w", 1, closefd=False)  # noqa: SIM115
        print(json.dumps([0, "ready"]), file=answers)
        for line in requests:
            # Not a pipe, which a command left in the background would hold open.
            with tempfile.TemporaryFile("w+", errors="replace") as output:
                command = ["sh", "-ec", json.loads(line)]
                status = subprocess.call(command, stdout=output, stderr=output)
                output.seek(0)
                print(json.dumps([status, output.read()]), file=answers)


if __name__ == "__main__":
    main()
