"""The folder of things that are built once, for every checkout and every concurrent run."""

import fcntl
import hashlib
import os
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "led2mqtt-test"


class Unavailable(Exception):
    """Something that a layer needs is absent, and this machine has no way to install it."""


class SetupFailed(Exception):
    """An installation was tried and went wrong."""


def say(text: str) -> None:
    print(f"{text}\n", end="", flush=True)  # one write, so that threads' lines stay whole


def digest(*texts: object) -> str:
    return hashlib.sha256(repr(texts).encode()).hexdigest()[:10]


def run(*command: str | Path, **environment: str) -> str:
    """Run a set-up command, and show its output only if it fails."""
    result = subprocess.run(
        command,
        env=os.environ | environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )
    if result.returncode:
        raise SetupFailed(f"`{' '.join(map(str, command))}` failed:\n{result.stdout[-4000:]}")
    return result.stdout


@contextmanager
def locked(name: str) -> Iterator[None]:
    """Exclude other threads and other processes alike."""
    CACHE.mkdir(parents=True, exist_ok=True)
    with (CACHE / f"{name}.lock").open("w") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield


@contextmanager
def installing(what: str) -> Iterator[None]:
    say(f"Installing {what}")
    start = time.monotonic()
    yield
    say(f"Installed {what} in {time.monotonic() - start:.0f} s")


def cached(name: str, what: str, build: Callable[[Path], None]) -> Path:
    """Return the folder `name`, built first if need be. The name must cover all its inputs."""
    folder, finished = CACHE / name, CACHE / f"{name}.finished"
    with locked(name):
        if not (finished.exists() and folder.exists()):
            finished.unlink(missing_ok=True)
            with installing(what):
                if folder.exists():
                    shutil.rmtree(folder)
                build(folder)
            finished.touch()
    return folder
