"""Shelving full segments, and deciding what gives way when space runs short.

littlefs walks all files to find free blocks, in the midst of any write. So the log keeps to a
fixed number of shelves, however large the flash is.
"""

import os

from boltcore.compat import const
from boltcore.formats.logformat import RECORDS, SEGMENT_BYTES, TRACES, Segment
from boltcore.formats.logreader import count_after
from wrench.store.files import DATA_DIR, ENOSPC, StoreFull, write_file
from wrench.store.log import FULL, LOW, OK, Log, blocks_of
from wrench.store.segments import (
    SHELVES_DIR,
    in_folder,
    make_folder,
    oldest_first,
    path_of,
    shelf_path,
)

_SEGMENTS_A_SHELF = const(12)
_FULL_BLOCKS = const(8)  # enough to finish the largest job without its traces
_LOW_BLOCKS = const(32)
_WANTED_BLOCKS = const(56)  # the largest job with its traces
_FULL_SHELVES = const(6)  # of unsynced records; one less is LOW
_FOLDER_BLOCKS = const(4)  # a pair, and `os.statvfs` counts it twice
_SURPLUS_AT_A_TIME = const(4)
_DISCARDS_AT_A_TIME = const(6)  # counting the entries of more could outlast the watchdog
# What gives way, in order: the stream, whether it must be synced, and its most shelves.
_EXPENDABLE = ((TRACES, True, 2), (RECORDS, True, 2), (TRACES, False, 3))


def count_blocks(log: Log) -> None:
    """This walks all files too. What it counts twice leaves littlefs the room for its copies."""
    _, _, total, free = os.statvfs(DATA_DIR)[:4]
    if free > total:  # below zero, it wraps round
        free = (free & 0xFFFF) - 0x10000
    log.spare_blocks += free - log.free_blocks()
    log.note_unsaved = True


def _note_move(log: Log, freed_blocks: int) -> None:
    log.moves += 1
    log.spare_blocks += freed_blocks
    log.note_unsaved = True


def shelve(log: Log, segment: Segment, path: str) -> None:
    """Move it here from `path`. Segments must come oldest first. Raises StoreFull."""
    stream = segment.stream
    shelves = log.shelves[stream]
    if not shelves or len(os.listdir(shelf_path(log, stream, shelves[-1]))) >= _SEGMENTS_A_SHELF:
        try:
            make_folder(log.log_dir + SHELVES_DIR)
            os.mkdir(shelf_path(log, stream, segment.seq))
            shelves.append(segment.seq)
            log.spare_blocks -= _FOLDER_BLOCKS
        except OSError as error:
            if error.errno != ENOSPC:
                raise
            if not shelves:
                raise StoreFull from None
    os.rename(path, shelf_path(log, stream, shelves[-1]) + "/" + segment.name())
    _note_move(log, -blocks_of(segment))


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


def renew_tails(log: Log) -> None:
    """Shelve those that are full or damaged."""
    log.close_tails()
    for stream in (RECORDS, TRACES):
        try:
            _renew_tail(log, stream)
        except StoreFull:
            pass  # the old one serves until there is room


def unsynced_in(log: Log, segment: Segment) -> int:
    try:
        with open(path_of(log, segment), "rb") as file:
            return count_after(file, segment, log.synced_seq)
    except OSError:
        return 0


def _remove_oldest(log: Log, stream: str, synced_only: bool) -> bool:
    """False if nothing may go."""
    shelves, tail = log.shelves[stream], log.tails.get(stream)
    if not (shelves and tail) or (synced_only and shelves[0] > log.synced_seq + 1):
        return False
    folder = shelf_path(log, stream, shelves[0])
    found = oldest_first(in_folder(folder))
    if not found:
        os.rmdir(folder)
        shelves.pop(0)
        _note_move(log, _FOLDER_BLOCKS)
        return True
    end_seq = ([segment.seq for segment in found[1:]] + shelves[1:] + [tail.seq])[0]
    synced = end_seq - 1 <= log.synced_seq
    # The running job may have begun in the segment before the tail.
    if (synced_only and not synced) or (stream == RECORDS and end_seq == tail.seq):
        return False
    lost = 0 if synced else unsynced_in(log, found[0])
    os.remove(folder + "/" + found[0].name())
    log.missing += lost
    _note_move(log, blocks_of(found[0]))
    return True


def _space(log: Log) -> int:
    blocks = log.free_blocks()
    for shelf in log.shelves[TRACES] if blocks < _LOW_BLOCKS else ():
        blocks += sum(blocks_of(each) for each in in_folder(shelf_path(log, TRACES, shelf)))
    shelves = sum(seq > log.synced_seq for seq in log.shelves[RECORDS])
    if blocks < _FULL_BLOCKS or shelves >= _FULL_SHELVES:
        return FULL
    return LOW if blocks < _LOW_BLOCKS or shelves == _FULL_SHELVES - 1 else OK


def upkeep(
    log: Log, count: bool = False, wanted_blocks: int = _WANTED_BLOCKS, synced_only: bool = False
) -> None:
    """Start new tails where due, and make room at the cost of no unsynced record.

    It goes by its own reckoning of the free blocks, unless told to `count` them.
    """
    renew_tails(log)
    if count or log.free_blocks() <= 0:
        count_blocks(log)
    for stream, synced, most_shelves in _EXPENDABLE:
        surplus = _SURPLUS_AT_A_TIME
        while (
            log.free_blocks() < wanted_blocks
            or (surplus > 0 and len(log.shelves[stream]) > most_shelves)
        ) and _remove_oldest(log, stream, synced or synced_only):
            surplus -= 1
    space = _space(log)
    if log.note_unsaved or space != log.space:
        log.space = space
        try:
            log.save_note()
        except StoreFull:
            pass  # the log can do without it


def discard_oldest(log: Log) -> int:
    """Remove the oldest unsynced records while the log is full. Returns how many."""
    upkeep(log, count=True)
    missing = log.missing
    for _ in range(_DISCARDS_AT_A_TIME):
        if log.space == FULL and _remove_oldest(log, RECORDS, False):
            upkeep(log)
    return log.missing - missing
