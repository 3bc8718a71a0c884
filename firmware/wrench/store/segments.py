"""Finding the log's files."""

import os

from boltcore.formats.logformat import Segment
from boltcore.formats.logreader import parse_name
from wrench.store.log import Log

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

SHELVES_DIR = "old"


def shelf_path(log: Log, stream: str, first_seq: int) -> str:
    return "%s%s/%s%d" % (log.log_dir, SHELVES_DIR, stream, first_seq)


def path_of(log: Log, segment: Segment) -> str:
    name, tail = segment.name(), log.tails.get(segment.stream)
    if tail and tail.name() == name:
        return log.log_dir + name
    shelf = max([0] + [seq for seq in log.shelves[segment.stream] if seq <= segment.seq])
    return shelf_path(log, segment.stream, shelf) + "/" + name


def make_folder(path: str) -> None:
    try:
        os.stat(path)
    except OSError:
        os.mkdir(path)


def in_folder(path: str) -> "Iterator[Segment]":
    """Change nothing in the folder until this has ended: littlefs would lose its place."""
    for item in os.ilistdir(path):
        segment = parse_name(item[0], item[3])  # type: ignore[misc]
        if segment:
            yield segment


def oldest_first(segments: "Iterator[Segment] | list[Segment]") -> "list[Segment]":
    return sorted(segments, key=lambda segment: segment.seq)


def segments_from(log: Log, stream: str, from_seq: int) -> "Iterator[Segment | None]":
    """Those that may hold this sequence number or a later one, in order.

    None comes between the short steps of the search.
    """
    tail, shelves = log.tails.get(stream), log.shelves[stream]
    if not (tail and tail.seq <= from_seq):
        for shelf in shelves[max(0, sum(seq <= from_seq for seq in shelves) - 1) :]:
            found = []
            for segment in in_folder(shelf_path(log, stream, shelf)):
                found.append(segment)
                yield None
            earlier = sum(segment.seq <= from_seq for segment in found)
            yield from oldest_first(found)[max(0, earlier - 1) :]
    if tail and tail.size:
        yield tail
