"""All that can be asked of the core, from any thread.

A request changes the lights at once, on the caller's thread, and wakes the buses concerned. Their
workers draw what the lights show by then. So nothing queues behind a slow bus, a flood takes no
memory, and a request for several lights is refused or carried out as a whole.
"""

import logging
import time
from collections.abc import Iterable
from dataclasses import replace

from led2mqtt.config.model import Config, ConfigError
from led2mqtt.core.chip import Chip, ChipStatus, Query
from led2mqtt.core.context import Clock, Context, Counters, Listener
from led2mqtt.core.layout import Layout, Ports
from led2mqtt.core.track import Track
from led2mqtt.hardware.worker import Worker
from led2mqtt.inputs.values import quoted, suggestion
from led2mqtt.lights.bar import Bar
from led2mqtt.lights.curve import FULL
from led2mqtt.lights.effects import IDENTIFY, SOLO, Slot
from led2mqtt.lights.errors import Refused
from led2mqtt.lights.light import Light
from led2mqtt.lights.requests import TOP_PRIORITY, Alert, Color, Command, Power
from led2mqtt.lights.state import LightState

log = logging.getLogger(__name__)

STOP_TIMEOUT = 1.0  # a stuck bus must not hold up the exit

_IDENTIFY = Alert(
    "identify", IDENTIFY, priority=TOP_PRIORITY, color=Color(*[FULL] * 5), dimmer=False, keep=False
)


