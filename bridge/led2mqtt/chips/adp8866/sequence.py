"""The order of register writes that takes an ADP8866 from one frame to the next.

- A sink's timers change only while the sink is disabled, as the datasheet asks.
- Programs start in two stages: first their sinks jump to the level that the program begins at,
  then the timers are set and the enables make them go.
- The backlight group's sinks keep both BL_EN and their SCx_EN set, and go dark through BLMX. That
  is right whether or not SCx_EN gates them. To blink, they become independent sinks.
"""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass

from led2mqtt.chips.adp8866 import registers as reg
from led2mqtt.chips.adp8866.programs import BLFR, SCFI, SCFO, SCON, SCON_HB
from led2mqtt.chips.adp8866.registers import Mdcr, Register
from led2mqtt.chips.driver import Registers, Shadow, Transfer, Write
from led2mqtt.hardware.driver import Program
from led2mqtt.hardware.protocol import Frame

_ISC = tuple(Register(Register.ISC1 + sink) for sink in range(reg.SINKS))
_ALL_SINKS = (1 << reg.SINKS) - 1
_SCON_SHIFT = _SCFO_SHIFT = 4
_NSTBY = Mdcr.NSTBY.value  # arithmetic on a flag is slow


def _timer_fields(sink: int) -> tuple[tuple[int, int], ...]:
    """The registers and masks that make a sink do anything but shine steadily."""
    if sink < reg.FIRST_ADVANCED:
        register, shift = reg.basic_off_field(sink)
        return ((register, 3 << shift),)
    return (
        (reg.advanced(Register.OFFTIMER6, sink), 0x7F),
        (reg.advanced(Register.DELAY6, sink), 0x7F),
        (Register.HB_SEL, 1 << sink - reg.FIRST_ADVANCED),
    )


_TIMER_FIELDS = tuple(map(_timer_fields, range(reg.SINKS)))
_NO_TIMERS = {register: 0 for fields in _TIMER_FIELDS for register, _ in fields}


