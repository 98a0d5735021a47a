"""Which light sits on which chip and bus: built from a configuration, and rebuilt from the next."""

import logging
from collections.abc import Iterable
from typing import NamedTuple

from led2mqtt.bus.adapter import Adapter
from led2mqtt.bus.link import Link
from led2mqtt.bus.ports import Ports
from led2mqtt.bus.worker import Worker
from led2mqtt.config.model import Config, LightConfig
from led2mqtt.core.device import Device
from led2mqtt.core.shared import Shared
from led2mqtt.core.track import Track
from led2mqtt.lights.effects import Effect
from led2mqtt.lights.errors import Refused
from led2mqtt.lights.group import Group
from led2mqtt.lights.light import Light
from led2mqtt.lights.requests import SOLO, Alert, Command, Part, Power

log = logging.getLogger(__name__)


class Seat(NamedTuple):
    config: LightConfig
    track: Track
    device: Device
    worker: Worker

    def ask(self) -> None:
        """Have the bus show what the light has become."""
        self.device.renderer.planner.asked[self.track] = None
        self.device.urgent = True
        self.worker.wake()


class Layout:
    """Change it only under the shared lock."""

    def __init__(self, config: Config, ports: Ports, shared: Shared) -> None:
        self.ports = ports
        self._shared = shared
        self.seats: dict[str, Seat] = {}
        self.devices: dict[str, Device] = {}
        self.workers: dict[str, Worker] = {}
        self.arrange(config, dimmer=1)

    def arrange(self, config: Config, dimmer: float) -> None:
        now, old = self._shared.clock(), self.seats
        self.config = config
        self._parts = {id: group.parts() for id, group in config.groups.items()}
        self._place_chips()
        self.seats = {id: self._seat(each, old.get(id)) for id, each in config.lights.items()}
        self.groups: dict[str, Group] = {}
        self.groups_of: dict[str, list[str]] = {}
        for id, parts in self._parts.items():
            members = [self.seats[member].track.light for member in parts]
            self.groups[id] = Group(config.groups[id].mode, members, list(parts.values()))
            for member in parts:
                self.groups_of.setdefault(member, []).append(id)
        tracks: dict[str, list[Track]] = {id: [] for id in config.chips}
        for id, seat in self.seats.items():
            tracks[seat.config.chip].append(seat.track)
            if id in old and old[id].track is seat.track:
                continue
            seat.track.light.own.dim(dimmer, now)
            if id in old:
                self.restore(id, old[id].track.light.replay(now))
            elif seat.config.on_start == "on":
                self.restore(id, [(Command(Power.ON), SOLO)])
        for id, device in self.devices.items():
            device.assign(config.chips[id], tracks[id])
        for worker in self.workers.values():
            worker.wake()

    def restore(self, id: str, requests: Iterable[tuple[Command | Alert, Part]]) -> None:
        """Replay requests on a light, with its effects and groups as they are defined now."""
        seat, now = self.seats[id], self._shared.clock()
        for request, part in requests:
            effect = self._effect_now(request.effect)
            try:
                fitted = request._replace(effect=effect)
                seat.track.light.restore(fitted, self._part_now(id, part), now)
                if request.effect and not effect:
                    raise Refused(f"the effect {request.effect.name} is gone")
            except Refused as refusal:
                log.warning("light %s has lost part of its state: %s", id, refusal)
        seat.ask()

    def _effect_now(self, effect: Effect | None) -> Effect | None:
        return self.config.effects.find(effect.name) if effect and effect.name else effect

    def _part_now(self, id: str, part: Part) -> Part:
        return self._parts.get(part.tie.group, {}).get(id, SOLO) if part.tie else SOLO

    def _place_chips(self) -> None:
        old = {device.config.hardware: device for device in self.devices.values()}
        # Those that go must let go of an address or a reset line before a newcomer takes it.
        for hardware in old.keys() - {chip.hardware for chip in self.config.chips.values()}:
            old[hardware].assign(old[hardware].config, [])
            old[hardware].leave()
        self.devices = {}
        clock = self._shared.clock
        for chip in self.config.chips.values():
            self.ports.expect(chip.bus, chip.address, chip.type, chip.options)
            if chip.bus not in self.workers:
                adapter = Adapter(chip.bus, self.ports.open, clock, self._count_bus_error)
                self.workers[chip.bus] = Worker(adapter, clock)
            worker, device = self.workers[chip.bus], old.get(chip.hardware)
            if device is None:
                device = Device(chip, Link(worker.adapter, chip.address), self._shared)
                worker.add(device)
            self.devices[chip.id] = device

    def _seat(self, config: LightConfig, old: Seat | None) -> Seat:
        chip, device = self.config.chips[config.chip], self.devices[config.chip]
        if old and old.device is device and self._still_fits(old, config):
            return old._replace(config=config)
        outputs = tuple(map(chip.driver.OUTPUTS.index, config.outputs))
        track = Track(Light(config.id, config.fixture), outputs, config.offload)
        return Seat(config, track, device, self.workers[chip.bus])

    def _still_fits(self, seat: Seat, new: LightConfig) -> bool:
        old = seat.config
        return (old.outputs, old.fixture, old.offload) == (
            new.outputs,
            new.fixture,
            new.offload,
        ) and all(
            request.effect == self._effect_now(request.effect)
            and part == self._part_now(new.id, part)
            for request, part in seat.track.light.replay(self._shared.clock())
        )

    def _count_bus_error(self) -> None:
        self._shared.counters.bus_errors += 1
