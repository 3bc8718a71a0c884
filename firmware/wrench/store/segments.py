"""Finding and reading the log's files."""

import os

from boltcore.formats.logformat import RECORDS, TRACES
from boltcore.formats.logreader import parse_name, read_segment

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from boltcore.formats.logformat import Segment
    from boltcore.formats.records import Entry
    from wrench.store import Store


def list_log(store: "Store") -> "list[list[Segment]]":
    """The records' segments and the traces', each oldest first.

    Lists, because removing files while littlefs iterates over them is unsafe.
    """
    found: dict[str, dict[int, Segment]] = {RECORDS: {}, TRACES: {}}
    for item in os.ilistdir(store.log_dir):
        segment = parse_name(item[0], item[3])  # type: ignore[misc]
        # A power cut can leave a packed file beside its plain one, which then counts.
        if segment and not (segment.packed and segment.seq in found[RECORDS]):
            found[segment.stream][segment.seq] = segment
    return [[each[seq] for seq in sorted(each)] for each in (found[RECORDS], found[TRACES])]


def segments_from(
    store: "Store", from_seq: int, streams: str = RECORDS + TRACES
) -> "list[Segment]":
    """Those that may hold this sequence number or a later one."""
    tails = [store.tails.get(stream) for stream in streams]
    if all(tail and tail.seq <= from_seq for tail in tails):
        return [tail for tail in tails if tail and tail.size]
    found = []
    for segments in list_log(store):
        while len(segments) > 1 and segments[1].seq <= from_seq:
            segments.pop(0)
        found += [segment for segment in segments if segment.stream in streams]
    return found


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
    for segment in segments_from(store, from_seq, stream):
        for entry in read(store, segment):
            if not isinstance(entry, int) and entry.seq >= from_seq:
                yield entry
