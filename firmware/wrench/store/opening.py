"""Finding where the log left off. As a rule this reads two entries, however full the log is."""

import os

from machine import PWRON_RESET, RTC, reset_cause

from boltcore.compat import const
from boltcore.formats.logformat import FILE_VERSION, LOG_VERSION, RECORDS, TRACES, Segment, unframe
from boltcore.formats.logreader import MIN_ENTRY_BYTES, last_entry
from boltcore.formats.packing import unpack
from wrench.store.carryover import carry_over
from wrench.store.clock import Clock
from wrench.store.files import DATA_DIR, Damaged, load
from wrench.store.log import Log
from wrench.store.reading import intact_in
from wrench.store.segments import SHELVES_DIR, in_folder, make_folder, path_of, segments_from
from wrench.store.upkeep import unsynced_in, upkeep

_PREFIX = "log%d-" % LOG_VERSION
_FIRST_PREFIX = "log1-"
_NOTE_LENGTH = const(5)
_PAST_ALL_SEQS = const(0x3FFFFFFF)


def _new_id() -> int:
    # Random, so that a wrench that was erased never collides with its old records.
    return int.from_bytes(os.urandom(6), "little")


def _use(log: Log, log_id: int) -> None:
    log.log_id = log_id
    log.log_dir = "%s%s%d/" % (DATA_DIR, _PREFIX, log_id)


def renew_log(log: Log) -> None:
    """Give the log a new identity, under which no PC has any of it."""
    log_id = _new_id()
    os.rename(log.log_dir[:-1], DATA_DIR + _PREFIX + str(log_id))
    _use(log, log_id)
    log.synced_seq = 0
    upkeep(log, count=True, synced_only=True)


def _read_note() -> "list[int]":
    try:
        note: list[int] = unpack(load("synced") or b"")
        return note
    except (Damaged, ValueError):
        return [0]


def _find_files(log: Log, noted_id: int) -> None:
    try:
        names = os.listdir(DATA_DIR[:-1])
    except OSError:
        os.mkdir(DATA_DIR[:-1])
        names = []
    first, ours = (
        [int(name[len(prefix) :]) for name in names if name.startswith(prefix)]
        for prefix in (_FIRST_PREFIX, _PREFIX)
    )
    # There are several only if older firmware has run in between.
    _use(log, (first + [noted_id] * (noted_id in ours) + ours + [_new_id()])[0])
    make_folder(log.log_dir[:-1])
    for tail in in_folder(log.log_dir):
        log.tails[tail.stream] = tail
    try:
        names = os.listdir(log.log_dir + SHELVES_DIR)
    except OSError:
        names = []
    for stream in (RECORDS, TRACES):
        log.shelves[stream] = sorted(int(name[1:]) for name in names if name[0] == stream)
    if first:
        carry_over(log, DATA_DIR + _FIRST_PREFIX + str(log.log_id))


def _find_end(log: Log, segment: Segment) -> "tuple[int, int, int]":
    """Its last readable sequence and boot numbers, and how many more it may have held."""
    seq, boot = segment.seq - 1, segment.boot
    if not segment.size:
        return seq, boot, 0
    try:
        with open(path_of(log, segment), "rb") as file:
            last = last_entry(file, segment)
        if last:
            return last.seq, last.boot, 0
    except OSError:
        pass
    for entry in intact_in(log, segment):
        seq, boot = entry.seq, entry.boot
    log.sealed += segment.stream
    return seq, boot, 0 if segment.packed else segment.size // MIN_ENTRY_BYTES + 1


def _count_missing(log: Log) -> int:
    missing = log.next_seq - 1 - log.synced_seq
    for stream in (RECORDS, TRACES):
        for segment in segments_from(log, stream, log.synced_seq + 1):
            missing -= unsynced_in(log, segment) if segment else 0
    return missing


def open_log(log: Log) -> None:
    note = _read_note()
    _find_files(log, note[0])
    if note[0] != log.log_id:
        note = [log.log_id, 0]
    log.synced_seq = note[1]
    last_seq = last_boot = unknown = 0
    for stream in (RECORDS, TRACES):
        newest = log.tails.get(stream)
        if not newest:  # a power cut came just after it was shelved
            log.sealed += stream
            for segment in segments_from(log, stream, _PAST_ALL_SEQS):
                newest = segment or newest
        if newest:
            seq, boot, more = _find_end(log, newest)
            last_seq, last_boot, unknown = max(last_seq, seq), max(last_boot, boot), unknown + more
    # A PC may hold what a damaged end said. Step past any number that it had.
    log.next_seq = max(last_seq + unknown, log.synced_seq) + 1
    log.clock.boot = last_boot + unknown + 1
    _resume_clock(log.clock, last_boot)
    log.clock.keep()
    if len(note) < _NOTE_LENGTH:
        log.missing = _count_missing(log)
    else:
        log.missing, log.space, log.spare_blocks = note[2:_NOTE_LENGTH]
        log.missing += log.next_seq - 1 - max(last_seq, log.synced_seq)
    if log.sealed or len(note) < _NOTE_LENGTH:
        upkeep(log, count=True, synced_only=True)  # switching on must lose nothing


def _resume_clock(clock: Clock, last_boot: int) -> None:
    # A brown-out or the reset pin restarts the clock, but may leave its memory as it was.
    if reset_cause() == PWRON_RESET:
        return
    try:
        version, boot, boot_rtc_s, offset_s = unpack(unframe(RTC().memory()))
    except ValueError:
        return
    if version == FILE_VERSION and boot >= last_boot and boot_rtc_s <= clock.boot_rtc_s:
        clock.boot, clock.boot_rtc_s, clock.offset_s = boot, boot_rtc_s, offset_s
