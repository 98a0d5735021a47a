"""The shipped unit under systemd, unchanged."""

import re

from tests.kernel.chips import BUS, CHIPS
from tests.kernel.service import CONFIG_FILE, ROOT
from tests.rigs.guest import PATIENCE
from tests.rigs.wait import wait_equal

KEYS = CHIPS["ltc3220"]


def test_it_is_ready_enabled_and_unprivileged(guest, service):
    assert (service["SubState"], service["UnitFileState"]) == ("running", "enabled")
    status = guest.run(f"cat /proc/{service['MainPID']}/status")
    assert not re.search(r"^Uid:\t0\t", status, re.M)
    assert "CapBnd:\t0000000000000000" in status
    assert guest.run(f"stat -c '%G %a' /dev/i2c-{BUS}") == "i2c 660"


def test_a_reload_keeps_the_process_and_a_bad_file_changes_nothing(guest, service):
    pid = service["MainPID"]
    service.load(chips={"keys": KEYS.config})
    guest.write(CONFIG_FILE, "chips: nonsense")
    guest.run("systemctl reload led2mqtt")
    guest.wait("journalctl --unit=led2mqtt | grep 'keeping the old configuration'")
    service.request("light/keys_uled5/set", state="ON")
    KEYS.wait(guest, KEYS.lit)
    wait_equal(lambda: (service["SubState"], service["MainPID"]), ("running", pid))


def test_the_state_outlasts_a_stop(guest, service):
    service.load(chips={"keys": KEYS.config})
    service.request("light/keys_uled5/set", state="ON")
    guest.run("systemctl stop led2mqtt")
    assert service["Result"] == "success"
    service.wait("bridge/state", "offline")
    guest.run(f"i2cset -y {BUS} {KEYS.address} 0x05 0")  # as if the board had been off
    guest.run("systemctl start led2mqtt")
    KEYS.wait(guest, KEYS.lit)


def test_it_starts_with_a_password_that_only_root_can_read_and_without_one(guest, service):
    password = "/etc/led2mqtt/led2mqtt.password"
    assert guest.run(f"stat -c '%U %a' {password}") == "root 600"
    service.load(mqtt={"host": "127.0.0.1", "username": "me", "password_file": password})
    guest.run("systemctl restart led2mqtt")
    assert service["SubState"] == "running"
    service.load()
    guest.run(f"rm {password} && systemctl restart led2mqtt")
    assert service["SubState"] == "running"


def test_the_watchdog_is_fed_and_restarts_a_bridge_that_hangs(guest, mqtt, service):
    service.wait("bridge/state", "online")
    pid, fed = service["MainPID"], service["WatchdogTimestampMonotonic"]
    guest.wait(f"test $(systemctl show -P WatchdogTimestampMonotonic led2mqtt) != {fed}")
    assert service["MainPID"] == pid
    mark = mqtt.mark()
    guest.run(f"kill -STOP {pid}")
    mqtt.wait_for(f"{ROOT}/bridge/state", "online", since=mark, timeout=PATIENCE)
    assert service["MainPID"] != pid
    assert "Watchdog timeout" in service.log
