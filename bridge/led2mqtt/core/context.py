"""What all parts of one bridge have in common."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from threading import RLock

from led2mqtt.lights.phases import Phases

Clock = Callable[[], float]


class Listener:
    """Told of changes, on whichever thread made them, with no lock held."""

    def lights_changed(self, ids: Iterable[str]) -> None:
        """These lights' states may differ from before."""

    def chip_changed(self, id: str) -> None:
        """A chip's availability or faults have changed."""

    def dimmer_changed(self) -> None:
        """The bridge's dimmer was set."""


@dataclass
class Counters:
    bus_errors: int = 0
    reinitialisations: int = 0
    late_frames: int = 0


@dataclass
class Context:
    """`lock` guards every light and renderer. Only the core takes it, and never for a transfer."""

    clock: Clock  # monotonic: it times everything that lights do
    wall: Clock  # Unix time, for telling others when something ends
    lock: RLock = field(default_factory=RLock)
    phases: Phases = field(default_factory=Phases)
    counters: Counters = field(default_factory=Counters)
    listeners: tuple[Listener, ...] = ()
    _epoch: float = 0

    def epoch(self) -> float:
        """The Unix time at which `clock` read 0. It moves only when the wall clock is set."""
        epoch = self.wall() - self.clock()
        if abs(epoch - self._epoch) > 0.5:
            self._epoch = epoch
        return self._epoch
