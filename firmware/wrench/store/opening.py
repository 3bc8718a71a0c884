"""Finding where the log left off. This reads two entries, however full the log is."""

import os

from machine import RTC

from boltcore.logformat import LOG_VERSION, RECORDS, TRACES, unframe
from boltcore.logreader import MIN_ENTRY_BYTES, last_entry
from boltcore.packing import unpack
from wrench.store import DATA_DIR, Damaged
from wrench.store.rotation import update_space
from wrench.store.segments import list_segments, read

TYPE_CHECKING = False
if TYPE_CHECKING:
    from boltcore.logformat import Segment
    from wrench.store import Store

_PREFIX = "log%d-" % LOG_VERSION


def _new_name() -> str:
    # A random name, so that a wrench that was reset never collides with its old records.
    return _PREFIX + str(int.from_bytes(os.urandom(6), "little"))


def _use(store: "Store", name: str) -> None:
    store.log_id = int(name[len(_PREFIX) :])
    store.log_dir = DATA_DIR + name + "/"


def renew_log(store: "Store") -> None:
    """Give the log a new identity, under which no PC has any of it."""
    name = _new_name()
    os.rename(store.log_dir[:-1], DATA_DIR + name)
    _use(store, name)
    store.synced_seq = 0


def _find_end(store: "Store", tail: "Segment") -> "tuple[int, int]":
    """The highest sequence and boot numbers that this segment can have used."""
    seq, boot = tail.seq - 1, tail.boot
    try:
        with open(store.log_dir + tail.name(), "rb") as file:
            last = last_entry(file, tail)
    except OSError:
        last = None
    if last or not tail.size:
        store.tails[tail.stream] = tail
        return (last.seq, last.boot) if last else (seq, boot)
    # The end is damaged, and a PC may hold what it said. Step well past any number it had.
    for entry in read(store, tail):
        if not isinstance(entry, int):
            seq, boot = entry.seq, entry.boot
    return seq, boot


def open_log(store: "Store") -> None:
    if DATA_DIR[1:-1] not in os.listdir("/"):
        os.mkdir(DATA_DIR[:-1])
    names = [name for name in os.listdir(DATA_DIR) if name.startswith(_PREFIX)]
    if not names:
        names.append(_new_name())
        os.mkdir(DATA_DIR + names[0])
    _use(store, names[0])

    last_seq = last_boot = unknown = 0
    streams = [list_segments(store, stream) for stream in (RECORDS, TRACES)]
    for segments in streams:
        if segments:
            seq, boot = _find_end(store, segments[-1])
            last_seq, last_boot = max(last_seq, seq), max(last_boot, boot)
            if segments[-1].stream not in store.tails:
                unknown += segments[-1].size // MIN_ENTRY_BYTES + 1
    try:
        log_id, seq = unpack(store.load("synced") or b"")
        if log_id == store.log_id:
            store.synced_seq = seq
    except (Damaged, ValueError):
        pass  # then everything counts as unsynced, which is safe
    store.next_seq = max(last_seq + unknown, store.synced_seq) + 1
    store.boot = last_boot + unknown + 1
    _resume_clock(store, last_boot)
    update_space(store, *streams)


def _resume_clock(store: "Store", last_boot: int) -> None:
    try:
        boot, boot_rtc_s, clock_offset_s = unpack(unframe(RTC().memory()))
    except ValueError:
        return
    if boot >= last_boot and boot_rtc_s <= store.boot_rtc_s:
        store.boot = boot
        store.boot_rtc_s = boot_rtc_s
        store.clock_offset_s = clock_offset_s
