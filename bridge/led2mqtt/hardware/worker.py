"""The thread that serves one bus.

It sleeps until a request comes or a chip is next due. Every transfer earns the bus a rest in
proportion, which leaves room for other devices; when frames are due faster than that allows, the
one that has waited longest is drawn next, as of that instant. Requests go first and need not wait
for the rest, unless they come so fast that they would take the whole bus: then they wait until a
chip that is due has had its turn, so that a flood stops no effect and no check.
"""

import time
from collections.abc import Callable
from math import inf
from threading import Lock, Thread
from typing import Protocol

from led2mqtt.hardware.protocol import Bus, BusLost

BUS_SHARE = 0.65
FRAME_CREDIT = 0.001  # how much rest may be owed before frames wait
REQUEST_CREDIT = 0.01  # and before requests do
LONGEST_SLEEP = 3600.0
IDLE = 0.002  # asleep for this long, it is not in the middle of a flood
HEAD_START = 0.0001


class Job(Protocol):
    """A chip, as far as its worker is concerned."""

    urgent: bool
    due: float

    @property
    def done(self) -> bool: ...
    def serve(self, everything: bool) -> BusLost | None: ...
    def fail(self, error: BusLost) -> None: ...


class Worker:
    def __init__(self, bus: Bus, clock: Callable[[], float]) -> None:
        self.bus = bus
        self._thread = Thread(target=self._run, name=f"bus {bus.name}", daemon=True)
        self._clock = clock
        self._jobs: tuple[Job, ...] = ()
        self._jobs_lock = Lock()
        self._rested_at = -inf
        self._crowded = False  # requests have used up their credit since the last frame
        self._bell = Lock()  # rung by releasing it: an Event or a queue takes longer to wake
        self._asleep_since = inf
        self._finishing = False

    @property
    def has_requests(self) -> bool:
        return any(job.urgent for job in self._jobs)

    def add(self, job: Job) -> None:
        with self._jobs_lock:
            self._jobs += (job,)

    def wake(self) -> None:
        """From one thread at a time."""
        if self._bell.locked():
            self._bell.release()

    def give_way(self) -> None:
        """After `wake`, with no lock held: let it run before the caller goes on."""
        if self._clock() > self._asleep_since + IDLE:
            time.sleep(HEAD_START)

    def start(self) -> None:
        if self._thread.ident is None:
            self._thread.start()

    def join(self, timeout: float) -> None:
        if self._thread.is_alive():
            self._thread.join(timeout)

    def finish(self) -> None:
        """End the thread once its jobs are done."""
        self._finishing = True
        self.wake()

    def step(self) -> float:
        """Serve one job if any is ready. Returns when to call again, unless woken before."""
        now, first = self._clock(), None
        for job in self._jobs:
            if job.urgent:
                if not self._crowded and now >= self._rested_at - REQUEST_CREDIT:
                    return self._serve(job, now, everything=False)
                self._crowded = True
                job.urgent, job.due = False, min(job.due, now)
            if first is None or job.due < first.due:
                first = job
        if first is None:
            return inf
        ready = max(first.due, self._rested_at - FRAME_CREDIT)
        return ready if now < ready else self._serve(first, now, everything=True)

    def _serve(self, job: Job, now: float, *, everything: bool) -> float:
        before, self._crowded = self.bus.busy_time, False
        if lost := job.serve(everything):
            for other in self._jobs:
                if other is not job:
                    other.fail(lost)
        self._rested_at = max(self._rested_at, now) + (self.bus.busy_time - before) / BUS_SHARE
        if job.done:
            with self._jobs_lock:
                self._jobs = tuple(each for each in self._jobs if each is not job)
        return now

    def _run(self) -> None:
        while self._jobs or not self._finishing:
            due, now = self.step(), self._clock()
            if due > now:
                self._asleep_since = now
                self._bell.acquire(True, min(due - now, LONGEST_SLEEP))
                self._asleep_since = inf
