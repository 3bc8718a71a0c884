"""Reading the log's files, on the wrench and on the PC. Damage costs only the frames it hits."""

from boltcore.compat import const
from boltcore.formats.logformat import (
    MAX_BODY_BYTES,
    RECORDS,
    TRACES,
    Segment,
    frame_size,
    unframe,
)
from boltcore.formats.packing import get_varint
from boltcore.formats.records import Entry

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import IO

MIN_ENTRY_BYTES = const(10)


def parse_name(name: str, size: int = 0) -> "Segment | None":
    """None for a file that is no segment."""
    try:
        seq, boot, bolts_before = name[1:].split("-")
        segment = Segment(name[0], int(seq), int(boot), int(bolts_before), size)
    except ValueError:
        return None
    return segment if segment.stream in (RECORDS, TRACES) and segment.name() == name else None


def body_at(file: "IO[bytes]", at: int, size: int, seed: int) -> "tuple[bytes | bytearray, int]":
    """The body of the frame at this offset, and the frame's end. Raises ValueError."""
    file.seek(at)
    head = file.read(2)
    end = at + frame_size(head)
    if end > size:
        raise ValueError("cut short")
    return unframe(head + file.read(end - at - 2), seed), end


def bodies(
    file: "IO[bytes]",
    size: int,
    seed: int = 0,
    read_at: "Callable[[int], tuple[bytes | bytearray, int]] | None" = None,
) -> "Iterator[bytes | bytearray | int]":
    """Each intact frame's body, and for each damaged stretch its length in bytes."""
    at = skipped = 0
    while at < size:
        try:
            body, at = read_at(at) if read_at else body_at(file, at, size, seed)
        except ValueError:
            at += 1
            skipped += 1
            continue
        if skipped:
            yield skipped
            skipped = 0
        if body:
            yield body
    if skipped:
        yield skipped


def decode_entry(segment: Segment, body: "bytes | bytearray") -> Entry:
    seq, at = get_varint(body, 0)
    boot, at = get_varint(body, at)
    uptime_s, at = get_varint(body, at)
    kind, at = get_varint(body, at)
    return Entry(segment.seq + seq, segment.boot + boot, uptime_s, kind, bytes(body[at:]))


def read_segment(file: "IO[bytes]", segment: Segment, size: int) -> "Iterator[Entry | int]":
    """Each intact entry, and for each damaged stretch its length in bytes."""
    if segment.packed:
        from boltcore.formats.logarchive import packed_bodies
    for body in (packed_bodies if segment.packed else bodies)(file, size, segment.seq):
        if isinstance(body, int):
            yield body
            continue
        try:
            yield decode_entry(segment, body)
        except ValueError:
            yield len(body)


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
