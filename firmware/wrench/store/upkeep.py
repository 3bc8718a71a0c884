"""Shelving full segments, and deciding what gives way when space runs short.

littlefs walks all files to find free blocks, in the midst of any write. So the log keeps to a
fixed number of shelves, however large the flash is.
"""

import os

from boltcore.compat import const
from boltcore.formats.logformat import RECORDS, SEGMENT_BYTES, TRACES, Segment
from boltcore.formats.logreader import count_after
from wrench.store.files import DATA_DIR, ENOSPC, StoreFull, write_file
from wrench.store.log import FULL, LOW, OK, Log
from wrench.store.segments import SHELVES_DIR, in_folder, oldest_first, path_of, shelf_path

BLOCK_BYTES = const(4096)

_SEGMENTS_A_SHELF = const(12)
_FULL_BLOCKS = const(8)  # enough to finish the largest job without its traces
_LOW_BLOCKS = const(32)
_WANTED_BLOCKS = const(56)  # the largest job with its traces
_FULL_SHELVES = const(6)  # of unsynced records; one less is LOW
_SURPLUS_AT_A_TIME = const(4)
# What gives way, in order: the stream, whether it must be synced, and its most shelves.
_EXPENDABLE = ((TRACES, True, 2), (RECORDS, True, 2), (TRACES, False, 3))


def _free_blocks() -> int:
    """`os.statvfs` counts each folder twice, which leaves littlefs the room for its copies."""
    _, _, total, free = os.statvfs(DATA_DIR)[:4]
    return free if free <= total else (free & 0xFFFF) - 0x10000  # below zero, it wraps round


def make_folder(path: str) -> None:
    try:
        os.stat(path)
    except OSError:
        os.mkdir(path)


def shelve(log: Log, segment: Segment, path: str) -> None:
    """Move it here from `path`. Segments must come oldest first. Raises StoreFull."""
    stream = segment.stream
    shelves = log.shelves[stream]
    if not shelves or len(os.listdir(shelf_path(log, stream, shelves[-1]))) >= _SEGMENTS_A_SHELF:
        try:
            make_folder(log.log_dir + SHELVES_DIR)
            os.mkdir(shelf_path(log, stream, segment.seq))
            shelves.append(segment.seq)
        except OSError as error:
            if error.errno != ENOSPC:
                raise
            if not shelves:
                raise StoreFull from None
    os.rename(path, shelf_path(log, stream, shelves[-1]) + "/" + segment.name())


def _renew_tail(log: Log, stream: str) -> None:
    tail = log.tails.get(stream)
    if tail and tail.size and (tail.size >= SEGMENT_BYTES or stream in log.sealed):
        shelve(log, tail, log.log_dir + tail.name())
        del log.tails[stream]
    if stream not in log.tails:
        log.sealed += stream
        tail = Segment(stream, log.next_seq, log.clock.boot)
        write_file(log.log_dir + tail.name(), "ab", lambda file: None)
        log.tails[stream] = tail
    log.sealed = log.sealed.replace(stream, "")


def unsynced_in(log: Log, segment: Segment) -> int:
    try:
        with open(path_of(log, segment), "rb") as file:
            return count_after(file, segment, log.synced_seq)
    except OSError:
        return 0


def _remove_oldest(log: Log, stream: str, synced_only: bool) -> int:
    """Returns the blocks that this has freed: 0 if nothing may go."""
    shelves, tail = log.shelves[stream], log.tails.get(stream)
    if not (shelves and tail):
        return 0
    folder = shelf_path(log, stream, shelves[0])
    found = oldest_first(in_folder(folder))
    if not found:
        os.rmdir(folder)
        shelves.pop(0)
        return 2
    end_seq = ([segment.seq for segment in found[1:]] + shelves[1:] + [tail.seq])[0]
    synced = end_seq - 1 <= log.synced_seq
    # The running job may have begun in the segment before the tail.
    if (synced_only and not synced) or (stream == RECORDS and end_seq == tail.seq):
        return 0
    lost = 0 if synced else unsynced_in(log, found[0])
    os.remove(folder + "/" + found[0].name())
    log.missing += lost
    return found[0].size // BLOCK_BYTES + 1


def _judge(log: Log, free_blocks: int) -> None:
    room_blocks = free_blocks
    for shelf in log.shelves[TRACES] if free_blocks < _LOW_BLOCKS else ():
        traces = in_folder(shelf_path(log, TRACES, shelf))
        room_blocks += sum(segment.size for segment in traces) // BLOCK_BYTES
    shelves = sum(seq > log.synced_seq for seq in log.shelves[RECORDS])
    if room_blocks < _FULL_BLOCKS or shelves >= _FULL_SHELVES:
        log.space = FULL
    else:
        log.space = LOW if room_blocks < _LOW_BLOCKS or shelves == _FULL_SHELVES - 1 else OK
    ahead_blocks = max(1, min(free_blocks, _WANTED_BLOCKS) - _FULL_BLOCKS)
    log.upkeep_at_bytes = log.tail_bytes() + ahead_blocks * BLOCK_BYTES
    try:
        log.save_note()
    except StoreFull:
        pass  # the next start works it out anew


def upkeep(log: Log, wanted_blocks: int = _WANTED_BLOCKS, synced_only: bool = False) -> int:
    """Start new tails where due, and make room at the cost of no unsynced record.

    Returns the free blocks.
    """
    log.moves += 1
    for stream in (RECORDS, TRACES):
        try:
            _renew_tail(log, stream)
        except StoreFull:
            pass  # the old one serves until there is room
    free_blocks = _free_blocks()
    for stream, synced, most_shelves in _EXPENDABLE:
        surplus = _SURPLUS_AT_A_TIME
        while free_blocks < wanted_blocks or (
            surplus > 0 and len(log.shelves[stream]) > most_shelves
        ):
            freed_blocks = _remove_oldest(log, stream, synced or synced_only)
            if not freed_blocks:
                break
            free_blocks += freed_blocks
            surplus -= 1
    _judge(log, free_blocks)
    return free_blocks


def discard_oldest(log: Log) -> int:
    """Remove unsynced records until the log is no longer full. Returns how many."""
    free_blocks = upkeep(log)
    missing = log.missing
    while log.space == FULL:
        freed_blocks = _remove_oldest(log, RECORDS, False)
        if not freed_blocks:
            break
        free_blocks += freed_blocks
        _judge(log, free_blocks)
    return log.missing - missing
