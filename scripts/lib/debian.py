"""What the tests take from Debian's archive."""

import functools
import os
import shutil
from pathlib import Path

from .cache import Unavailable, cached, digest, installing, locked, run

# The programs whose package has another name.
PACKAGES = {
    "ip": "iproute2",
    "mosquitto_pub": "mosquitto-clients",
    "systemd-analyze": "systemd",
    "unshare": "util-linux",
}
# Home Assistant needs Python 3.14, which of Debian's suites only testing has.
SUITE = "testing"
ROOT_PACKAGES = (
    *("python3", "python3-venv", "python3-pip"),
    *("python3.14", "libpython3.14-dev", "libstdc++6", "tzdata"),
)
APT_INSTALL = ("apt-get", "install", "--yes", "--no-install-recommends")


def can_install() -> bool:
    return os.geteuid() == 0 and shutil.which("apt-get") is not None


def require(*programs: str) -> None:
    """Install those of the programs that are not on PATH."""
    if missing := [PACKAGES.get(name, name) for name in programs if not shutil.which(name)]:
        install(*missing)


def install(*packages: str) -> None:
    if not can_install():
        raise Unavailable(f"{', '.join(packages)} (installing takes root on Debian)")
    with locked("apt"):
        # Another layer may have installed some while this one waited for the lock.
        listing = run("dpkg-query", "--show", "--showformat=${Package} ${db:Status-Status}\n")
        if missing := [name for name in packages if f"{name} installed" not in listing.split("\n")]:
            with installing(f"{', '.join(missing)} with apt"):
                _update_lists()
                patience = "--option=DPkg::Lock::Timeout=300"
                run(*APT_INSTALL, patience, *missing, DEBIAN_FRONTEND="noninteractive")


@functools.cache
def _update_lists() -> None:
    run("apt-get", "update")


def root() -> Path:
    """A minimal Debian tree with Python 3.14, venv and pip. Treat it as read-only."""

    def build(folder: Path) -> None:
        run("debootstrap", "--variant=minbase", "--include=ca-certificates", SUITE, folder)
        run("chroot", folder, *APT_INSTALL, *ROOT_PACKAGES, DEBIAN_FRONTEND="noninteractive")
        run("chroot", folder, "apt-get", "clean")

    if os.geteuid() != 0:
        raise Unavailable("a Debian tree (debootstrap takes root)")
    require("debootstrap")
    name = f"debian-{digest(SUITE, ROOT_PACKAGES)}"
    return cached(name, f"a Debian {SUITE} tree with Python 3.14", build)


def python314() -> tuple[Path, Path]:
    """The tree's Python, made to run outside it, with the CPATH that its extensions need."""
    tree = root()
    libraries = next(tree.glob("usr/lib/*-linux-gnu*"))
    # Python finds its standard library from where it lies, so the copy stays in the tree.
    python = tree / "usr/bin/python3.14-outside"

    def build(folder: Path) -> None:
        shutil.copy(tree / "usr/bin/python3.14", python)
        loader = next(libraries.glob("ld-linux*"))
        run("patchelf", "--set-interpreter", loader, python)
        run("patchelf", "--force-rpath", "--set-rpath", libraries, python)
        # Python's own headers only: the tree's C library is newer than the compiler's.
        headers = Path(libraries.name, "python3.14")
        (folder / libraries.name).mkdir(parents=True)
        (folder / headers).symlink_to(tree / "usr/include" / headers)

    require("patchelf")
    return python, cached(f"{tree.name}-headers", "Python 3.14 from that tree", build)
