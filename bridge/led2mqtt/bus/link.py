"""One chip's shadow registers: only what differs from them goes over the bus."""

from collections.abc import Iterable

from led2mqtt.bus.adapter import Adapter
from led2mqtt.bus.errors import BusError
from led2mqtt.chips.driver import Driver, Readback, Transfer


class Link:
    """After a BusError the shadow is void, until `learn` has succeeded."""

    def __init__(self, adapter: Adapter, address: int) -> None:
        self._adapter = adapter
        self._address = address
        self.shadow: dict[int, int] = {}

    def read(self, register: int) -> int:
        return self._adapter.read(self._address, register)

    def write(self, transfers: Iterable[Transfer]) -> None:
        shadow = self.shadow
        for transfer in transfers:
            pairs = []
            for register, value, force, also in transfer:
                if force or shadow.get(register) != value:
                    pairs.append((register, value))
                    shadow[register] = value
                    for other in also:
                        shadow[other] = value
            if pairs:
                self._adapter.write(self._address, pairs)

    def learn(self, driver: Driver) -> None:
        """Fill the shadow from the chip; one that cannot be read is left unknown."""
        self.shadow.clear()
        if (readback := driver.READBACK) is None:
            return
        if readback.identity is not None:
            register, mask, expected = readback.identity
            if (found := self.read(register)) & mask != expected:
                raise BusError(
                    f"the device at 0x{self._address:02x} on {self._adapter.name} has the ID "
                    f"0x{found:02x}, which is not an {driver.MODEL}'s; nothing was written to it. "
                    "Check the type and the bus"
                )
        self.shadow |= {register: self.read(register) for register in readback.masks}

    def holds(self, readback: Readback) -> bool:
        """Whether the chip still has what was written."""
        return not any(
            (self.read(register) ^ self.shadow[register]) & readback.masks[register]
            for register in readback.sentinels
        )

    def close(self) -> None:
        self._adapter.close()
