"""Starting new segments, and deciding what gives way when space runs short.

Listing the log and counting the free blocks each take littlefs a large part of a second when it
is full. So one survey frees room for several segments, and "tails" remembers what it found.
"""

import os

from boltcore.compat import const
from boltcore.formats.logformat import RECORDS, TRACES, Segment
from boltcore.formats.packing import pack, unpack
from boltcore.formats.records import EVENT_DISCARDED, Event
from wrench.modules import APP_DIR
from wrench.store import DATA_DIR, FULL, LOW, OK, StoreFull
from wrench.store.segments import list_log, read

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.store import Store

KEPT_TRACES = const(200)
BLOCK_BYTES = const(4096)

_FOLDER = const(0x4000)
_DATA_FOLDERS = const(2)
_TRACE_BLOCKS = const(4)
# For the open trace segment, and for the copies that littlefs makes as it writes.
_RESERVE_BLOCKS = const(8)
# These count from the reserve. FULL leaves enough to finish the largest job.
_FULL_BLOCKS = const(4)
_LOW_BLOCKS = const(24)
_CROWDED_BLOCKS = const(40)
_AHEAD_BLOCKS = const(24)
_RECENT_BLOCKS = const(4)


def _blocks(segment: Segment) -> int:
    return (segment.size + BLOCK_BYTES - 1) // BLOCK_BYTES


def _folders_in(path: str) -> int:
    names = [item[0] for item in os.ilistdir(path) if item[1] == _FOLDER]
    return 1 + sum(_folders_in(path + "/" + name) for name in names)


def miscounted_blocks() -> int:
    """`os.statvfs` counts each folder's two blocks twice."""
    return 2 * (_folders_in(APP_DIR) + _DATA_FOLDERS)


def _free_blocks() -> int:
    _, _, total, free = os.statvfs(DATA_DIR)[:4]
    if free > total:  # a count below zero has wrapped round
        free = (free & 0xFFFF) - 0x10000
    return free + miscounted_blocks()


class Survey:
    def __init__(self, store: "Store") -> None:
        self._store = store
        self.records, self.traces = list_log(store)
        self._open_blocks = _blocks(self.traces[-1]) if self.traces else 0
        self._free_blocks = _free_blocks() + self._open_blocks - _RESERVE_BLOCKS

    def open_traces(self, segment: Segment) -> None:
        self._free_blocks -= self._open_blocks
        self.traces.append(segment)

    def next_to_pack(self) -> "Segment | None":
        """Resuming a job reads its latest entries, which is slow if they are packed."""
        for segment in self.records[:-1]:
            recent = segment is self.records[-2] and _blocks(self.records[-1]) < _RECENT_BLOCKS
            if not (segment.packed or recent):
                return segment
        return None

    def _expendable(self) -> "tuple[list[Segment], list[Segment]]":
        """What may go without asking, in order: freely, and only in need."""
        synced_seq, traces = self._store.synced_seq, self.traces
        synced_old, unsynced_old, synced_recent = [], [], []
        for segment, after in zip(traces, traces[1:]):
            synced = after.seq - 1 <= synced_seq
            if traces[-1].bolts_before - after.bolts_before < KEPT_TRACES:
                if synced:
                    synced_recent.append(segment)
            elif synced:
                synced_old.append(segment)
            else:
                unsynced_old.append(segment)
        # The last two stay: the running job may have begun in the one before the last.
        for segment, after in zip(self.records, self.records[1:-1]):
            if after.seq - 1 <= synced_seq:
                synced_old.append(segment)
        return synced_old + unsynced_old, synced_recent

    def remove(self, segment: Segment) -> None:
        os.remove(self._store.log_dir + segment.name())
        (self.traces if segment.stream == TRACES else self.records).remove(segment)
        self._free_blocks += _blocks(segment)

    def make_room(self, blocks: int = 0) -> None:
        """Free this much beyond the reserve, at the cost of no unsynced record."""
        freely, in_need = self._expendable()
        for segments, wanted in ((freely, max(blocks, _AHEAD_BLOCKS)), (in_need, blocks)):
            for segment in segments:
                if self._free_blocks < wanted:
                    self.remove(segment)
        self.judge()
        if self._free_blocks < blocks:
            raise StoreFull

    def judge(self) -> None:
        store = self._store
        freely, in_need = self._expendable()
        blocks = self._free_blocks + sum(_blocks(segment) for segment in freely + in_need)
        store.space = FULL if blocks < _FULL_BLOCKS else LOW if blocks < _LOW_BLOCKS else OK
        store.crowded = blocks < _CROWDED_BLOCKS and self.next_to_pack() is not None
        store.spare_blocks = min(self._free_blocks, _AHEAD_BLOCKS)
        save_tails(store)

    def note_packed(self, segment: Segment, size: int) -> None:
        self._free_blocks += _blocks(segment)
        segment.packed, segment.size = True, size
        self._free_blocks -= _blocks(segment)


def save_tails(store: "Store") -> None:
    tails = store.tails
    names = [tails[stream].name() if stream in tails else "" for stream in (RECORDS, TRACES)]
    state = [store.log_id, names, store.space, store.crowded, store.spare_blocks]
    store.save("tails", pack(state))


def make_room(store: "Store", size_bytes: int) -> None:
    """For a second copy of the firmware, or of many jobs. Raises StoreFull."""
    Survey(store).make_room((size_bytes + BLOCK_BYTES - 1) // BLOCK_BYTES)
    store.spare_blocks = 0
    save_tails(store)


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


def start_segment(store: "Store", stream: str) -> None:
    """Make room for a new tail and name it. Its file appears with its first entry."""
    last, survey = store.tails.get(stream), None
    if stream == RECORDS or not last or store.spare_blocks < _TRACE_BLOCKS:
        survey = Survey(store)
        earlier = survey.traces if stream == TRACES else survey.records
        last = earlier[-1] if earlier else None
    if not last or last.size:
        bolts = last.bolts_before + _bolts_in(store, last) if last and stream == TRACES else 0
        last = Segment(stream, store.next_seq, store.boot, bolts)
        if survey and stream == TRACES:
            survey.open_traces(last)
    if survey:
        survey.make_room()
    store.spare_blocks -= _TRACE_BLOCKS
    # Until "tails" names the new segment, nothing may be written to it.
    store.tails[stream] = last
    try:
        save_tails(store)
    except Exception:
        del store.tails[stream]
        raise


def discard_unsynced(store: "Store") -> None:
    survey = Survey(store)
    survey.judge()
    count = 0
    while store.space == FULL and len(survey.records) > 2:
        # By the numbers, as `unsynced` counts: unpacking the file would outlast the watchdog.
        oldest, after = survey.records[:2]
        count += max(0, after.seq - max(oldest.seq, store.synced_seq + 1))
        survey.remove(oldest)
        survey.judge()
    if count:
        store.append(Event(EVENT_DISCARDED, count))
