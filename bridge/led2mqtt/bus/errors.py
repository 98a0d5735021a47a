"""Bus failures, worded with their remedies."""

import errno

from led2mqtt.hardware.container import in_container
from led2mqtt.hardware.protocol import HardwareError


class NoAnswer(HardwareError):
    """The adapter works, but a transfer to the chip does not."""


def explain_open(error: OSError, path: str) -> HardwareError:
    match error.errno:
        case errno.ENOENT | errno.EPERM if in_container():
            text = f"this container has no access to {path}; start it with --device {path}"
        case errno.ENOENT | errno.ENODEV | errno.ENXIO:
            text = (
                f"{path} does not exist; enable I2C (on a Raspberry Pi: sudo raspi-config nonint "
                "do_i2c 0), load i2c-dev, or pick a bus that i2cdetect -l lists"
            )
        case errno.EACCES | errno.EPERM:
            text = (
                f"no permission to open {path}; add this user to the device's group, usually i2c "
                "(for a container: --group-add with that group's number)"
            )
        case errno.ENOTTY | errno.EISDIR:
            text = f"{path} is not an I2C adapter; pick a bus that i2cdetect -l lists"
        case _:
            text = f"cannot open {path}: {error.strerror}"
    return HardwareError(text)


def explain_claim(error: OSError, path: str, address: int) -> HardwareError:
    if error.errno != errno.EBUSY:
        return explain_transfer(error, path, address)
    return HardwareError(
        f"a kernel driver owns 0x{address:02x} on {path}; unbind it or remove its device tree "
        "overlay, after making sure that the device there is this chip"
    )


def explain_transfer(error: OSError, path: str, address: int) -> HardwareError:
    if error.errno in (errno.ENODEV, errno.ESHUTDOWN):
        return HardwareError(f"the adapter {path} has gone; plug it in again")
    if error.errno == errno.ETIMEDOUT:
        return NoAnswer(f"{path} timed out; look for a device or a short that holds SCL or SDA low")
    return NoAnswer(
        f"no answer from 0x{address:02x} on {path}; check the address, the wiring, the supply "
        "and that the reset pin is high"
    )
