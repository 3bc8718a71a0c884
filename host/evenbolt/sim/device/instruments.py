"""Fits the slow instruments, which need every busy stand-in marked off from the firmware."""

import struct

from device import (
    boundary,
    clock,
    flash,
    gc,
    machine,
    meter,
    micropython,
    pipe,
    select,
    spi,
    stack,
    time,
    wire,
)
from device.config import config

_note = bytearray(b"pass\0" + bytes(16))


def _end_counted_pass(charged_instructions: int) -> None:
    """Leaves no garbage, which would change what the firmware's own allocations cost."""
    boundary.dump()
    crossings, boundary.crossings = boundary.crossings, 0
    struct.pack_into(
        "<4i", _note, 5, crossings, charged_instructions, meter.loaded, meter.pass_reads
    )
    pipe.emit(wire.MESSAGE, clock.now_us, 0, len(_note))
    pipe.write(_note, len(_note))


def install() -> None:
    if config["track_heap"]:
        stack.count_imports()
    if not (config["count_branches"] or config["mark_passes"]):
        return
    boundary.mark(time, "ticks_us ticks_ms ticks_diff ticks_add sleep_us sleep_ms time")
    boundary.mark(select.poll, "ipoll")
    boundary.mark(gc, "collect mem_alloc")
    boundary.mark(micropython, "heap_lock heap_unlock", boundary.wrapped_lightly)
    boundary.mark(machine, "disable_irq enable_irq")
    boundary.mark(machine.Pin, "value __call__")
    boundary.mark(machine.I2C, "writeto readfrom_mem_into")
    boundary.mark(machine.PWM, "freq duty_u16")
    boundary.mark(machine.ADC, "read_uv")
    boundary.mark(machine.WDT, "feed")
    boundary.mark(spi.Bus, "write_readinto")
    boundary.mark(flash.Flash, "readblocks writeblocks ioctl")
    if config["mark_passes"]:
        boundary.connect_callgrind()
        meter.pass_observer = _end_counted_pass
