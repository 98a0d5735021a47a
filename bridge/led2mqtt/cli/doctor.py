"""led2mqtt doctor"""

import json
import time
from argparse import Namespace
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import groupby
from pathlib import Path

from led2mqtt import Failure
from led2mqtt.config.load import load
from led2mqtt.config.model import ChipConfig, Config, ConfigError
from led2mqtt.hardware.protocol import BusLost, HardwareError
from led2mqtt.mqtt.checks import check_broker
from led2mqtt.mqtt.findings import Finding, Status, failed
from led2mqtt.mqtt.remote import Remote, RemoteError
from led2mqtt.mqtt.topics import ONLINE
from led2mqtt.ports import Ports
from led2mqtt.service import health

Verdicts = Mapping[str, str | None]  # what the running bridge finds wrong with each chip


def main(arguments: Namespace) -> None:
    failures = []
    for finding in _examine(arguments.config):
        print(finding, flush=True)
        if finding.status is Status.FAILED:
            failures.append(finding.check)
    if failures:
        raise Failure(f"failed: {', '.join(dict.fromkeys(failures))}")


def _examine(path: Path) -> Iterator[Finding]:
    try:
        config = load(path)
    except ConfigError as error:
        yield failed("configuration", str(error))
        return
    counts = f"chips: {len(config.chips)}, lights: {len(config.lights) + len(config.groups)}"
    yield Finding("configuration", Status.OK, f"{path} is valid ({counts})")
    yield from (broker := check_broker(config))

    verdicts: Verdicts | None = None
    if local := health.ask_one(config):
        chips = {id: health.chip_key(chip) for id, chip in config.chips.items()}
        verdicts = {id: local.chips[key] for id, key in chips.items() if key in local.chips}
    elif any(each[:2] == ("login", Status.OK) for each in broker):
        verdicts = _ask_through_broker(config)
    if local and (problems := local.process or local.broker):
        said = {each.text for each in broker}
        news = "; ".join(each for each in problems if each not in said)
        yield failed("bridge", f"it is running, but {news or 'has the trouble above'}")
    elif verdicts is None:
        yield Finding("bridge", Status.NOTE, f"{config.id} is not running; led2mqtt run starts it")
    else:
        yield Finding("bridge", Status.OK, f"{config.id} is running")
    yield from check_chips(config.chips.values(), verdicts)


def check_chips(chips: Iterable[ChipConfig], verdicts: Verdicts | None = None) -> Iterator[Finding]:
    """A finding for each bus, and then one for each chip on it."""
    ports = Ports(time.monotonic)
    by_bus = sorted(chips, key=lambda chip: chip.bus)
    for bus, group in groupby(by_bus, key=lambda chip: chip.bus):
        yield from _examine_bus(bus, list(group), ports, verdicts or {})


def _ask_through_broker(config: Config) -> Verdicts | None:
    """For a bridge in another container."""
    with suppress(RemoteError), Remote(config) as remote:
        if remote.bridge_runs():
            topics, verdicts = remote.topics, {}
            kept = remote.retained([topics.chip("+"), topics.availability("+")])
            for id in config.chips:
                with suppress(ValueError, LookupError, TypeError):
                    status = json.loads(kept[topics.chip(id)])
                    online = kept[topics.availability(id)] == ONLINE.encode()
                    verdicts[id] = health.chip_verdict(online, status["error"], status["faults"])
            return verdicts
    return None


def _examine_bus(
    name: str, chips: list[ChipConfig], ports: Ports, verdicts: Verdicts
) -> list[Finding]:
    """A chip that works for the bridge is left alone, and vouches for its bus."""
    bus, found = f"bus {name}", []
    for chip in chips:
        check, verdict = f"chip {chip.id}", verdicts.get(chip.id)
        if chip.id in verdicts and verdict is None:
            found.append(Finding(check, Status.OK, "online, says the running bridge"))
            continue
        try:
            seen = _probe(chip, ports)
        except BusLost as error:
            if all(verdicts.get(each.id, "unknown") for each in chips):
                lost = [failed(f"chip {each.id}", "its bus cannot be used") for each in chips]
                return [failed(bus, str(error)), *lost]
            found.append(failed(check, verdict or str(error)))
        except HardwareError as error:
            found.append(failed(check, verdict or str(error)))
        else:
            found.append(failed(check, verdict) if verdict else Finding(check, Status.OK, seen))
    return [Finding(bus, Status.OK, "can be used"), *found]


def _probe(chip: ChipConfig, ports: Ports) -> str:
    ports.expect(chip)
    hardware = ports.connect(chip)
    try:
        return hardware.probe()
    finally:
        hardware.release()
