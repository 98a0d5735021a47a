"""The whole bridge without threads, broker or hardware, on a clock that moves when told to.

`trace` runs on it, and so do most tests. Every bus is emulated, whatever its name.
"""

from led2mqtt.offline.bridge import ManualClock, OfflineBridge
from led2mqtt.offline.broker import MemoryBroker, Published

__all__ = ["ManualClock", "MemoryBroker", "OfflineBridge", "Published"]
