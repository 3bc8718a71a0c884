"""Reading the log back."""

from boltcore.formats.logformat import Segment
from boltcore.formats.logreader import offset_before, read_segment
from wrench.store.log import Log
from wrench.store.segments import path_of, segments_from

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from boltcore.formats.records import Entry


def intact_in(log: Log, segment: Segment, from_seq: int = 0) -> "Iterator[Entry]":
    """Damage is noted; so is a file that littlefs itself cannot read."""
    try:
        with open(path_of(log, segment), "rb") as file:
            start = offset_before(file, segment, from_seq)
            for item in read_segment(file, segment, segment.size, start):
                if isinstance(item, int):
                    log.note_damage("log")
                elif item.seq >= from_seq:
                    yield item
    except OSError:
        log.note_damage("log")


def entries(log: Log, stream: str, from_seq: int) -> "Iterator[Entry]":
    for segment in segments_from(log, stream, from_seq):
        if segment:
            yield from intact_in(log, segment, from_seq)
