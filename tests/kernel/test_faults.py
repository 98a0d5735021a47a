"""Missing chips, kernel drivers and vanishing adapters, as the kernel really reports them."""

import pytest

from tests.kernel.chips import BUS, CHIPS, plug_in

KEYS = CHIPS["ltc3220"]
MISSING = {"type": "ltc3220", "bus": BUS, "address": 0x1D}
ADAPTER = f"/sys/bus/i2c/devices/i2c-{BUS}"


def test_a_missing_chip_is_not_blamed_on_the_adapter(guest, service):
    """The stub gives ENODEV for it."""
    service.load(chips={"keys": KEYS.config, "missing": MISSING})
    assert service.error("missing").startswith(f"no answer from 0x1d on /dev/i2c-{BUS}")
    service.request("light/keys_uled5/set", state="ON")
    KEYS.wait(guest, KEYS.lit)
    assert service.latest("chip/keys/availability") == "online"


@pytest.mark.parametrize("chip", [CHIPS["adp8866"], KEYS], ids=lambda chip: chip.type)
def test_a_driver_that_binds_later_has_the_chip_to_itself(guest, service, chip):
    service.load(chips={"x": chip.config})
    service.request(f"light/x_{chip.output}/set", state="ON")
    chip.wait(guest, chip.lit)
    guest.run(f"echo dummy {chip.address} > {ADAPTER}/new_device")
    try:
        service.request(f"light/x_{chip.output}/set", state="OFF")
        assert service.error("x").startswith(f"a kernel driver owns 0x{chip.address:02x}")
        assert chip.shows(guest, chip.lit)
    finally:
        guest.run(f"echo {chip.address} > {ADAPTER}/delete_device")
    service.wait("chip/x/availability", "online")
    chip.wait(guest, chip.dark)


def test_what_one_chip_learns_about_the_adapter_holds_for_all(guest, service):
    """`keys` is never checked. The missing chip is tried every second."""
    service.load(chips={"keys": KEYS.config | {"check_interval": 0}, "missing": MISSING})
    service.request("light/keys_uled5/set", state="ON")
    KEYS.wait(guest, KEYS.lit)
    # Like unplugging: the node goes at once, and the kernel then waits for it to be closed.
    guest.run("rmmod --force i2c-stub &")
    try:
        assert f"/dev/i2c-{BUS}" in service.error("keys")
    finally:
        guest.wait("! test -e /sys/module/i2c_stub")
        plug_in(guest)
    KEYS.wait(guest, KEYS.lit)
    service.wait("chip/keys/availability", "online")
