"""Finding where the log left off. This reads two entries, however full the log is."""

import os

from machine import PWRON_RESET, RTC, reset_cause

from boltcore.formats.logformat import FILE_VERSION, LOG_VERSION, unframe
from boltcore.formats.logreader import MIN_ENTRY_BYTES, last_entry, parse_name
from boltcore.formats.packing import unpack
from wrench.store import DATA_DIR, Damaged

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from boltcore.formats.logformat import Segment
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
    from wrench.store.rotation import Survey

    name = _new_name()
    os.rename(store.log_dir[:-1], DATA_DIR + name)
    _use(store, name)
    store.synced_seq = 0
    Survey(store).judge()


def _note_of(store: "Store", name: str) -> "Any":
    """A small file that starts with the log's identity. The log can do without each."""
    try:
        note = unpack(store.load(name) or b"")
        return note[1:] if note[0] == store.log_id else None
    except (Damaged, ValueError):
        return None


def _noted_tails(store: "Store") -> "list[Segment] | None":
    note = _note_of(store, "tails")
    if not note:
        return None
    names, store.space, store.crowded, store.spare_blocks = note[:4]
    tails = []
    for name in names:
        tail = parse_name(name)
        if not tail:
            return _listed_tails(store)
        try:
            tail.size = os.stat(store.log_dir + name)[6]
        except OSError:
            pass  # named, but not yet written
        tails.append(tail)
    return tails


def _listed_tails(store: "Store") -> "list[Segment]":
    from wrench.store.segments import list_log

    return [segments[-1] for segments in list_log(store) if segments]


def _find_end(store: "Store", tail: "Segment") -> "tuple[int, int]":
    """The last sequence and boot numbers that can be read in this segment."""
    seq, boot = tail.seq - 1, tail.boot
    try:
        with open(store.log_dir + tail.name(), "rb") as file:
            last = last_entry(file, tail)
    except OSError:
        last = None
    if last or not tail.size:
        store.tails[tail.stream] = tail
        return (last.seq, last.boot) if last else (seq, boot)
    from wrench.store.segments import read

    for entry in read(store, tail):
        if not isinstance(entry, int):
            seq, boot = entry.seq, entry.boot
    return seq, boot


def open_log(store: "Store") -> None:
    try:
        names = [name for name in os.listdir(DATA_DIR[:-1]) if name.startswith(_PREFIX)]
    except OSError:
        os.mkdir(DATA_DIR[:-1])
        names = []
    _use(store, names[0] if names else _new_name())
    if not names:
        os.mkdir(store.log_dir[:-1])
        return

    noted = _noted_tails(store)
    tails = _listed_tails(store) if noted is None else noted
    last_seq = last_boot = unknown = 0
    for tail in tails:
        seq, boot = _find_end(store, tail)
        last_seq, last_boot = max(last_seq, seq), max(last_boot, boot)
        if tail.stream not in store.tails:
            # Its end is damaged, and a PC may hold what it said. Step past any number it had.
            unknown += tail.size // MIN_ENTRY_BYTES + 1
    store.synced_seq = (_note_of(store, "synced") or [0])[0]
    store.next_seq = max(last_seq + unknown, store.synced_seq) + 1
    store.boot = last_boot + unknown + 1
    _resume_clock(store, last_boot)
    if noted is None and tails:
        from wrench.store.rotation import Survey

        Survey(store).judge()


def _resume_clock(store: "Store", last_boot: int) -> None:
    # A brown-out or the reset pin restarts the clock, but may leave its memory as it was.
    if reset_cause() == PWRON_RESET:
        return
    try:
        version, boot, boot_rtc_s, clock_offset_s = unpack(unframe(RTC().memory()))
    except ValueError:
        return
    if version == FILE_VERSION and boot >= last_boot and boot_rtc_s <= store.boot_rtc_s:
        store.boot = boot
        store.boot_rtc_s = boot_rtc_s
        store.clock_offset_s = clock_offset_s
