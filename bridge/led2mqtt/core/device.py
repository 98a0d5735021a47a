"""One chip in service: set up, drawn on, checked, and won back after a failure.

Apart from the methods marked otherwise, all of this runs on the thread of the chip's bus.
"""

import logging
from collections import deque
from collections.abc import Callable
from math import inf

from led2mqtt.bus.errors import BusError, NoAnswer
from led2mqtt.bus.link import Link
from led2mqtt.bus.reset import ResetLine
from led2mqtt.chips.driver import Readback, Write
from led2mqtt.config.model import ChipConfig
from led2mqtt.core.faults import Faults
from led2mqtt.core.renderer import Renderer
from led2mqtt.core.shared import Shared
from led2mqtt.core.track import Track
from led2mqtt.lights.errors import Refused
from led2mqtt.lights.waveform import EPSILON

log = logging.getLogger(__name__)

PATIENCE = 0.3  # a chip that answers again within this time never went offline
IMPATIENT_RETRY = 0.05
OFFLINE_RETRY = 1.0
RESET_INTERVAL = 30.0
LATE = 0.02
MOST_QUERIES = 16
MOST_POSTPONEMENTS = 4  # for a blink that keeps being started anew

Query = Callable[[dict[int, int] | BusError], None]


class Device:
    def __init__(self, config: ChipConfig, link: Link, shared: Shared) -> None:
        self.config = config
        self.renderer = Renderer(config.driver, shared.phases)
        self.faults = Faults(config.driver.READBACK.faults if config.driver.READBACK else {})
        self.online = False
        self.error: str | None = None
        self.urgent = False
        self.due = -inf
        self.done = False
        self._link = link
        self._shared = shared
        self._reset = ResetLine(*config.reset) if config.reset else None
        self._reset_at = -inf
        self._in_step = False  # the shadow registers are what the chip holds
        self._first = True
        self._leaving = False
        self._failing_since = inf
        self._check_at = -inf
        self._postponements = 0
        self._forgetful = False  # the last check found its registers lost
        self._queries: deque[Query] = deque()
        self._reported: object = None

    def assign(self, config: ChipConfig, tracks: list[Track]) -> None:
        """From any thread, under the lock."""
        now = self._shared.clock()
        self.config = config
        self.renderer.assign(config.driver, tracks, now)
        self._check_at = min(self._check_at, self._next_check(now))
        self.urgent = True

    def leave(self) -> None:
        """From any thread, under the lock: draw a last frame that is fit to stay, and let go."""
        self._leaving = self.urgent = True
        self.due = -inf  # ahead of a successor at the same address

    def query(self, answer: Query) -> None:
        """From any thread: ask for the registers."""
        if len(self._queries) >= MOST_QUERIES:
            raise Refused("too many requests for this chip's registers are waiting; try again")
        self._queries.append(answer)
        self.urgent = True

    def serve(self, everything: bool) -> None:
        """Do what was asked for; with `everything`, also what has come due."""
        self.urgent = False
        leaving = self._leaving
        now = self._shared.clock()
        if everything and self._in_step and LATE < now - self.renderer.next_frame() < inf:
            self._shared.counters.late_frames += 1
        try:
            if leaving:
                if not self._in_step:
                    self._adopt()
            elif everything and now + EPSILON >= self._next_duty():
                self._check(now)
            self._draw(everything)
            while leaving and self._hold_still():
                self._draw(everything=True)
            if self._queries:
                self._answer(self._registers())
        except BusError as error:
            self._fail(error)
            self._answer(error)
            self._draw(everything)  # writes nothing now, but the lights' states go on
        if leaving:
            self._link.close()
            if self._reset:
                self._reset.close()
            self.done = True
        else:
            self._report()

    def _draw(self, everything: bool, *, inherited: bool = False) -> None:
        with self._shared.lock:
            now, driver = self._shared.clock(), self.config.driver
            self.renderer.planner.update(now)
            if not self._in_step:
                return
            frame = self.renderer.frame(now, replanned_only=not everything)
        if frame is not None:
            if inherited or self.faults.halted:
                frame = frame._replace(inherited=inherited, halted=self.faults.halted)
            self._link.write(driver.writes(frame, self._link.shadow))

    def _hold_still(self) -> bool:
        """Steady what only the bridge keeps moving. That may evict more from the chip."""
        with self._shared.lock:
            now = self._shared.clock()
            tracks = self.renderer.planner.tracks
            moving = [track for track in tracks if track.rendered_by == "bridge"]
            for track in moving:
                track.light.hold_still(now)
                self.renderer.planner.asked[track] = None
        return bool(moving)

    def _next_duty(self) -> float:
        return min(self._check_at, self.faults.retry_at) if self._in_step else self._check_at

    def _next_check(self, now: float) -> float:
        return now + (self.config.check_interval or inf)

    def _check(self, now: float) -> None:
        readback = self.config.driver.READBACK
        if not self._in_step or now + EPSILON >= self.faults.retry_at:
            self._adopt()
        elif readback is None:
            if self._postpone_rewrite(now):
                return
            self._link.shadow.clear()
            with self._shared.lock:
                self.renderer.rewrite()
        elif not self._poll_faults(now):
            self._verify(readback)
        self._check_at = self._next_check(self._shared.clock())

    def _verify(self, readback: Readback) -> None:
        known, self._forgetful = self._forgetful, not self._link.holds(readback)
        if self._forgetful:
            if not known:
                log.warning("chip %s has lost its registers; setting it up again", self.config.id)
            self._adopt()

    def _postpone_rewrite(self, now: float) -> bool:
        """Wait out a ramp, and meet a blink at the start of its cycle."""
        with self._shared.lock:
            timers = self.renderer.planner.timers
            patient = self._postponements < MOST_POSTPONEMENTS
            calm = max(timers.ramps_end(), timers.counter_wraps(self._check_at) if patient else now)
        self._check_at = calm
        self._postponements = self._postponements + 1 if calm > now + EPSILON else 0
        return self._postponements > 0

    def _poll_faults(self, now: float) -> bool:
        """Returns whether a fault has stopped the chip."""
        readback = self.config.driver.READBACK
        if readback is None or readback.fault_register is None:
            return False
        before = self.faults.active
        self.faults.polled(self._link.read(readback.fault_register), now)
        if (active := self.faults.active) != before:
            level = logging.ERROR if active else logging.INFO
            log.log(level, "chip %s reports %s", self.config.id, ", ".join(active) or "no fault")
        self._acknowledge_faults()
        return self.faults.halted

    def _acknowledge_faults(self) -> None:
        """Standby comes first: without its flag, a stopped chip looks like one that runs."""
        if self.faults.halted:
            with self._shared.lock:
                self.renderer.rewrite()
            self._draw(everything=True)
        readback = self.config.driver.READBACK
        if self.faults.flags and readback and readback.fault_register is not None:
            self._link.write([[Write(readback.fault_register, self.faults.flags, force=True)]])

    def _adopt(self) -> None:
        """Bring the chip from whatever it holds to the present frame, writing only differences."""
        self._in_step = False
        if self._reset:
            self._reset.hold()
        self._link.learn(self.config.driver)
        self._in_step = True
        if self.faults.halted:
            self._acknowledge_faults()  # a die that was still hot has raised its flag again
            self.faults.resume()
        with self._shared.lock:
            self.renderer.planner.restart(self._shared.clock())
            self.renderer.rewrite()
        self._draw(everything=True, inherited=self._first)
        if not self._first:
            self._shared.counters.reinitialisations += 1
        if self.error is not None:
            log.info("chip %s is online again", self.config.id)
        self.online, self.error, self._first = True, None, False
        self._failing_since, self._reset_at = inf, -inf

    def _fail(self, error: BusError) -> None:
        now = self._shared.clock()
        self._in_step = False
        self._failing_since = min(self._failing_since, now)
        if now - self._failing_since < PATIENCE:
            self._check_at = now + IMPATIENT_RETRY
            return
        if self.error != str(error):
            log.error("chip %s is offline: %s", self.config.id, error)
        self.online, self.error = False, str(error)
        self._check_at = now + OFFLINE_RETRY
        if self._reset and isinstance(error, NoAnswer) and now >= self._reset_at:
            self._reset_at = now + RESET_INTERVAL
            self._reset.pulse()

    def _registers(self) -> dict[int, int] | BusError:
        if not self._in_step:
            return BusError(self.error or "the chip has not answered yet; try again")
        driver = self.config.driver
        if driver.READBACK is None:
            return dict(sorted(self._link.shadow.items()))
        return {register: self._link.read(register) for register in driver.REGISTERS}

    def _answer(self, result: dict[int, int] | BusError) -> None:
        while self._queries:
            self._queries.popleft()(result)

    def _report(self) -> None:
        with self._shared.lock:
            planner = self.renderer.planner
            ids = [track.light.id for track in planner.touched]
            planner.touched.clear()
            frame = self.renderer.next_frame() if self._in_step else inf
            if not self._leaving:
                self.due = min(self._next_duty(), planner.plan_at, frame)
        status = (self.online, self.error, self.faults.active)
        for listener in self._shared.listeners:
            if ids:
                listener.lights_changed(ids)
            if status != self._reported:
                listener.chip_changed(self.config.id)
        self._reported = status
