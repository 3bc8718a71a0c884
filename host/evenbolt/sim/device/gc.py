"""Stands in for `gc`: a collection takes time, and only the firmware's own heap is counted."""

from gc import disable, enable, isenabled, threshold

from device import clock, costs, heap, meter, wire
from device.config import config
from device.pipe import tally

__all__ = ["disable", "enable", "isenabled", "threshold"]

# Unless a size is asked for, this one is only reported. It is assumed of an ESP32-S3.
_HEAP_BYTES: int = config["heap_kib"] * 1024 or 128 * 1024 * heap.WORD_SCALE

mem_alloc = heap.firmware_bytes


def mem_free() -> int:
    return max(_HEAP_BYTES - mem_alloc(), 0)


def collect() -> None:
    meter.settle()
    tally[wire.LOADED_COLLECTIONS] += meter.loaded
    live_bytes = max(meter.collect(), 0) // heap.WORD_SCALE
    clock.spend(costs.COLLECTION_US + live_bytes // costs.COLLECTION_BYTES_PER_US)