class Bridge:
    def __init__(self, config: Config, ports: Ports, clock: Clock, wall: Clock = time.time) -> None:
        self._context = Context(clock, wall)
        self._lock = self._context.lock
        self._layout = Layout(config, ports, self._context)
        self.clock, self.epoch = clock, self._context.epoch
        self.dimmer = 100

    @property
    def config(self) -> Config:
        return self._layout.config

    @property
    def workers(self) -> list[Worker]:
        with self._lock:
            return list(self._layout.workers.values())

    @property
    def counters(self) -> Counters:
        errors = sum(worker.bus.errors for worker in self.workers)
        return replace(self._context.counters, bus_errors=errors)

    def listen(self, listener: Listener) -> None:
        self._context.listeners += (listener,)

    def command(self, id: str, command: Command) -> None:
        with self._lock:
            now, layout = self.clock(), self._layout
            lights, scene = self._present(id, now), layout.scene
            target = layout.groups.get(id) or lights[0]
            grouped = id in layout.grouped
            shares = scene.share(target, command, now) if grouped else [(lights[0], command, SOLO)]
            for light, share, slot in shares:
                light.check_command(share, slot, now)
            if grouped:
                scene.accept(target, command, shares, now)
            for light, share, slot in shares:
                shown = layout.positions(light.id, now) if share.ramps else None
                light.command(share, slot, now, shown)
            for light in lights + scene.settle(now) if grouped else lights:
                layout.ask(light.id)
            worker = layout.worker_of(lights[0].id)
        worker.give_way()

    def alert(self, id: str | None, alert: Alert) -> None:
        """Raise an alert on a light or group, or with None on every light."""
        with self._lock:
            lights = self._present(id, self.clock())
            group = None if id is None else self._layout.groups.get(id)
            self._raise(group.share_alert(alert) if group else [(n, alert, SOLO) for n in lights])

    def clear(self, id: str | None, alert_id: str | None) -> None:
        with self._lock:
            lights = [light for light in self._present(id, self.clock()) if light.alerts]
            for light in lights:
                light.clear(alert_id)
            self._ask(lights)

    def identify(self, chip: str) -> None:
        """Blink a chip's outputs one after the other."""
        with self._lock:
            lights = self.config.blinkable(self._chip(chip).config.id)
            place, places, shares = 0, sum(len(light.outputs) for light in lights), []
            for light in lights:
                shares.append((self._track(light.id).light, _IDENTIFY, Slot(place, places)))
                place += len(light.outputs)
            self._raise(shares)

    def dim(self, percent: int) -> None:
        with self._lock:
            lights = self._present(None, now := self.clock())
            if percent != self.dimmer:
                self.dimmer = percent
                self._layout.scene.end()
                for light in lights:
                    light.own.dim(percent / 100, now)
                self._ask(lights)
        for listener in self._context.listeners:
            listener.dimmer_changed()

    def state(self, id: str) -> LightState:
        with self._lock:
            if group := self._layout.groups.get(id):
                return group.state([self.state(light.id) for light in group.members])
            track = self._track(id)
            return track.light.state(track.rendered_by, track.on_chip, track.declined)

    def status(self, chip: str) -> ChipStatus:
        with self._lock:
            return self._chip(chip).status

    def mean_light(self, chip: str) -> float:
        with self._lock:
            return self._chip(chip).mean_light()

    def query(self, chip: str, answer: Query) -> None:
        """Ask for a dump of the hardware. The answer comes on its bus's thread."""
        with self._lock:
            self._chip(chip).query(answer)

    def replay(self, id: str) -> tuple[float, list[tuple[Command | Alert, Slot]]]:
        """The Unix time, and the requests that would bring a light to its state as of then."""
        with self._lock:
            [light] = self._present(id, now := self.clock())
            return now + self.epoch(), list(light.replay(now))

    def restore(self, id: str, requests: Iterable[tuple[Command | Alert, Slot]]) -> None:
        with self._lock:
            self._layout.restore(id, requests)

    def replay_bars(self) -> dict[str, Command]:
        """What each bar remembers."""
        with self._lock:
            groups = self._layout.groups.items()
            return {id: group.replay() for id, group in groups if isinstance(group, Bar)}

    def restore_bar(self, id: str, command: Command) -> None:
        with self._lock:
            if isinstance(bar := self._layout.groups.get(id), Bar):
                bar.restore(command)

    def configure(self, config: Config) -> None:
        """Lights that are as before go on untouched; the others keep their state."""
        with self._lock:
            self._layout.arrange(config, self.dimmer / 100)

    def renewed(self) -> Config | None:
        """The configuration anew, if hardware has turned out to have other outputs."""
        with self._lock:
            old = self.config
            outdated = [chip for chip in self._layout.chips.values() if chip.take_outdated()]
        try:
            new = old.rebuild() if outdated else old
        except ConfigError as error:
            log.error("the configuration does not suit the hardware as it is now: %s", error)
            return None
        return None if new.chips == old.chips else old.reloaded(new)

    def start(self) -> None:
        """Start the thread of each bus that has none yet."""
        for worker in self.workers:
            worker.start()

    def stop(self) -> None:
        self.wind_up()
        deadline = time.monotonic() + STOP_TIMEOUT
        for worker in self.workers:
            worker.join(max(0, deadline - time.monotonic()))

    def wind_up(self) -> None:
        """Have the workers leave every light in a state that is fit to stay."""
        with self._lock:
            now, self._context.listeners = self.clock(), ()
            for id, config in self.config.lights.items():
                light = self._track(id).light
                light.wind_up(now)
                if config.on_exit == "off":
                    light.clear(None)
                    light.command(Command(Power.OFF), SOLO, now)
                self._layout.ask(id)
            for chip in self._layout.chips.values():
                chip.dismiss()
            for worker in self.workers:
                worker.finish()

    def _track(self, id: str) -> Track:
        if id not in self._layout.tracks:
            known = [*self.config.lights, *self.config.groups]
            raise Refused(f"there is no light {quoted(id)}; {suggestion(id, known)}")
        return self._layout.tracks[id]

    def _chip(self, id: str) -> Chip:
        if id not in self._layout.chips:
            raise Refused(f"there is no chip {quoted(id)}; {suggestion(id, self.config.chips)}")
        return self._layout.chips[id]

    def _present(self, id: str | None, now: float) -> list[Light]:
        """The lights that an id stands for, without what has expired while their bus was busy."""
        if id is None:
            lights = [track.light for track in self._layout.tracks.values()]
            lights = [light for light in lights if not light.fixture.switch]
        else:
            group = self._layout.groups.get(id)
            lights = group.members if group else [self._track(id).light]
        for light in lights:
            light.expire(now)
        return lights

    def _raise(self, shares: list[tuple[Light, Alert, Slot]]) -> None:
        now = self.clock()
        for light, alert, slot in shares:
            light.check_alert(alert, slot, now)
        for light, alert, slot in shares:
            light.alert(alert, slot, now)
        self._ask([light for light, _, _ in shares])

    def _ask(self, lights: Iterable[Light]) -> None:
        for light in lights:
            self._layout.ask(light.id)
