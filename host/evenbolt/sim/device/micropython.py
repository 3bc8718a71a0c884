"""Stands in for `micropython`, only so that the meter knows when the firmware locks its heap."""

from device import meter
from micropython import const, kbd_intr, mem_info, opt_level, qstr_info, schedule, stack_use

__all__ = ["const", "kbd_intr", "mem_info", "opt_level", "qstr_info", "schedule", "stack_use"]

heap_lock = meter.firmware_locks
heap_unlock = meter.firmware_unlocks
