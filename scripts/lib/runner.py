"""Runs test layers side by side, and sums them up."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO

from .cache import CACHE, CHECKOUT, SetupFailed, Unavailable, say
from .layers import (
    COMPUTING,
    CORES,
    HEAVY,
    LAYERS,
    NOT_SLOW,
    QUICK,
    REAL_TIME,
    TOOL_CACHES,
    Command,
    Layer,
)

USAGE = """\
usage: scripts/test [--all | LAYER [PYTEST ARGUMENTS]]

Installs what is missing, then runs these layers, without the tests marked slow:

{quick}

--all runs the slow tests too, and adds:

{heavy}

Debian packages are installed with apt, which takes root. All else goes into
{cache}, which is safe to delete. A layer whose needs cannot be met
does not run; that is a failure when CI is set."""
PROGRESS_SECONDS = 20
QUICK_SECONDS = 300
FINISHED_TESTS = re.compile(r"^[.FEsxX]+(?= +\[|$)", re.MULTILINE)
DURATION = re.compile(r"^([\d.]+)s (?:call|setup|teardown) +(.*)", re.MULTILINE)


class Job:
    """One run of a layer. Its output goes to `log`, or else to the terminal."""

    def __init__(self, layer: Layer, arguments: Sequence[str], log: Path | None = None) -> None:
        self.layer, self.name = layer, layer.__name__
        self.failed = False
        self.missing: str | None = None
        self.stage = "waiting"
        self._arguments, self._log = arguments, log
        self._setup_seconds = self._run_seconds = 0.0

    @property
    def output(self) -> str:
        return self._log.read_text(errors="replace") if self._log and self._log.exists() else ""

    def prepare(self) -> None:
        list(self.layer(self._arguments))

    def run(self, *prefix: str) -> None:
        start, self.stage = time.monotonic(), "installing"
        with self._log.open("a") if self._log else nullcontext(sys.stdout) as output:
            try:
                for command in self.layer(self._arguments):
                    began, self.stage = time.monotonic(), "running"
                    self.failed |= not _succeeds(prefix, command, output)
                    self._run_seconds += time.monotonic() - began
                    self.stage = "installing"
            except Unavailable as error:
                self.missing = str(error)
            except SetupFailed as error:
                self.failed = True
                print(error, file=output, flush=True)
        self._setup_seconds = time.monotonic() - start - self._run_seconds
        self.stage = "done"

    def progress(self) -> str:
        count = sum(map(len, FINISHED_TESTS.findall(self.output)))
        return f"{self.name} {f'at test {count}' if count else self.stage}"

    def __str__(self) -> str:
        if self.missing and not self.failed:
            return f"{self.name:<14} NOT RUN  missing: {self.missing}"
        verdict = "FAILED" if self.failed else "ok"
        times = f"{self._run_seconds:4.0f} s, after {self._setup_seconds:.0f} s of set-up"
        passed = re.findall(r"\b\d+ passed", self.output)[-1:]
        return "; ".join([f"{self.name:<14} {verdict:<7} {times}", *passed])


def main(arguments: list[str]) -> int:
    if arguments not in ([], ["--all"]) and arguments[0] not in LAYERS:
        say(USAGE.format(quick=_listing(QUICK), heavy=_listing(HEAVY), cache=CACHE))
        return 0 if arguments[0] in ("-h", "--help") else 2
    # Debian puts mosquitto here, and leaves it out of an ordinary user's PATH.
    os.environ["PATH"] += f"{os.pathsep}/usr/sbin"
    os.environ.setdefault("PYTHONHASHSEED", "0")  # the order of sets, for the seeded tests
    os.environ["HYPOTHESIS_STORAGE_DIRECTORY"] = str(TOOL_CACHES / "hypothesis")
    # Without bytecode, every start of Home Assistant compiles it anew.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["PYTHONPYCACHEPREFIX"] = str(CACHE / "bytecode")

    start = time.monotonic()
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        if arguments and arguments[0] in LAYERS:
            jobs = [Job(LAYERS[arguments[0]], arguments[1:])]
            jobs[0].run()
        else:
            layers, selection = (QUICK + HEAVY, ()) if arguments else (QUICK, NOT_SLOW)
            jobs = []
            for layer in layers:
                # In pytest's default folder, each run prunes those of the others.
                own = Path(scratch, layer.__name__)
                jobs.append(Job(layer, [*selection, f"--basetemp={own}"], own.with_suffix(".log")))
            _side_by_side(jobs)
        seconds = time.monotonic() - start
        say("\n".join(["", *map(str, jobs), f"{'in all':<22} {seconds:4.0f} s"]))
        if not arguments and seconds > QUICK_SECONDS:
            _name_slowest(jobs)
    strict = bool(os.environ.get("CI"))
    return int(any(job.failed or (strict and job.missing) for job in jobs))


def _side_by_side(jobs: Sequence[Job]) -> None:
    def run(job: Job, *prefix: str) -> None:
        job.run(*prefix)
        say(f"\n{f' {job.name} ':#^80}\n{job.output}\n{job}" if job.failed else str(job))

    say(f"Running {', '.join(job.name for job in jobs)}")
    start, by_layer = time.monotonic(), {job.layer: job for job in jobs}
    with ExitStack() as pools:
        installer = pools.enter_context(ThreadPoolExecutor(len(jobs)))
        for job in jobs:
            installer.submit(job.prepare)  # A failure shows again when the job runs.
        runs = []
        lanes = (REAL_TIME, CORES + 1, ()), (COMPUTING, CORES + 1, ("nice", "-n", "5"))
        for layers, width, prefix in lanes:
            pool = pools.enter_context(ThreadPoolExecutor(width))
            pools.callback(pool.shutdown, wait=False, cancel_futures=True)  # after Ctrl-C
            runs += [
                pool.submit(run, by_layer[each], *prefix) for each in layers if each in by_layer
            ]
        while wait(runs, PROGRESS_SECONDS).not_done:
            active = [job.progress() for job in jobs if job.stage not in ("waiting", "done")]
            waiting = sum(job.stage == "waiting" for job in jobs)
            news = ", ".join(active + [f"{waiting} to come"] * bool(waiting))
            say(f"{time.monotonic() - start:4.0f} s: {news}")
        for each in runs:
            each.result()


def _name_slowest(jobs: Sequence[Job]) -> None:
    found = [(float(took), test) for job in jobs for took, test in DURATION.findall(job.output)]
    say(f"\nThis run is meant to take {QUICK_SECONDS} s at most. Candidates for @pytest.mark.slow:")
    for took, test in sorted(found, reverse=True)[:5]:
        say(f"{took:5.0f} s  {test}")


def _listing(layers: Sequence[Layer]) -> str:
    return "\n".join(f"  {layer.__name__:<14} {layer.__doc__}" for layer in layers)


def _succeeds(prefix: Sequence[str], command: Command, output: IO[str]) -> bool:
    # The bridge reads every LED2MQTT_ variable as a setting.
    inherited = {key: value for key, value in os.environ.items() if not key.startswith("LED2MQTT_")}
    process = subprocess.run(
        [*prefix, *command.words],
        cwd=CHECKOUT,
        env=inherited | command.variables,
        stdout=output,
        stderr=subprocess.STDOUT,
    )
    return process.returncode == 0
