"""The pipes to the PC. Standard output stays the firmware's console."""

import io
import struct
from array import array

from device import wire

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_CAPACITY = 4096

frame = array("i", bytes(4 * wire.FRAME_INTS))
tally = array("i", bytes(4 * wire.TALLY_INTS))

_from_pc: "Any" = open(0, "rb")  # noqa: SIM115
_to_pc: "Any" = open(2, "wb")  # noqa: SIM115
# A BytesIO is the one way to append a buffer to another without allocating a slice.
_queue: "Any" = io.BytesIO()
_queue.write(bytes(_CAPACITY))
_queue.seek(0)
_outgoing = bytearray(_CAPACITY)
_header = bytearray(wire.EVENT_BYTES)
_queued = 0


def emit(kind: int, time_us: int, number: int = 0, size: int = 0) -> None:
    """Queue an event. `size` bytes must follow through `write`."""
    struct.pack_into(wire.EVENT, _header, 0, kind, time_us, number, size)
    write(_header, wire.EVENT_BYTES)


def write(data: "Any", size: int) -> None:
    global _queued
    if _queued + size > _CAPACITY:
        flush()
        _to_pc.write(data)
    else:
        _queued += _queue.write(data)


def flush() -> None:
    global _queued
    _queue.seek(0)
    _queue.readinto(_outgoing, _queued)
    _queue.seek(0)
    _to_pc.write(_outgoing, _queued)
    _queued = 0


def end_slice(time_us: int) -> None:
    """Hand over the slice's events, and wait for the next frame."""
    emit(wire.END, time_us, 0, 4 * wire.TALLY_INTS)
    write(tally, 4 * wire.TALLY_INTS)
    flush()
    for index in range(wire.TALLY_INTS):
        tally[index] = 0
    read_frame()


def read_frame() -> None:
    if not _from_pc.readinto(frame):
        raise SystemExit  # the PC has gone


def read_block() -> bytes:
    size = struct.unpack("<I", _from_pc.read(4))[0]
    block: bytes = _from_pc.read(size)
    return block
