"""The test layers. Each installs what it needs, then yields its commands."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from . import debian, environments
from .cache import CACHE, CHECKOUT, SetupFailed, Unavailable, digest, run

TOOL_CACHES = CACHE / f"tools-{digest(CHECKOUT)}"
# Layers that compute give way to layers that wait on real time.
NICE = ("nice", "-n", "10")


@dataclass(frozen=True)
class Command:
    words: Sequence[str | Path]
    variables: dict[str, str] = field(default_factory=dict)


def lint(_arguments: Sequence[str]) -> Iterator[Command]:
    """ruff, mypy and the import rules"""
    tools = environments.development()
    scripts = [path for path in _files("scripts/*") if _is_python_script(path)]
    ruff = {"RUFF_CACHE_DIR": str(TOOL_CACHES / "ruff")}
    yield Command([tools / "ruff", "check", ".", *scripts], ruff)
    yield Command([tools / "ruff", "format", "--check", ".", *scripts], ruff)
    source = [*scripts, *_files("scripts/**/*.py"), *_files("benchmarks/**/*.py")]
    yield _mypy(tools, "--python-version=3.11", "--scripts-are-modules", "bridge/led2mqtt", *source)
    yield Command([*NICE, tools / "lint-imports", "--no-cache"])
    yield _mypy(environments.integration(), "--explicit-package-bases", "custom_components")


def unit(arguments: Sequence[str]) -> Iterator[Command]:
    """the bridge's parts on a fake clock, with no broker"""
    yield Command([*NICE, *_pytest(environments.development(), "unit", 2, arguments)])


def broker(arguments: Sequence[str]) -> Iterator[Command]:
    """the installed program against Mosquitto"""
    tools = environments.development()
    debian.require("mosquitto", "mosquitto_pub", "openssl")
    yield Command(_pytest(tools, "broker", 4, arguments))


def integration(arguments: Sequence[str]) -> Iterator[Command]:
    """the custom integration in Home Assistant's test harness"""
    words = _pytest(environments.integration(), "integration", 0, arguments)
    yield Command([*NICE, *words], {"PYTHONPATH": str(CHECKOUT / "bridge")})


def homeassistant(arguments: Sequence[str]) -> Iterator[Command]:
    """a whole Home Assistant with Mosquitto, the bridge and Chromium"""
    tools, hass = environments.development(), environments.home_assistant() / "hass"
    debian.require("mosquitto", "chromium", "ip", "unshare")
    # Home Assistant and Chromium both try the internet, so they get loopback and nothing else.
    unshare = ["unshare", "--net", *(["--map-root-user"] if os.geteuid() else [])]
    try:
        run(*unshare, "true")
    except SetupFailed:
        raise Unavailable("permission to make a network namespace") from None
    isolated = [*unshare, "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
    words = _pytest(tools, "homeassistant", 2, ["--dist=loadfile", *arguments])
    yield Command([*isolated, *words], {"TEST_HASS": str(hass)})


def packaging(arguments: Sequence[str]) -> Iterator[Command]:
    """the wheel, the container and the systemd unit"""
    tools, tree = environments.development(), debian.root()
    debian.require("mosquitto", "buildah", "podman", "runc", "systemd-analyze", "git", "openssl")
    variables = {"TEST_DEBIAN_ROOT": str(tree), "TEST_UV": str(environments.uv())}
    yield Command(_pytest(tools, "packaging", 0, arguments), variables)


Layer = Callable[[Sequence[str]], Iterator[Command]]
LAYERS: dict[str, Layer] = {
    layer.__name__: layer for layer in (lint, unit, broker, integration, homeassistant, packaging)
}


def head_starts() -> list[Callable[[], object]]:
    """Slow installations that a full run begins at once, before a layer comes to need them."""

    def programs() -> None:
        debian.require("debootstrap", "patchelf", "mosquitto", "mosquitto_pub")
        debian.require("chromium", "buildah", "podman", "runc")

    return [programs, debian.root]


def _pytest(tools: Path, layer: str, workers: int, arguments: Sequence[str]) -> list[str | Path]:
    """`testpaths` names the layer's folder, so that a path among the arguments narrows it."""
    return [
        *(tools / "pytest", "--quiet", "--durations=5", f"--numprocesses={workers}"),
        *("-o", f"testpaths=tests/{layer}", "-o", f"cache_dir={TOOL_CACHES / layer}"),
        *arguments,
    ]


def _mypy(tools: Path, *arguments: str | Path) -> Command:
    cache = {"MYPY_CACHE_DIR": str(TOOL_CACHES / "mypy")}
    return Command([*NICE, tools / "mypy", *arguments], cache)


def _files(pattern: str) -> list[Path]:
    return sorted(path.relative_to(CHECKOUT) for path in CHECKOUT.glob(pattern) if path.is_file())


def _is_python_script(path: Path) -> bool:
    return not path.suffix and b"python" in (CHECKOUT / path).read_bytes().partition(b"\n")[0]
