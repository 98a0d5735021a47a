"""All that can be asked of the bridge's lights.

A request changes the lights at once, on the caller's thread, and wakes the buses concerned. Their
workers draw what the lights show by then. So nothing queues behind a slow bus, a flood takes no
memory, and a request for several lights is refused or carried out as a whole.
"""

import time
from collections.abc import Iterable

from led2mqtt.bus.ports import Ports
from led2mqtt.config.model import Config
from led2mqtt.core.device import Device, Query
from led2mqtt.core.layout import Layout, Seat
from led2mqtt.core.shared import Clock, Listener, Shared
from led2mqtt.lights.curve import FULL
from led2mqtt.lights.effects import IDENTIFY, Slot
from led2mqtt.lights.errors import Refused
from led2mqtt.lights.fixture import ColorMode
from led2mqtt.lights.light import Light
from led2mqtt.lights.requests import SOLO, TOP_PRIORITY, Alert, Color, Command, Part, Power
from led2mqtt.values import quoted, suggestion

STOP_TIMEOUT = 1.0  # a stuck bus must not hold up the exit

_IDENTIFY = Alert(
    "identify", IDENTIFY, priority=TOP_PRIORITY, color=Color(*[FULL] * 4), dimmer=False, keep=False
)


class Bridge:
    def __init__(self, config: Config, ports: Ports, clock: Clock, wall: Clock = time.time) -> None:
        self.shared = Shared(clock, wall)
        self.layout = Layout(config, ports, self.shared)
        self.dimmer = 100

    @property
    def config(self) -> Config:
        return self.layout.config

    def listen(self, listener: Listener) -> None:
        self.shared.listeners += (listener,)

    def command(self, id: str, command: Command) -> None:
        with self.shared.lock:
            now, group = self.shared.clock(), self.layout.groups.get(id)
            lights = self._present(id, now)
            shares = group.share_command(command) if group else [(lights[0], command, SOLO)]
            for light, share, part in shares:
                light.check_command(share, part, now)
            for light, share, part in shares:
                _, track, device, _ = self.layout.seats[light.id]
                shown = device.renderer.positions(track, now) if share.transition else None
                light.command(share, part, now, shown)
            self._ask(lights)

    def alert(self, id: str | None, alert: Alert) -> None:
        """Raise an alert on a light or group, or with None on every light."""
        with self.shared.lock:
            lights = self._present(id, self.shared.clock())
            group = None if id is None else self.layout.groups.get(id)
            self._raise(group.share_alert(alert) if group else [(n, alert, SOLO) for n in lights])

    def clear(self, id: str | None, alert_id: str | None) -> None:
        with self.shared.lock:
            lights = [light for light in self._present(id, self.shared.clock()) if light.alerts]
            for light in lights:
                light.clear(alert_id)
            self._ask(lights)

    def identify(self, chip: str) -> None:
        """Blink a chip's outputs one after the other."""
        with self.shared.lock:
            lights = self.config.blinkable(self.device(chip).config.id)
            place, places, shares = 0, sum(len(light.outputs) for light in lights), []
            for light in lights:
                shares.append(
                    (self.seat(light.id).track.light, _IDENTIFY, Part(Slot(place, places)))
                )
                place += len(light.outputs)
            self._raise(shares)

    def dim(self, percent: int) -> None:
        with self.shared.lock:
            now = self.shared.clock()
            lights = self._present(None, now)
            if percent != self.dimmer:
                self.dimmer = percent
                for light in lights:
                    light.own.dim(percent / 100, now)
                self._ask(lights)
        for listener in self.shared.listeners:
            listener.dimmer_changed()

    def query(self, chip: str, answer: Query) -> None:
        with self.shared.lock:
            device = self.device(chip)
            device.query(answer)
            self.layout.workers[device.config.bus].wake()

    def seat(self, id: str) -> Seat:
        if id not in self.layout.seats:
            known = [*self.layout.seats, *self.layout.groups]
            raise Refused(f"there is no light {quoted(id)}; {suggestion(id, known)}")
        return self.layout.seats[id]

    def device(self, id: str) -> Device:
        if id not in self.layout.devices:
            raise Refused(f"there is no chip {quoted(id)}; {suggestion(id, self.layout.devices)}")
        return self.layout.devices[id]

    def configure(self, config: Config) -> None:
        """Lights that are as before go on untouched; the others keep their state."""
        with self.shared.lock:
            self.layout.arrange(config, self.dimmer / 100)

    def start(self) -> None:
        """Start the thread of each bus that has none yet."""
        for worker in self.layout.workers.values():
            if worker.thread.ident is None:
                worker.thread.start()

    def stop(self) -> None:
        self.wind_up()
        deadline = time.monotonic() + STOP_TIMEOUT
        for worker in self.layout.workers.values():
            if worker.thread.is_alive():
                worker.thread.join(max(0, deadline - time.monotonic()))

    def wind_up(self) -> None:
        """Have the workers leave every light in a state that is fit to stay."""
        with self.shared.lock:
            now = self.shared.clock()
            self.shared.listeners = ()
            for seat in self.layout.seats.values():
                light = seat.track.light
                light.wind_up(now)
                if seat.config.on_exit == "off":
                    light.clear(None)
                    light.command(Command(Power.OFF), SOLO, now)
                seat.ask()
            for device in self.layout.devices.values():
                device.leave()
            for worker in self.layout.workers.values():
                worker.finish()

    def _present(self, id: str | None, now: float) -> list[Light]:
        """The lights that an id stands for, without what has expired while their bus was busy."""
        if id is None:
            lights = [seat.track.light for seat in self.layout.seats.values()]
            lights = [light for light in lights if light.fixture.mode is not ColorMode.ONOFF]
        else:
            group = self.layout.groups.get(id)
            lights = group.members if group else [self.seat(id).track.light]
        for light in lights:
            light.expire(now)
        return lights

    def _raise(self, shares: list[tuple[Light, Alert, Part]]) -> None:
        now = self.shared.clock()
        for light, alert, part in shares:
            light.check_alert(alert, part, now)
        for light, alert, part in shares:
            light.alert(alert, part, now)
        self._ask([light for light, _, _ in shares])

    def _ask(self, lights: Iterable[Light]) -> None:
        for light in lights:
            self.layout.seats[light.id].ask()
