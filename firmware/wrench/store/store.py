"""What the rest of the firmware uses to keep things. Use it at rest only."""

from boltcore.compat import const
from boltcore.formats.logformat import RECORDS, TRACES
from boltcore.formats.packing import pack_pieces
from boltcore.formats.records import (
    EVENT_DISCARDED,
    KIND_PULL,
    KIND_SESSION,
    KIND_TRACE,
    ClockSet,
    Event,
)
from wrench.store import files
from wrench.store.files import StoreFull, write_pieces
from wrench.store.log import Log
from wrench.store.opening import open_log
from wrench.store.reading import entries
from wrench.store.upkeep import discard_oldest, upkeep

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence
    from typing import Any

    from boltcore.formats.packing import Pieces
    from boltcore.formats.records import Entry, Trace

_SHORT_BLOCKS = const(4)
_MOST_TAIL_BLOCKS = const(64)
_FIRST_PULL_FIELDS = const(12)


def _payload(record: "Any") -> "Pieces":
    """Pulls fill most of the log, and their later fields are mostly 0, which a reader assumes."""
    values = [getattr(record, name) for name in record.FIELDS]
    while record.KIND == KIND_PULL and len(values) > _FIRST_PULL_FIELDS and not values[-1]:
        values.pop()
    return pack_pieces(values)


class Store(Log):
    def __init__(self) -> None:
        super().__init__()
        self.jobs_changed = 0  # counts the changes of the saved jobs
        self.clock_unlogged = False
        open_log(self)

    def append(self, *records: "Any") -> int:
        """Log these records, all or none, and return the last one's sequence number.

        A Session takes longest: it tidies up, so that no step after it has to.
        """
        kinds = [record.KIND for record in records]
        hurried = RECORDS in self.opened
        if KIND_SESSION in kinds or self.sealed or self._tails_overflow():
            upkeep(self)
        batch: list[Any] = [ClockSet(self.unix_s())] if self.clock_unlogged else []
        for record in records:
            if record.KIND == KIND_TRACE:
                self.append_trace(record)
                self.commit_traces()
            else:
                batch.append(record)
        if batch:
            try:
                self._write(batch)
            except StoreFull:
                upkeep(self, count=True)
                self._write(batch)
            if self.clock_unlogged:
                self.clock.keep()  # not sooner, or a reset would leave it set but never logged
                self.clock_unlogged = False
        try:
            if self.note_unsaved and not hurried:
                self.save_note()
        except (StoreFull, OSError):
            pass  # the records are safe, and the next append tries again
        return self.next_seq - 1

    def append_trace(self, trace: "Trace") -> None:
        """It only gets its number: see `commit_traces`. A log short of space keeps no trace."""
        if not (self.space or TRACES in self.sealed):
            self.unwritten_traces += self._entries(TRACES, (trace,))
            self.unsafe_traces += 1
            self.next_seq += 1

    def log_event(self, event: Event) -> None:
        """A full log must not turn a note into a failure."""
        try:
            self.append(event)
        except (StoreFull, OSError):
            pass

    def catch_up(self) -> None:
        """Write all that was put off, such as what a PC has said while a pull could start."""
        self.close_tails()
        try:
            if self.clock_unlogged or self.note_unsaved:
                self.append()
        except (StoreFull, OSError):
            pass

    def _tails_overflow(self) -> bool:
        """A session may go on for ever, or there may be none."""
        free_blocks = self.free_blocks()
        short = free_blocks < _SHORT_BLOCKS and not self.space
        return short or self.spare_blocks - free_blocks > _MOST_TAIL_BLOCKS

    def _entries(self, stream: str, records: "Sequence[Any]") -> "Pieces":
        tail, clock = self.tails[stream], self.clock
        pieces: Pieces = []
        for seq, record in enumerate(records, self.next_seq):
            pieces += tail.entry(seq, clock.boot, clock.uptime_s(), record.KIND, _payload(record))
        return pieces

    def _write(self, records: "Sequence[Any]") -> None:
        pieces = [] if RECORDS in self.sealed else self._entries(RECORDS, records)
        if not (pieces and self.commit(RECORDS, pieces)):
            if RECORDS in self.sealed:
                raise StoreFull  # until there is another tail
            tail = self.tails[RECORDS]
            try:
                write_pieces(self.log_dir + tail.name(), "ab", pieces)
            except OSError:
                self.sealed += RECORDS
                raise
            tail.size += sum(map(len, pieces))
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

    def save(self, name: str, *content: "bytes | bytearray") -> None:
        files.save(name, *content)

    def delete(self, name: str) -> None:
        files.delete(name)

    def unix_s(self) -> int:
        """The time, or 0 if no PC has set it since power-on."""
        return self.clock.offset_s and self.clock.offset_s + self.clock.uptime_s()

    def set_clock(self, unix_s: int) -> None:
        """The next `append` logs it."""
        self.clock.offset_s = unix_s - self.clock.uptime_s()
        self.clock_unlogged = True
