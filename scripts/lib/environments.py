"""The virtual environments. Each function returns its environment's `bin` folder."""

import re
import sys
import tomllib
from collections.abc import Callable
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any

from . import debian
from .cache import CHECKOUT, SetupFailed, Unavailable, cached, digest, locked, run

REQUIREMENTS = CHECKOUT / "requirements"
HOME_ASSISTANT_PYTHON, NEWEST_PYTHON = "3.14.2", "3.15.0"
# Of requirements/development.in, what the unit and broker layers do without.
OTHER_TOOLS = ("build", "check-jsonschema", "import-linter", "mypy", "playwright", "ruff")


def uv() -> Path:
    def build(folder: Path) -> None:
        run(sys.executable, "-m", "venv", folder)
        run(folder / "bin/pip", "install", "--requirement", pins)

    pins = REQUIREMENTS / "uv.txt"
    try:
        import ensurepip  # noqa: F401
    except ImportError:
        debian.install("python3-venv")
    return cached(f"uv-{digest(pins.read_text(), sys.version)}", "uv with pip", build) / "bin/uv"


def development() -> Path:
    """This checkout's bridge, installed editable, with the test tools. One for each checkout."""

    def build(folder: Path) -> None:
        _make(folder, Path(sys.executable), "-r", pins)

    pins = REQUIREMENTS / "development.txt"
    return _for_checkout("development", "the bridge and the test tools", build, sys.version)


def oldest() -> Path:
    """Like `development`, with the lowest version that pyproject.toml allows of each dependency."""

    def build(folder: Path) -> None:
        folder.mkdir()
        if unbounded := [each for each in _dependencies() if ">=" not in each]:
            raise SetupFailed(f"pyproject.toml gives no lowest version of {unbounded[0]}")
        lowest = {_name(each): each.replace(">=", "==") for each in _dependencies()}
        pins = {_name(pin): pin for pin in _lines("development.txt")} | lowest
        constraints = folder / "constraints.txt"
        constraints.write_text("\n".join(pins.values()))
        _make(folder, Path(sys.executable), "-c", constraints, *_for_unit_and_broker())

    return _for_checkout("oldest", "the oldest dependencies", build, sys.version)


def newest() -> Path:
    """Like `development`, on the newest Python."""

    def build(folder: Path) -> None:
        debian.require("gcc")
        pins = REQUIREMENTS / "development.txt"
        _make(folder, program, "-c", pins, *_for_unit_and_broker(), **variables)

    program, variables = python(NEWEST_PYTHON)
    return _for_checkout("newest", "the bridge on the newest Python", build, program)


def integration() -> Path:
    return _on_python314("integration", "pytest-homeassistant-custom-component")


def home_assistant() -> Path:
    return _on_python314("homeassistant", "Home Assistant")


def python(lowest: str) -> tuple[Path, dict[str, str]]:
    """This release or a later patch of it, with the variables that compiling for it takes."""
    minor = lowest.rpartition(".")[0]
    find = (uv(), "python", "find", "--system", f"~={lowest}")
    with suppress(SetupFailed):
        return Path(run(*find).splitlines()[-1]), {}
    with suppress(Unavailable):
        program, headers = debian.python(minor)
        return program, {"CPATH": str(headers)}
    try:
        run(uv(), "python", "install", minor)
    except SetupFailed:
        raise Unavailable(f"Python {minor} (uv could not download it)") from None
    return Path(run(*find).splitlines()[-1]), {}


def _on_python314(name: str, what: str) -> Path:
    """Holds none of the project's code, so all checkouts share it."""

    def build(folder: Path) -> None:
        debian.require("gcc")
        _make(folder, program, "--no-deps", "-r", pins, **variables)

    program, variables = python(HOME_ASSISTANT_PYTHON)
    pins = REQUIREMENTS / f"{name}.txt"
    return cached(f"{name}-{digest(program, pins.read_text())}", what, build) / "bin"


def _for_checkout(name: str, what: str, build: Callable[[Path], None], python: object) -> Path:
    def with_bridge(folder: Path) -> None:
        build(folder)
        backend = ("--build-constraints", pins)
        with locked(f"egg-info-{digest(CHECKOUT)}"):  # which setuptools writes into the checkout
            run(uv(), "pip", "install", "--python", folder, *backend, "--no-deps", "-e", CHECKOUT)

    pins = REQUIREMENTS / "development.txt"
    inputs = digest(CHECKOUT, _project(), pins.read_text(), python)
    return cached(f"{name}-{inputs}", what, with_bridge) / "bin"


def _make(folder: Path, program: Path, *wanted: str | Path, **variables: str) -> None:
    run(uv(), "venv", "--allow-existing", "--python", program, folder)
    run(uv(), "pip", "install", "--python", folder, *wanted, **variables)


def _for_unit_and_broker() -> list[str]:
    tools = [each for each in _lines("development.in") if _name(each) not in OTHER_TOOLS]
    return [*tools, *_dependencies()]


def _lines(file: str) -> list[str]:
    return re.findall(r"^\w.*", (REQUIREMENTS / file).read_text(), re.MULTILINE)


def _project() -> Any:
    return tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]


def _dependencies() -> list[str]:
    project = _project()
    return [*project["dependencies"], *chain(*project["optional-dependencies"].values())]


def _name(requirement: str) -> str:
    return re.sub(r"[_.]", "-", re.split(r"[^\w.-]", requirement)[0]).lower()
