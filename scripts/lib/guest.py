"""What the kernel layer's virtual machine is made from."""

import shutil
import tempfile
from pathlib import Path

from . import debian
from .cache import CHECKOUT, cached, digest, run

PACKAGES = (
    *("systemd", "udev", "kmod", "sudo", "iproute2", "tiny-initramfs-core"),
    *("mosquitto", "i2c-tools"),
)
BOOT_MODULES = "virtio_pci,virtio_blk,crc32c_generic,ext4"
# Most of the package, and each run copies the system.
UNUSED_MODULES = ("sound", "drivers/gpu", "drivers/media", "drivers/scsi", "drivers/net/*/")


def system() -> Path:
    """Debian with systemd and its stock kernel, as /vmlinuz and /initrd. Treat it as read-only."""

    def build(folder: Path) -> None:
        run("cp", "--archive", base, folder)
        debian.install_into(folder, *PACKAGES)
        # A system need not have i2c-tools, so the tests get its programs and nothing else.
        run("chroot", folder, "groupdel", "i2c")
        (folder / "usr/lib/udev/rules.d/60-i2c-tools.rules").unlink()
        with tempfile.TemporaryDirectory() as scratch:
            debian.unpack(Path(scratch), debian.OLDEST, "amd64", "linux-image-amd64")
            [modules] = Path(scratch).glob("lib/modules/*")
            for unused in [path for name in UNUSED_MODULES for path in modules.glob(f"*/{name}")]:
                shutil.rmtree(unused)
            shutil.move(modules, folder / "usr/lib/modules" / modules.name)
            shutil.move(f"{scratch}/boot/vmlinuz-{modules.name}", folder / "vmlinuz")
        run("chroot", folder, "depmod", modules.name)
        initrd = ("mktirfs", "-o", "/initrd", "-m", "no", "-M", "no")
        run("chroot", folder, *initrd, f"--include-modules={BOOT_MODULES}", modules.name)

    base = debian.root()
    name = f"guest-{digest(base, PACKAGES, BOOT_MODULES, UNUSED_MODULES)}"
    return cached(name, "Debian with systemd and a kernel", build)


def wheels(pip: Path) -> Path:
    """The pinned dependencies and the build backend, in place of a package index."""

    def build(folder: Path) -> None:
        target = ("--python-version=3.11", "--only-binary=:all:", "--dest", folder)
        run(pip, "download", *target, "-r", pins, "-c", constraints, "setuptools")

    pins, constraints = (
        CHECKOUT / "bridge/requirements.txt",
        CHECKOUT / "requirements/development.txt",
    )
    name = f"wheels-{digest(pins.read_text(), constraints.read_text())}"
    return cached(name, "the bridge's dependencies as wheels", build)
