"""Everything that the wrench keeps: the log, and small named files. Use it at rest only.

littlefs commits a file when it is closed, and a power cut restores the last commit. So each
change here is one open, one write and one close.
"""

import gc
import os
import time

from machine import RTC

from boltcore.compat import const
from boltcore.formats.logformat import (
    FILE_VERSION,
    RECORD_SEGMENT_BYTES,
    RECORDS,
    TRACE_SEGMENT_BYTES,
    TRACES,
    frame,
    unframe,
)
from boltcore.formats.packing import pack
from boltcore.formats.records import KIND_SESSION, KIND_TRACE, ClockSet
from wrench.modules import unload

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterator
    from typing import IO, Any

    from boltcore.formats.logformat import Segment
    from boltcore.formats.records import Entry

OK = const(0)
LOW = const(1)
FULL = const(2)

DATA_DIR = "/data/"

_ENOENT = const(2)
_ENOSPC = const(28)
_MAX_OVERHEAD_BYTES = const(22)


class StoreFull(Exception):
    """Only unsynced records are left to make room."""


class Damaged(Exception):
    """A file fails its checksum. The argument is its name."""


def write_file(path: str, mode: str, write: "Callable[[IO[bytes]], object]") -> None:
    """A power cut or a lack of space leaves the file as it was.

    Any other exception closes it, and so commits it half written. For a file that counts, `write`
    must therefore neither allocate nor jump, since a jump is where Ctrl-C arrives.
    """
    # littlefs may overlook blocks freed since its last scan. Failing makes it scan again.
    for _ in range(2):
        try:
            with open(path, mode) as file:
                write(file)
            return
        except OSError as error:
            if error.errno != _ENOSPC:
                raise
        gc.collect()  # a file that an abandoned generator left open still holds its blocks
    raise StoreFull


def load(name: str) -> "bytes | None":
    """A small file's content, or None if there is none. Raises Damaged."""
    try:
        with open(DATA_DIR + name, "rb") as file:
            data = file.read()
        if not data:
            return None  # a power cut can leave a new file empty
        body = unframe(data)
        if body[0] == FILE_VERSION:
            return bytes(body[1:])
    except OSError as error:
        if error.errno == _ENOENT:
            return None
    except ValueError:
        pass
    raise Damaged(name)


class Store:
    def __init__(self) -> None:
        self.log_id = 0
        self.log_dir = ""
        self.next_seq = 1
        self.synced_seq = 0
        self.boot = 1
        self.space = OK
        self.crowded = False  # time to pack the oldest records
        self.packing: Generator[None, None, None] | None = None
        self.spare_blocks = 0  # known to be free, beyond the reserve
        self.damaged: list[str] = []  # "log", "jobs", "bonds": for the mechanic to hear of
        self.tails: dict[str, Segment] = {}  # by stream, the segment that takes the next entry
        self.boot_rtc_s = int(time.time())
        self.clock_offset_s = 0  # Unix time less uptime; 0 while unknown
        from wrench.store.opening import open_log

        open_log(self)
        self._keep_clock()
        self.release()

    @property
    def unsynced(self) -> int:
        """How many entries no PC has acknowledged."""
        return self.next_seq - 1 - self.synced_seq

    def append(self, *records: "Any") -> int:
        """Log these records, all or none, and return the last one's sequence number.

        Traces have their own files and go first, so a power cut may keep only some of those.
        """
        self.tidy(False)
        if self.space and records[0].KIND == KIND_SESSION:
            # So near the end, each job needs a fresh count.
            from wrench.store.rotation import Survey

            Survey(self).judge()
            self.release()
        for stream in (TRACES, RECORDS):
            batch = [
                (record.KIND, pack(record))
                for record in records
                if (record.KIND == KIND_TRACE) == (stream == TRACES)
            ]
            if batch:
                self._append_to(stream, batch)
        return self.next_seq - 1

    def _append_to(self, stream: str, batch: "list[tuple[int, bytes]]") -> None:
        tail = self.tails.get(stream)
        size = sum(len(payload) + _MAX_OVERHEAD_BYTES for _, payload in batch)
        limit = TRACE_SEGMENT_BYTES if stream == TRACES else RECORD_SEGMENT_BYTES
        if tail is None or tail.size + size > limit:
            if stream == TRACES and len(batch) > 1:
                for piece in batch:  # one by one, they fill the segment to its end
                    self._append_to(stream, [piece])
                return
            from wrench.store.rotation import start_segment

            start_segment(self, stream)
            tail = self.tails[stream]
            self.release()
        data = bytearray()
        uptime_s = self.uptime_s()
        for index, (kind, payload) in enumerate(batch):
            data.extend(tail.encode(self.next_seq + index, self.boot, uptime_s, kind, payload))
        # If the write fails, the next one starts a new segment, and so looks for room first.
        self.tails.pop(stream, None)
        write_file(self.log_dir + tail.name(), "ab", lambda file: file.write(data))
        self.tails[stream] = tail
        tail.size += len(data)
        self.next_seq += len(batch)

    def tidy(self, idle: bool) -> bool:
        """While idle, do a short step of packing a crowded log. Returns whether more follow."""
        if not (self.packing or (idle and self.crowded)):
            return False
        from wrench.store.archive import step

        return step(self, idle)

    def entries(self, from_seq: int = 1, traces: bool = False) -> "Iterator[Entry]":
        """The intact entries from this sequence number on: the traces, or all the others."""
        from wrench.store.segments import entries

        yield from entries(self, TRACES if traces else RECORDS, from_seq)
        self.release()

    def discard_unsynced(self) -> None:
        """Give up the oldest records, to make room. Only the mechanic may decide that."""
        from wrench.store.rotation import discard_unsynced

        self.tidy(False)
        discard_unsynced(self)
        self.release()

    def load(self, name: str) -> "bytes | None":
        return load(name)

    def save(self, name: str, data: bytes) -> None:
        framed = frame(bytes((FILE_VERSION,)) + data)
        write_file(DATA_DIR + name, "wb", lambda file: file.write(framed))

    def delete(self, name: str) -> None:
        try:
            os.remove(DATA_DIR + name)
        except OSError as error:
            if error.errno != _ENOENT:
                raise

    def note_damage(self, name: str) -> None:
        if name not in self.damaged:
            self.damaged.append(name)

    def uptime_s(self) -> int:
        """Seconds since power-on, sleep included."""
        return max(0, int(time.time()) - self.boot_rtc_s)

    def unix_s(self) -> int:
        """The time, or 0 if no PC has set it since power-on."""
        return self.clock_offset_s and self.clock_offset_s + self.uptime_s()

    def set_clock(self, unix_s: int) -> None:
        offset_s = unix_s - self.uptime_s()
        self.append(ClockSet(unix_s))
        self.clock_offset_s = offset_s
        self._keep_clock()

    def _keep_clock(self) -> None:
        # Like the RTC itself, its memory outlasts sleep and resets but not a power-off.
        RTC().memory(frame(pack([FILE_VERSION, self.boot, self.boot_rtc_s, self.clock_offset_s])))

    def release(self) -> None:
        """Drop the code that only opening, reading and making room need."""
        unload(
            "wrench.store.opening",
            "wrench.store.rotation",
            "wrench.store.segments",
            "wrench.store.archive",
            "boltcore.formats.logarchive",
            "boltcore.formats.logreader",
        )
