"""One chip in service. Its bus's worker calls `serve` and `fail`; all else wants the lock held."""

import logging
from collections import deque
from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple

from led2mqtt.config.model import ChipConfig
from led2mqtt.core import life
from led2mqtt.core.context import Context
from led2mqtt.core.life import Event, State
from led2mqtt.core.renderer import Renderer
from led2mqtt.core.track import Track
from led2mqtt.hardware.driver import Driver
from led2mqtt.hardware.protocol import PATIENCE, BusLost, Hardware, HardwareError, Need
from led2mqtt.hardware.worker import Worker
from led2mqtt.lights.errors import Refused
from led2mqtt.lights.waveform import EPSILON

log = logging.getLogger(__name__)

IMPATIENT_RETRY = 0.05
OFFLINE_RETRY = 1.0
LATE = 0.02
MOST_QUERIES = 16

Query = Callable[[dict[str, Any] | HardwareError], None]


class ChipStatus(NamedTuple):
    online: bool
    error: str | None
    faults: tuple[str, ...]


class Chip:
    def __init__(
        self, config: ChipConfig, hardware: Hardware, worker: Worker, context: Context
    ) -> None:
        self.config = config
        self.urgent = False
        self.due = -inf
        self._hardware, self.worker, self._context = hardware, worker, context
        self._renderer = Renderer(config.driver, context.phases)
        self._state = State.STARTING
        self._driver = config.driver  # the one that the hardware was attached with
        self._error: str | None = None
        self._failing_since = inf
        self._check_at = -inf
        self._frame_at = inf
        self._queries: deque[Query] = deque()
        self._reported: ChipStatus | None = None
        self._outdated: tuple[ChipStatus, Driver] | None = None
        self._seen: object = None  # all that the last report was made from
        self._logged: str | None = None

    @property
    def done(self) -> bool:
        return self._state is State.GONE

    @property
    def status(self) -> ChipStatus:
        condition, online = self._hardware.condition, self._state in life.AVAILABLE
        return ChipStatus(online, condition.error if online else self._error, condition.faults)

    def take_outdated(self) -> bool:
        """Whether its outputs have become others than it was configured with. True only once."""
        outdated = self._driver is self.config.driver and self._hardware.condition.outdated
        known, self._outdated = self._outdated, (self.status, self._driver) if outdated else None
        return outdated and known != self._outdated

    def mean_light(self) -> float:
        lit = self._state in life.AVAILABLE and not self._hardware.condition.halted
        return self._renderer.mean_light() if lit else 0.0

    def positions(self, track: Track, now: float) -> list[float]:
        return self._renderer.positions(track, now)

    def assign(self, config: ChipConfig, tracks: list[Track]) -> None:
        self.config = config
        self._renderer.assign(config.driver, tracks, self._context.clock())
        self._check_at = min(self._check_at, self._next_check())
        self._hurry()

    def ask(self, track: Track) -> None:
        """Show what a light has become."""
        self._renderer.ask(track)
        self._hurry()

    def query(self, answer: Query) -> None:
        if len(self._queries) >= MOST_QUERIES:
            raise Refused("too many requests for this chip's registers are waiting; try again")
        self._queries.append(answer)
        self._hurry()

    def dismiss(self) -> None:
        """Draw a last frame that is fit to stay, and let go."""
        self._on(Event.DISMISSED)
        self.due = -inf  # ahead of a successor at the same address
        self._hurry()

    def serve(self, everything: bool) -> BusLost | None:
        """Do what was asked for; with `everything`, also what has come due."""
        self.urgent, lost = False, None
        leaving, now = self._state in life.DISMISSED, self._context.clock()
        attached = self._state in life.ATTACHED
        if everything and attached and LATE < now - self._frame_at < inf:
            self._context.counters.late_frames += 1
        try:
            if attached and self._driver is not self.config.driver:
                self._attach(restart=False)
            if everything and not leaving and now + EPSILON >= self._next_duty():
                self._check(now)
            elif leaving and not attached:
                self._attach()
            self._draw(everything)
            while leaving and self._hold_still():
                self._draw(everything=True)
            if self._queries:
                self._answer(self._dump())
        except HardwareError as error:
            lost = error if isinstance(error, BusLost) else None
            self._failed(error)
            self._draw(everything)  # shows nothing now, but the lights' states go on
        if leaving:
            self._hardware.release()
            self._on(Event.RELEASED)
        else:
            self._report()
        return lost

    def fail(self, error: BusLost) -> None:
        """Take what another chip has learnt of the bus."""
        if self._state is State.ONLINE:
            self._failed(error)
            self._report()

    def _on(self, event: Event) -> None:
        with self._context.lock:
            self._state = life.TRANSITIONS[event].get(self._state, self._state)

    def _hurry(self) -> None:
        self.urgent = True
        self.worker.wake()

    def _draw(self, everything: bool) -> None:
        with self._context.lock:
            now = self._context.clock()
            self._renderer.plan(now)
            if self._state not in life.ATTACHED or self._driver is not self.config.driver:
                return
            frame = self._renderer.frame(now, replanned_only=not everything)
        if frame is not None:
            self._hardware.show(frame)

    def _hold_still(self) -> bool:
        with self._context.lock:
            return self._renderer.hold_still(self._context.clock())

    def _next_duty(self) -> float:
        wanted = self._hardware.condition.check_at if self._state is State.ONLINE else inf
        return min(self._check_at, wanted)

    def _next_check(self) -> float:
        return self._context.clock() + (self.config.check_interval or inf)

    def _check(self, now: float) -> None:
        need = self._hardware.check() if self._state in life.ATTACHED else Need.RESTART
        if need is Need.RESTART:
            self._attach()
        elif need is Need.REDRAW:
            with self._context.lock:
                if calm := self._renderer.redraw_when_calm(self._check_at, now):
                    self._check_at = calm
                    return
        if need is not Need.NOTHING or now + EPSILON >= self._check_at:
            self._check_at = self._next_check()

    def _attach(self, *, restart: bool = True) -> None:
        """Bring the hardware from whatever it holds to the present frame."""
        driver = self.config.driver
        self._hardware.attach(driver, afresh=restart)
        with self._context.lock:
            now, self._driver = self._context.clock(), driver
            self._renderer.redraw(now, restart=restart)
            frame = self._renderer.frame(now) if driver is self.config.driver else None
        if frame is not None:
            self._hardware.show(frame)
        self._context.counters.reinitialisations += restart and self._state not in life.NEW
        if self._error is not None:
            log.info("chip %s is online again", self.config.id)
        self._error, self._failing_since = None, inf
        self._on(Event.ATTACHED)

    def _failed(self, error: HardwareError) -> None:
        now = self._context.clock()
        self._failing_since = min(self._failing_since, now)
        self._on(Event.FAILED)
        self._check_at = now + IMPATIENT_RETRY
        if now >= self._failing_since + PATIENCE:
            if self._error != str(error):
                log.error("chip %s is offline: %s", self.config.id, error)
            self._error, self._check_at = str(error), now + OFFLINE_RETRY
            self._on(Event.GAVE_UP)
        self._answer(error)

    def _dump(self) -> dict[str, Any] | HardwareError:
        if self._state in life.ATTACHED:
            return self._hardware.dump()
        return HardwareError(self._error or "the chip has not answered yet; try again")

    def _answer(self, result: dict[str, Any] | HardwareError) -> None:
        while self._queries:
            self._queries.popleft()(result)

    def _report(self) -> None:
        with self._context.lock:
            read_at = self._hardware.condition.read_at  # first: work may end at any moment
            ids, condition = self._renderer.take_replanned(), self._hardware.condition
            self._frame_at = check_at = inf
            if self._state is State.ONLINE:
                self._frame_at, check_at = self._renderer.next_frame(), condition.check_at
            if self._state not in life.DISMISSED:
                plan_at = self._renderer.next_plan
                self.due = min(self._check_at, check_at, plan_at, self._frame_at, read_at)
            seen, self._seen = self._seen, (condition, self._state, self._error)
            if not ids and seen == self._seen:
                return
            status = self.status
        if self._state is State.ONLINE and status.error != self._logged:
            level, self._logged = logging.WARNING if status.error else logging.INFO, status.error
            log.log(level, "chip %s: %s", self.config.id, status.error or "all is well again")
        for listener in self._context.listeners:
            if ids:
                listener.lights_changed(ids)
            if status != self._reported:
                listener.chip_changed(self.config.id)
        self._reported = status
