"""Finding and reading the log's files."""

import os

from boltcore.logreader import parse_name, read_segment

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from boltcore.logformat import Segment
    from boltcore.records import Entry
    from wrench.store import Store


def list_segments(store: "Store", stream: str) -> "list[Segment]":
    """Oldest first. A list, because removing files while littlefs iterates is unsafe."""
    found = []
    for item in os.ilistdir(store.log_dir):
        if item[0][0] == stream:
            segment = parse_name(item[0], item[3])
            if segment:
                found.append(segment)
    found.sort(key=lambda segment: segment.seq)
    return found


def segments_from(store: "Store", stream: str, from_seq: int) -> "list[Segment]":
    """Those that may hold this sequence number or a later one."""
    segments = list_segments(store, stream)
    while len(segments) > 1 and segments[1].seq <= from_seq:
        segments.pop(0)
    return segments


def read(store: "Store", segment: "Segment") -> "Iterator[Entry | int]":
    """As `read_segment`; what littlefs itself cannot read counts as damage too."""
    try:
        with open(store.log_dir + segment.name(), "rb") as file:
            for item in read_segment(file, segment, segment.size):
                if isinstance(item, int):
                    store.note_damage("log")
                yield item
    except OSError:
        store.note_damage("log")
        yield segment.size


def entries(store: "Store", stream: str, from_seq: int) -> "Iterator[Entry]":
    for segment in segments_from(store, stream, from_seq):
        for entry in read(store, segment):
            if not isinstance(entry, int) and entry.seq >= from_seq:
                yield entry
