"""Runs a module over a fake `ioctl`: launch.py LOG BUS_HZ MODULE [ARGUMENT...]

This runs inside each measured process, so it is as light as it can be: a register file for each
address, and one record in LOG for each register written. With BUS_HZ above 0, a transfer blocks
for its time on the wire.
"""

import os
import runpy
import struct
import sys
import time
from types import SimpleNamespace
from typing import Any

# When the transfer began, how long it blocked (given once a transfer), address, register, value.
# A transfer that only reads has the register READ.
RECORD = struct.Struct("ddBHB")
READ = 0x100

I2C_SLAVE, I2C_FUNCS, I2C_RDWR = 0x0703, 0x0705, 0x0707
ALL_FUNCTIONS = 0x0EFF0009
ADP8866_ID = {(0x27, 0x00): 0x53}


def install(log: int, bus_hz: float) -> None:
    from smbus2 import smbus2

    addresses: dict[int, int] = {}
    buses: dict[str, dict[tuple[int, int], int]] = {}
    registers: dict[int, dict[tuple[int, int], int]] = {}

    def open_node(path: str, flags: int) -> int:
        descriptor = os.open(os.devnull, flags)
        registers[descriptor] = buses.setdefault(path, dict(ADP8866_ID))
        return descriptor

    def ioctl(descriptor: int, request: int, argument: Any) -> None:
        start = time.monotonic()
        if request == I2C_FUNCS:
            argument.value = ALL_FUNCTIONS
            return
        if request == I2C_SLAVE:
            addresses[descriptor] = argument
            return
        if request == I2C_RDWR:
            messages = argument.msgs[: argument.nmsgs]
            writes = [(message.addr, *bytes(message)) for message in messages]
        elif argument.read_write:
            key = addresses[descriptor], argument.command
            argument.data.contents.word = registers[descriptor].get(key, 0)
            writes = [(key[0], READ, 0)]
        else:
            writes = [(addresses[descriptor], argument.command, argument.data.contents.byte)]
        # A write is three bytes of nine bits, with START and STOP; a read is four and a restart.
        wire = sum(39 if each[1] == READ else 29 for each in writes) / bus_hz if bus_hz else 0
        records: list[bytes] = []
        for address, register, value in writes:
            registers[descriptor][address, register] = value
            records.append(RECORD.pack(start, 0 if records else wire, address, register, value))
        os.write(log, b"".join(records))
        if wire:
            time.sleep(max(0, start + wire - time.monotonic()))

    vars(smbus2).update(
        ioctl=ioctl, os=SimpleNamespace(open=open_node, close=os.close, O_RDWR=os.O_RDWR)
    )


if __name__ == "__main__":
    _, log_path, hertz, *sys.argv = sys.argv
    install(os.open(log_path, os.O_WRONLY | os.O_APPEND), float(hertz))
    runpy.run_module(sys.argv[0], run_name="__main__")
