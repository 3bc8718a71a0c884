"""Reading the log's files, on the wrench and on the PC."""

from boltcore.compat import const
from boltcore.formats.logarchive import packed_bodies
from boltcore.formats.logformat import (
    MAX_BODY_BYTES,
    RECORDS,
    TRACES,
    Segment,
    frame_size,
    unframe,
)
from boltcore.formats.logframes import bodies, body_at
from boltcore.formats.packing import get_varint
from boltcore.formats.records import Entry

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import IO, Any

MIN_ENTRY_BYTES = const(10)
_HEAD_BYTES = const(7)  # a frame's length, and the entry's sequence number


def parse_name(name: str, size: int = 0) -> "Segment | None":
    """None for a file that is no segment."""
    try:
        seq, boot, bolts_before = name[1:].split("-")
        segment = Segment(name[0], int(seq), int(boot), int(bolts_before), size)
    except ValueError:
        return None
    return segment if segment.stream in (RECORDS, TRACES) and segment.name() == name else None


def decode_entry(segment: Segment, body: "bytes | bytearray") -> Entry:
    seq, at = get_varint(body, 0)
    boot, at = get_varint(body, at)
    uptime_s, at = get_varint(body, at)
    kind, at = get_varint(body, at)
    return Entry(segment.seq + seq, segment.boot + boot, uptime_s, kind, bytes(body[at:]))


def read_segment(
    file: "IO[bytes]", segment: Segment, size: int, at: int = 0
) -> "Iterator[Entry | int]":
    """Each intact entry from this offset on, and for each damaged stretch its length in bytes."""
    seed = segment.seq
    for body in (
        packed_bodies(file, size, seed) if segment.packed else bodies(file, size, seed, at=at)
    ):
        if isinstance(body, int):
            yield body
            continue
        try:
            yield decode_entry(segment, body)
        except ValueError:
            yield len(body)


def _skim(file: "Any", segment: Segment, seq: int) -> "tuple[int, int]":
    """The last entry's offset up to this number, and how many entries come after it.

    It hops from length to length, which is far quicker than checking each frame.
    """
    head = bytearray(_HEAD_BYTES)
    at = last_at = count = 0
    while at < segment.size:
        file.seek(at)
        file.readinto(head)
        if segment.seq + get_varint(head, 1 + (head[0] > 0x7F))[0] <= seq:
            last_at = at
        else:
            count += 1
        at += frame_size(head)
    if at != segment.size:
        raise ValueError("damaged")
    return last_at, count


def offset_before(file: "IO[bytes]", segment: Segment, seq: int) -> int:
    """Where to start reading, so as to miss nothing from this sequence number on."""
    try:
        if segment.seq < seq and not segment.packed:
            at = _skim(file, segment, seq)[0]
            body_at(file, at, segment.size, segment.seq)
            return at
    except ValueError:
        pass
    return 0


def count_after(file: "IO[bytes]", segment: Segment, seq: int) -> int:
    """How many entries have a higher sequence number."""
    try:
        if not segment.packed:
            return _skim(file, segment, seq)[1]
    except ValueError:
        pass
    if segment.packed and segment.seq > seq:
        rows = packed_bodies(file, segment.size, segment.seq, unpacking=False)
        return sum(not isinstance(row, int) for row in rows)
    items = read_segment(file, segment, segment.size)
    return sum(not isinstance(item, int) and item.seq > seq for item in items)


def last_entry(file: "IO[bytes]", segment: Segment) -> "Entry | None":
    """The entry that ends the file, without reading the rest. None if that one is damaged."""
    for reach in (128, MAX_BODY_BYTES + 6):
        file.seek(max(0, segment.size - reach))
        tail = file.read()
        for at in range(len(tail) - MIN_ENTRY_BYTES, -1, -1):
            # Comparing one byte first keeps the search quick.
            size = len(tail) - at
            if tail[at] == (size - 5 if size < 133 else (size - 6) & 0x7F | 0x80):
                try:
                    return decode_entry(segment, unframe(tail[at:], segment.seq))
                except ValueError:
                    pass
    return None
