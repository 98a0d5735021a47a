"""A chip with registers as Hardware, for every driver: only what differs goes over the bus."""

import logging
from collections.abc import Callable, Iterable
from math import inf
from typing import Any

from led2mqtt.bus.adapter import Adapter
from led2mqtt.bus.errors import NoAnswer
from led2mqtt.bus.faults import Faults
from led2mqtt.bus.reset import ResetLine
from led2mqtt.chips.driver import Readback, RegisterDriver, Shadow, Transfer, Write
from led2mqtt.config.model import ChipConfig
from led2mqtt.hardware.driver import Driver
from led2mqtt.hardware.protocol import PATIENCE, Condition, Frame, HardwareError, Need
from led2mqtt.lights.waveform import EPSILON

log = logging.getLogger(__name__)

RESET_INTERVAL = 30.0


class RegisterChip:
    def __init__(
        self,
        config: ChipConfig,
        adapter: Adapter,
        clock: Callable[[], float],
        more: Callable[[], dict[str, Any]],
    ) -> None:
        """`more` gives what a dump has beside the registers."""
        assert isinstance(config.driver, RegisterDriver)
        assert config.address is not None
        self.bus = adapter
        self._id, self._address, self._driver = config.id, config.address, config.driver
        self._clock, self._more = clock, more
        self._shadow = Shadow()
        self._faults = Faults(self._driver.readback.faults if self._driver.readback else {})
        self._reset = ResetLine(*config.reset) if config.reset else None
        self._reset_at = inf  # when to pulse it, if the chip stays silent
        self._rewrite = False  # a chip that cannot be read is due to be written whole
        self._forgetful = False  # the last check found its registers lost

    @property
    def condition(self) -> Condition:
        return Condition(self._faults.active, self._faults.halted, None, self._faults.retry_at)

    def attach(self, driver: Driver, *, afresh: bool) -> None:
        assert isinstance(driver, RegisterDriver)
        self._driver, self._rewrite = driver, False
        if afresh:
            self._shadow.clear()
        if self._reset:
            self._reset.hold()
        if readback := driver.readback:
            self._identify(readback)
            self._shadow.update({register: self._read(register) for register in readback.masks})
            if afresh and self._faults.halted:
                self._acknowledge(readback)  # a die that was still hot has raised its flag again
                self._faults.resume()
                self._shadow.halted = False

    def show(self, frame: Frame) -> None:
        if frame.full and self._rewrite:
            self._rewrite = False
            self._shadow.clear()
        self._write(self._driver.writes(frame, self._shadow))
        self._shadow.inherited, self._reset_at = False, inf

    def check(self) -> Need:
        readback, now = self._driver.readback, self._clock()
        if readback is None:
            self._rewrite = True
            return Need.REDRAW
        if now + EPSILON >= self._faults.retry_at:
            return Need.RESTART
        self._poll_faults(readback, now)
        if self._faults.halted:
            return Need.NOTHING
        known, self._forgetful = self._forgetful, not self._holds(readback)
        if self._forgetful and not known:
            log.warning("chip %s has lost its registers; setting it up again", self._id)
        return Need.RESTART if self._forgetful else Need.NOTHING

    def dump(self) -> dict[str, Any]:
        driver = self._driver
        values = (
            {register: self._read(register) for register in driver.REGISTERS}
            if driver.readback
            else dict(sorted(self._shadow.items()))
        )
        return {
            "source": "chip" if driver.readback else "shadow",
            "registers": {
                f"0x{register:02x}": {"name": driver.register_name(register), "value": value}
                for register, value in values.items()
            },
            **self._more(),
        }

    def release(self) -> None:
        self.bus.close()
        if self._reset:
            self._reset.close()

    def _identify(self, readback: Readback) -> None:
        if readback.identity is not None:
            register, mask, expected = readback.identity
            if (found := self._read(register)) & mask != expected:
                raise HardwareError(
                    f"the device at 0x{self._address:02x} on {self.bus.name} has the ID "
                    f"0x{found:02x}, which is not an {self._driver.MODEL}'s; nothing was written "
                    "to it. Check the type and the bus"
                )

    def _holds(self, readback: Readback) -> bool:
        return not any(
            (self._read(register) ^ self._shadow[register]) & readback.masks[register]
            for register in readback.sentinels
        )

    def _poll_faults(self, readback: Readback, now: float) -> None:
        if readback.fault_register is None:
            return
        before = self._faults.active
        self._faults.polled(self._read(readback.fault_register), now)
        if (active := self._faults.active) != before:
            level = logging.ERROR if active else logging.INFO
            log.log(level, "chip %s reports %s", self._id, ", ".join(active) or "no fault")
        self._acknowledge(readback)

    def _acknowledge(self, readback: Readback) -> None:
        """Standby comes first: without its flag, a stopped chip looks like one that runs."""
        self._shadow.halted = self._faults.halted
        if self._faults.halted:
            self._write([self._driver.halt(self._shadow)])
        if self._faults.flags and readback.fault_register is not None:
            self._write([[Write(readback.fault_register, self._faults.flags, force=True)]])

    def _read(self, register: int) -> int:
        try:
            return self.bus.read(self._address, register)
        except HardwareError as error:
            self._failed(error)
            raise

    def _write(self, transfers: Iterable[Transfer]) -> None:
        shadow = self._shadow
        for transfer in transfers:
            pairs = []
            for register, value, force, also in transfer:
                if force or shadow.get(register) != value:
                    pairs.append((register, value))
                    shadow[register] = value
                    for other in also:
                        shadow[other] = value
            try:
                if pairs:
                    self.bus.write(self._address, pairs)
            except HardwareError as error:
                self._failed(error)
                raise

    def _failed(self, error: HardwareError) -> None:
        if self._reset and isinstance(error, NoAnswer):
            now = self._clock()
            if self._reset_at == inf:
                self._reset_at = now + PATIENCE
            elif now >= self._reset_at:
                self._reset_at = now + RESET_INTERVAL
                self._reset.pulse()
