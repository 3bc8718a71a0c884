"""Starting new segments, and deciding what gives way when space runs short."""

import os

from boltcore.compat import const
from boltcore.logformat import RECORDS, TRACES, Segment
from boltcore.packing import unpack
from boltcore.records import EVENT_DISCARDED, Event
from wrench.store import DATA_DIR, FULL, LOW, OK, StoreFull
from wrench.store.segments import list_segments, read

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.store import Store

KEPT_TRACES = const(200)

_BLOCK_BYTES = const(4096)
# For both open segments to fill, a second copy of the jobs, small files and littlefs itself.
_RESERVE_BLOCKS = const(26)
_FULL_BLOCKS = const(8)  # above the reserve: enough to finish the largest job
_LOW_BLOCKS = const(32)


def _free_blocks() -> int:
    return os.statvfs(DATA_DIR)[3] - _RESERVE_BLOCKS


def _blocks(segment: Segment) -> int:
    return (segment.size + _BLOCK_BYTES - 1) // _BLOCK_BYTES


def _expendable(
    store: "Store", records: "list[Segment]", traces: "list[Segment]"
) -> "list[Segment]":
    """The segments that may go without asking, in the order in which they do."""
    synced_old, unsynced_old, synced_recent = [], [], []
    for segment, after in zip(traces, traces[1:]):
        synced = after.seq - 1 <= store.synced_seq
        if traces[-1].bolts_before - after.bolts_before < KEPT_TRACES:
            if synced:
                synced_recent.append(segment)
        elif synced:
            synced_old.append(segment)
        else:
            unsynced_old.append(segment)
    # The last two stay: the running job may have begun in the one before the last.
    for segment, after in zip(records, records[1:-1]):
        if after.seq - 1 <= store.synced_seq:
            synced_old.append(segment)
    return synced_old + unsynced_old + synced_recent


def update_space(
    store: "Store", records: "list[Segment] | None" = None, traces: "list[Segment] | None" = None
) -> None:
    expendable = _expendable(
        store, records or list_segments(store, RECORDS), traces or list_segments(store, TRACES)
    )
    blocks = _free_blocks() + sum(_blocks(segment) for segment in expendable)
    store.space = FULL if blocks < _FULL_BLOCKS else LOW if blocks < _LOW_BLOCKS else OK


def make_room(store: "Store", size_bytes: int = 0) -> None:
    """Free this much beyond the reserve, at the cost of no unsynced record. Raises StoreFull."""
    records, traces = list_segments(store, RECORDS), list_segments(store, TRACES)
    missing = size_bytes // _BLOCK_BYTES - _free_blocks()
    for segment in _expendable(store, records, traces):
        if missing <= 0:
            break
        os.remove(store.log_dir + segment.name())
        missing -= _blocks(segment)
    update_space(store)
    if missing > 0:
        raise StoreFull


def _bolts_in(store: "Store", segment: Segment) -> int:
    count = 0
    previous = None
    for entry in read(store, segment):
        if not isinstance(entry, int):
            session, bolt, piece = unpack(entry.payload)[:3]
            if piece == 0 and (session, bolt) != previous:
                count += 1
            previous = session, bolt
    return count


def next_segment(store: "Store", stream: str) -> Segment:
    """Make room for a new segment and name it. Its file appears with its first entry."""
    make_room(store)
    earlier = list_segments(store, stream)
    bolts_before = 0
    if earlier:
        last = earlier[-1]
        if not last.size:
            return last
        if stream == TRACES:
            bolts_before = last.bolts_before + _bolts_in(store, last)
    return Segment(stream, store.next_seq, store.boot, bolts_before)


def discard_unsynced(store: "Store") -> None:
    count = 0
    update_space(store)
    for segment in list_segments(store, RECORDS)[:-2]:
        if store.space != FULL:
            break
        for entry in read(store, segment):
            if not isinstance(entry, int) and entry.seq > store.synced_seq:
                count += 1
        os.remove(store.log_dir + segment.name())
        update_space(store)
    if count:
        store.append(Event(EVENT_DISCARDED, count))
