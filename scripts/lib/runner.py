"""Runs test layers side by side, and sums them up."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import IO

from .cache import CACHE, CHECKOUT, SetupFailed, Unavailable, say
from .layers import LAYERS, TOOL_CACHES, Command, head_starts

USAGE = """\
usage: scripts/test [LAYER [PYTEST ARGUMENTS]]

Installs what is missing, then runs one layer or all of them:

{layers}

Debian packages are installed with apt, which takes root. All else goes into
{cache}, which is safe to delete. A layer whose needs cannot be met
does not run; that is a failure when CI is set."""


@dataclass
class Result:
    layer: str
    failed: bool = False
    missing: str | None = None
    setup_seconds: float = 0
    run_seconds: float = 0

    def __str__(self) -> str:
        if self.missing and not self.failed:
            return f"{self.layer:<14} NOT RUN  missing: {self.missing}"
        verdict = "FAILED" if self.failed else "ok"
        times = f"{self.run_seconds:4.0f} s, after {self.setup_seconds:.0f} s of set-up"
        return f"{self.layer:<14} {verdict:<7} {times}"


def main(arguments: Sequence[str]) -> int:
    if arguments and arguments[0] not in LAYERS:
        layers = "\n".join(f"  {name:<14} {layer.__doc__}" for name, layer in LAYERS.items())
        say(USAGE.format(layers=layers, cache=CACHE))
        return 0 if arguments[0] in ("-h", "--help") else 2
    # Debian puts mosquitto here, and leaves it out of an ordinary user's PATH.
    os.environ["PATH"] += f"{os.pathsep}/usr/sbin"
    os.environ["HYPOTHESIS_STORAGE_DIRECTORY"] = str(TOOL_CACHES / "hypothesis")
    # Without bytecode, every start of Home Assistant compiles it anew.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["PYTHONPYCACHEPREFIX"] = str(CACHE / "bytecode")

    start = time.monotonic()
    results = [_run_layer(arguments[0], arguments[1:], sys.stdout)] if arguments else _run_all()
    say("\n".join(["", *map(str, results), f"{'in all':<22} {time.monotonic() - start:4.0f} s"]))
    strict = bool(os.environ.get("CI"))
    return int(any(result.failed or (strict and result.missing) for result in results))


def _run_all() -> list[Result]:
    def run_buffered(layer: str) -> Result:
        with tempfile.TemporaryFile("a+", errors="replace") as output:
            result = _run_layer(layer, [], output)
            output.seek(0)
            say(f"\n{f' {layer} ':#^80}\n{output.read()}")
        return result

    installations = head_starts()
    with ThreadPoolExecutor(len(installations) + len(LAYERS)) as pool:
        for install in installations:
            pool.submit(install)  # If it fails, the layer that needs it tries again and reports.
        return list(pool.map(run_buffered, LAYERS))


def _run_layer(layer: str, arguments: Sequence[str], output: IO[str]) -> Result:
    result, start = Result(layer), time.monotonic()
    try:
        for command in LAYERS[layer](arguments):
            began = time.monotonic()
            result.failed |= not _succeeds(command, output)
            result.run_seconds += time.monotonic() - began
    except Unavailable as error:
        result.missing = str(error)
        print(f"Missing: {error}", file=output, flush=True)
    except SetupFailed as error:
        result.failed = True
        print(error, file=output, flush=True)
    result.setup_seconds = time.monotonic() - start - result.run_seconds
    return result


def _succeeds(command: Command, output: IO[str]) -> bool:
    # The bridge reads every LED2MQTT_ variable as a setting.
    inherited = {key: value for key, value in os.environ.items() if not key.startswith("LED2MQTT_")}
    process = subprocess.run(
        command.words,
        cwd=CHECKOUT,
        env=inherited | command.variables,
        stdout=output,
        stderr=subprocess.STDOUT,
    )
    return process.returncode == 0
