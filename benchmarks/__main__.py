"""python -m benchmarks BRIDGE_PYTHON PEER_PYTHON [NAME...]: prints a Markdown table."""

import os
import platform
import sys
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import commands, effects
from benchmarks.subjects import Lab

MEASUREMENTS = {
    each.__name__: each
    for each in (
        *(commands.latency, effects.idle, effects.fade, effects.saturated),
        *(commands.burst, commands.scale, commands.fleet, commands.million),
    )
}


def main(bridge: str, peer: str, *names: str) -> None:
    if unknown := set(names) - MEASUREMENTS.keys():
        sys.exit(f"There is no measurement {min(unknown)}; choose from {', '.join(MEASUREMENTS)}.")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| Work | Result |\n|---|---|")
    for name in names or MEASUREMENTS:
        with TemporaryDirectory() as folder, ExitStack() as cleanup:
            lab = Lab(Path(folder), cleanup, Path(bridge), Path(peer))
            for work, result in MEASUREMENTS[name](lab):
                print(f"| {work} | {result} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
