"""What the rest of the firmware uses to keep things. Use it at rest only."""

from boltcore.compat import const
from boltcore.formats.logformat import RECORDS, SEGMENT_BYTES, TRACES
from boltcore.formats.packing import pack
from boltcore.formats.records import EVENT_DISCARDED, KIND_SESSION, KIND_TRACE, ClockSet, Event
from wrench.store import files
from wrench.store.files import StoreFull, write_file
from wrench.store.log import Log
from wrench.store.opening import open_log
from wrench.store.reading import entries
from wrench.store.upkeep import discard_oldest, upkeep

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence
    from typing import Any

    from boltcore.formats.records import Entry, Trace

_SESSION_BYTES = const(160_000)  # 64 bolts and their traces


class Store(Log):
    def __init__(self) -> None:
        super().__init__()
        self.jobs_changed = 0  # counts the changes of the saved jobs
        self.clock_unlogged = False
        open_log(self)

    def append(self, *records: "Any") -> int:
        """Log these records, all or none, and return the last one's sequence number.

        A Session takes longest: it makes room for its whole job, so that no step has to.
        """
        if self._upkeep_is_due(bool(records) and records[0].KIND == KIND_SESSION):
            upkeep(self)
        batch: list[Any] = [ClockSet(self.unix_s())] if self.clock_unlogged else []
        for record in records:
            if record.KIND == KIND_TRACE:
                self.append_trace(record)
            else:
                batch.append(record)
        if batch:
            try:
                self._write(RECORDS, batch)
            except StoreFull:
                upkeep(self)
                self._write(RECORDS, batch)
            self.clock_unlogged = False
        if self.note_unsaved:
            self.save_note()
        return self.next_seq - 1

    def append_trace(self, trace: "Trace") -> None:
        """One small write and nothing else. A log that is short of space keeps no trace."""
        if not self.space:
            try:
                self._write(TRACES, (trace,))
            except (StoreFull, OSError):
                self.upkeep_at_bytes = 0

    def log_event(self, event: Event) -> None:
        """A full log must not turn a note into a failure."""
        try:
            self.append(event)
        except (StoreFull, OSError):
            pass

    def catch_up(self) -> None:
        """Write what a PC has said while a pull could start. The next `append` does so too."""
        try:
            if self.clock_unlogged or self.note_unsaved:
                self.append()
        except (StoreFull, OSError):
            pass

    def _upkeep_is_due(self, session_starts: bool) -> bool:
        ahead_bytes = self.upkeep_at_bytes - self.tail_bytes()
        if session_starts:
            largest_bytes = max([0] + [tail.size for tail in self.tails.values()])
            if ahead_bytes < _SESSION_BYTES or largest_bytes >= SEGMENT_BYTES:
                return True
        return ahead_bytes <= 0 or bool(self.sealed)

    def _write(self, stream: str, records: "Sequence[Any]") -> None:
        if stream in self.sealed:
            raise StoreFull  # there was no room for another tail
        tail, clock = self.tails[stream], self.clock
        data = bytearray()
        for seq, record in enumerate(records, self.next_seq):
            data.extend(tail.encode(seq, clock.boot, clock.uptime_s(), record.KIND, pack(record)))
        try:
            write_file(self.log_dir + tail.name(), "ab", lambda file: file.write(data))
        except OSError:
            self.sealed += stream
            raise
        tail.size += len(data)
        self.next_seq += len(records)

    def entries(self, from_seq: int = 1, traces: bool = False) -> "Iterator[Entry]":
        """The intact entries from this sequence number on: the traces, or all the others."""
        return entries(self, TRACES if traces else RECORDS, from_seq)

    def discard_unsynced(self) -> None:
        """Give up the oldest records, to make room. Only the mechanic may decide that."""
        count = discard_oldest(self)
        if count:
            self.append(Event(EVENT_DISCARDED, count))

    def load(self, name: str) -> "bytes | None":
        return files.load(name)

    def save(self, name: str, data: bytes) -> None:
        files.save(name, data)

    def delete(self, name: str) -> None:
        files.delete(name)

    def unix_s(self) -> int:
        """The time, or 0 if no PC has set it since power-on."""
        return self.clock.offset_s and self.clock.offset_s + self.clock.uptime_s()

    def set_clock(self, unix_s: int) -> None:
        """The next `append` logs it."""
        self.clock.offset_s = unix_s - self.clock.uptime_s()
        self.clock.keep()
        self.clock_unlogged = True
