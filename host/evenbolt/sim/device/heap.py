"""The firmware's share of a heap that also holds the stand-ins."""

import gc
import sys

from device import names
from device.config import config

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

# Objects are about twice as large on a 64-bit build.
WORD_SCALE = 2 if sys.maxsize >> 32 else 1

_standin_bytes = _plug_bytes = _fence = 0
_ballast: object = None


def firmware_bytes() -> int:
    """What the firmware holds, garbage included."""
    return gc.mem_alloc() - _standin_bytes - _plug_bytes - names.probe_bytes()


def _plug_holes() -> None:
    """Fill the gaps among the stand-ins, or each allocation would pay for searching them."""
    global _plug_bytes
    before_bytes = gc.mem_alloc()
    while id((_ballast,)) < _fence:
        pass
    _plug_bytes = gc.mem_alloc() - before_bytes


def collect() -> None:
    gc.collect()
    _plug_holes()
    if names.recount():
        collect()


def hand_over(allocated_bytes: "Callable[[], int]") -> None:
    """Whatever is on the heap now belongs to the stand-ins."""
    global _standin_bytes, _ballast, _fence
    if WORD_SCALE == 1 and not config["mark_passes"]:  # more names would slow every import
        names.reserve(allocated_bytes)
    # No gap is this large, so it lies above all the other objects.
    _fence = id((_ballast,) * (8192 // WORD_SCALE))
    gc.collect()
    address = 0
    while address < _fence:
        _ballast = (_ballast, address)  # an address may itself be an object on the heap
        address = id(_ballast)
    if config["heap_kib"]:
        _ballast = (_ballast, bytearray(max(gc.mem_free() - config["heap_kib"] * 1024, 0)))
    gc.collect()
    _standin_bytes = gc.mem_alloc()
    _plug_holes()