@dataclass(frozen=True)
class Sequencer:
    setup: Registers  # what never changes
    mdcr: int  # without NSTBY
    law: int
    standby: bool
    backlight: Set[int]

    def writes(self, frame: Frame, shadow: Shadow) -> Transfer:
        transfer = [Write(*item) for item in self.setup.items()] if frame.full else []
        awake = not (shadow.halted or (frame.idle and self.standby))
        mdcr = Write(Register.MDCR, self.mdcr | (_NSTBY if awake else 0))
        programs = {n: show for n, show in enumerate(frame.outputs) if isinstance(show, Program)}
        starts = frame.starts
        if shadow.inherited and self._running(programs, shadow):
            starts = frozenset()
        transfer += self._catch(frame, shadow)

        shows = list(frame.outputs)
        independent = {sink for sink, program in programs.items() if BLFR not in program.claims}
        for sink in starts:
            shows[sink] = int(programs[sink].waveform.initial)
        transfer += self._stage(shows, frame.changed, independent, shadow)
        transfer.append(mdcr)
        if starts:
            between = {**shadow, **{write.register: write.value for write in transfer}}
            transfer += self._stage(frame.outputs, starts, independent, between)
        return transfer

    def _running(self, programs: Mapping[int, Program], shadow: Registers) -> bool:
        wanted = _timers(programs, shadow) | {Register.ISCF: _fade_rates(programs)}
        return (
            bool(shadow[Register.MDCR] & _NSTBY)
            and all(_enabled(shadow) >> sink & 1 for sink in programs)
            and wanted.items() <= shadow.items()
        )

    def _catch(self, frame: Frame, shadow: Registers) -> Transfer:
        """Aim interrupted fades at where they are to stop, or ending them would finish them."""
        transfer = []
        for sink in frame.stops:
            show = frame.outputs[sink]
            level = int(show.waveform.initial) if isinstance(show, Program) else show
            if sink in self.backlight and shadow[Register.BLFR]:
                transfer.append(Write(Register.BLMX, level))
            elif sink not in self.backlight and shadow[Register.ISCF]:
                transfer.append(Write(_ISC[sink], level))
        return transfer

    def _stage(
        self,
        shows: Sequence[int | Program],
        changed: Set[int],
        independent: Set[int],
        shadow: Registers,
    ) -> Transfer:
        grouped = self.backlight - independent
        programs, in_group, enabled = {}, 0, 0
        for sink, show in enumerate(shows):
            if isinstance(show, Program):
                programs[sink] = show
                # A fade to dark is the one program that runs with its enable cleared.
                enabled |= (not show.waveform.initial) << sink
            elif show:
                enabled |= 1 << sink
            if sink in grouped:
                in_group |= 1 << sink
        transfer = [Write(Register.ISCF, _fade_rates(programs))]
        timers = _timers(programs, shadow)
        if not timers.items() <= shadow.items():
            retimed = sum(
                1 << sink
                for sink, fields in enumerate(_TIMER_FIELDS)
                if any((timers[register] ^ shadow[register]) & mask for register, mask in fields)
            )
            transfer += self._enable(_enabled(shadow) & ~retimed)
            transfer += [Write(*item) for item in timers.items()]
        for sink in changed:
            transfer += self._levels(sink, shows[sink], sink in grouped)
        if self.backlight or len(changed) == reg.SINKS:
            selected = _ALL_SINKS & ~in_group
            cfgr = selected >> 8 << reg.D9SEL_SHIFT | self.law << reg.BL_LAW_SHIFT
            transfer += [Write(Register.CFGR, cfgr), Write(Register.BLSEL, selected & 0xFF)]
            # So that a sink which leaves the group to run a program begins from dark.
            transfer += [Write(_ISC[sink], 0) for sink in grouped]
        return transfer + self._enable(enabled | in_group)

    def _levels(self, sink: int, show: int | Program, grouped: bool) -> Transfer:
        if grouped:
            rate, level = (
                (show.claims[BLFR], show.settings[Register.BLMX])
                if isinstance(show, Program)
                else (0, show)
            )
            return [Write(Register.BLFR, rate), Write(Register.BLMX, level)]
        level = show.settings[_ISC[sink]] if isinstance(show, Program) else show
        return [Write(_ISC[sink], level)] if level else []

    def _enable(self, sinks: int) -> Transfer:
        return [
            Write(Register.ISCC2, sinks & 0xFF),
            Write(Register.ISCC1, sinks >> 8 << reg.SC9_EN_SHIFT | self.law),
        ]


def _enabled(shadow: Registers) -> int:
    return shadow[Register.ISCC2] | (shadow[Register.ISCC1] >> reg.SC9_EN_SHIFT & 1) << 8


def _claimed(programs: Mapping[int, Program], timer: str, default: int = 0) -> int:
    for program in programs.values():
        if timer in program.claims:
            return program.claims[timer]
    return default


def _fade_rates(programs: Mapping[int, Program]) -> int:
    return _claimed(programs, SCFO) << _SCFO_SHIFT | _claimed(programs, SCFI)


def _timers(programs: Mapping[int, Program], shadow: Registers) -> dict[int, int]:
    """The blink and heartbeat registers. An on time that nothing claims stays as it is."""
    timers = dict(_NO_TIMERS)
    on_time = _claimed(programs, SCON, shadow[Register.ISCT1] >> _SCON_SHIFT)
    timers[Register.ISCT1] = on_time << _SCON_SHIFT
    timers[Register.ISCT_HB] = _claimed(programs, SCON_HB, shadow[Register.ISCT_HB])
    for sink, program in programs.items():
        for register, value in program.settings.items():
            if register not in (_ISC[sink], Register.BLMX):
                timers[register] = timers.get(register, 0) | value
    return timers
