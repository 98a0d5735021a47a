"""Which light is on which chip and bus: built from a configuration, and rebuilt from the next."""

import logging
from collections.abc import Iterable
from typing import Protocol

from led2mqtt.config.model import ChipConfig, Config, GroupConfig, LightConfig
from led2mqtt.core.chip import Chip
from led2mqtt.core.context import Context
from led2mqtt.core.track import Track
from led2mqtt.hardware.protocol import Bus, Hardware
from led2mqtt.hardware.worker import Worker
from led2mqtt.lights.bar import Bar
from led2mqtt.lights.effects import SOLO, Effect, Slot
from led2mqtt.lights.errors import Refused
from led2mqtt.lights.group import Group
from led2mqtt.lights.requests import Alert, Command, Power
from led2mqtt.lights.scene import Scene

log = logging.getLogger(__name__)


class Ports(Protocol):
    def expect(self, chip: ChipConfig) -> None: ...
    def connect(self, chip: ChipConfig, bus: Bus | None) -> Hardware: ...


class Layout:
    """Use it only under the lock."""

    def __init__(self, config: Config, ports: Ports, context: Context) -> None:
        self._ports, self._context = ports, context
        self.config = config
        self.tracks: dict[str, Track] = {}
        self.groups: dict[str, Group] = {}
        self.chips: dict[str, Chip] = {}
        self.workers: dict[str, Worker] = {}
        self._chip_of: dict[str, Chip] = {}
        self.arrange(config, dimmer=1)

    def positions(self, light: str, now: float) -> list[float]:
        return self._chip_of[light].positions(self.tracks[light], now)

    def worker_of(self, light: str) -> Worker:
        return self._chip_of[light].worker

    def ask(self, light: str) -> None:
        self._chip_of[light].ask(self.tracks[light])

    def arrange(self, config: Config, dimmer: float) -> None:
        now, old, before, self.config = self._context.clock(), self.tracks, self.config, config
        self._slots = {id: group.slots() for id, group in config.groups.items()}
        self.grouped = set(self._slots).union(*self._slots.values())  # groups and their members
        self._place_chips()
        self.tracks = {id: self._track(each, before) for id, each in config.lights.items()}
        self._chip_of = {id: self.chips[each.chip] for id, each in config.lights.items()}
        self.groups = {id: self._group(each) for id, each in config.groups.items()}
        self.scene = Scene(self.groups.values())
        on_chip: dict[str, list[Track]] = {id: [] for id in config.chips}
        for id, track in self.tracks.items():
            on_chip[config.lights[id].chip].append(track)
            if old.get(id) is track:
                continue
            track.light.own.dim(dimmer, now)
            if id in old:
                self.restore(id, old[id].light.replay(now))
            elif config.lights[id].on_start != "restore":
                self.restore(id, [(Command(Power(config.lights[id].on_start.upper())), SOLO)])
        for id, chip in self.chips.items():
            chip.assign(config.chips[id], on_chip[id])

    def restore(self, id: str, requests: Iterable[tuple[Command | Alert, Slot]]) -> None:
        """Replay requests on a light, with its effects and groups as they are defined now."""
        light, now = self.tracks[id].light, self._context.clock()
        for request, slot in requests:
            effect = self._effect_now(request.effect)
            try:
                light.restore(request._replace(effect=effect), self._slot_now(id, slot), now)
                if request.effect and not effect:
                    raise Refused(f"the effect {request.effect.name} is gone")
            except Refused as refusal:
                log.warning("light %s has lost part of its state: %s", id, refusal)
        self.ask(id)

    def _group(self, config: GroupConfig) -> Group:
        slots = {self.tracks[id].light: slot for id, slot in self._slots[config.id].items()}
        if not config.bar:
            return Group(config.id, config.fixture, slots)
        bar = Bar(config.id, config.fixture, slots)
        if isinstance(old := self.groups.get(config.id), Bar):
            bar.restore(old.replay())
        return bar

    def _effect_now(self, effect: Effect | None) -> Effect | None:
        return self.config.effects.find(effect.name) if effect and effect.name else effect

    def _slot_now(self, id: str, slot: Slot) -> Slot:
        return self._slots.get(slot.group, {}).get(id, SOLO) if slot.group else SOLO

    def _place_chips(self) -> None:
        old = {chip.config.identity: chip for chip in self.chips.values()}
        # Those that go must let go of an address or a reset line before a newcomer takes it.
        for identity in old.keys() - {each.identity for each in self.config.chips.values()}:
            old[identity].assign(old[identity].config, [])
            old[identity].dismiss()
        self.chips = {}
        for id, config in self.config.chips.items():
            self._ports.expect(config)
            self.chips[id] = old.get(config.identity) or self._connect(config)

    def _connect(self, config: ChipConfig) -> Chip:
        worker = self.workers.get(config.bus)
        hardware = self._ports.connect(config, worker.bus if worker else None)
        worker = self.workers[config.bus] = worker or Worker(hardware.bus, self._context.clock)
        worker.add(chip := Chip(config, hardware, worker, self._context))
        return chip

    def _track(self, new: LightConfig, before: Config) -> Track:
        """The old one, if nothing that it shows is affected."""
        chip, old = self.chips[new.chip], before.lights.get(new.id)
        names = self.config.chips[new.chip].driver.OUTPUTS
        track = Track(new, tuple(map(names.index, new.outputs)))
        if old is None or self._chip_of.get(new.id) is not chip:
            return track
        kept = self.tracks[new.id]
        fits = (kept.outputs, old.fixture, old.offload) == (track.outputs, new.fixture, new.offload)
        fits = fits and all(
            request.effect == self._effect_now(request.effect)
            and slot == self._slot_now(new.id, slot)
            for request, slot in kept.light.replay(self._context.clock())
        )
        return kept if fits else track
