"""The virtual environments. Each function returns its environment's `bin` folder."""

import sys
import tomllib
from pathlib import Path

from . import debian
from .cache import CHECKOUT, SetupFailed, Unavailable, cached, digest, run

REQUIREMENTS = CHECKOUT / "requirements"
HOME_ASSISTANT_PYTHON = ">=3.14.2,<3.15"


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
        run(installer, "venv", "--python", sys.executable, folder)
        run(installer, "pip", "install", "--python", folder, "-r", pins, "-e", CHECKOUT)

    installer, pins = uv(), REQUIREMENTS / "development.txt"
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    name = f"development-{digest(CHECKOUT, project, pins.read_text(), sys.version)}"
    return cached(name, "the bridge and the test tools with uv", build) / "bin"


def integration() -> Path:
    return _on_python314("integration", "pytest-homeassistant-custom-component")


def home_assistant() -> Path:
    return _on_python314("homeassistant", "Home Assistant")


def python314() -> tuple[Path, dict[str, str]]:
    """A Python for Home Assistant, with the variables that compiling for it takes."""
    find = (uv(), "python", "find", "--system", HOME_ASSISTANT_PYTHON)
    try:
        return Path(run(*find).splitlines()[-1]), {}
    except SetupFailed:
        pass
    if debian.can_install():
        python, headers = debian.python314()
        return python, {"CPATH": str(headers)}
    try:
        run(uv(), "python", "install", HOME_ASSISTANT_PYTHON)
    except SetupFailed:
        raise Unavailable("Python 3.14.2 or later (uv could not download it)") from None
    return Path(run(*find).splitlines()[-1]), {}


def _on_python314(name: str, what: str) -> Path:
    """Holds none of the project's code, so all checkouts share it."""

    def build(folder: Path) -> None:
        debian.require("gcc")
        run(uv(), "venv", "--python", python, folder)
        run(uv(), "pip", "install", "--python", folder, "--no-deps", "-r", pins, **variables)

    python, variables = python314()
    pins = REQUIREMENTS / f"{name}.txt"
    return cached(f"{name}-{digest(python, pins.read_text())}", f"{what} with uv", build) / "bin"
