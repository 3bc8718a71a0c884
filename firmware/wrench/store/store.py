"""What the rest of the firmware uses to keep things. Use it at rest only."""

from boltcore.compat import const
from boltcore.formats.logformat import RECORDS, TRACES
from boltcore.formats.packing import pack_pieces
from boltcore.formats.records import (
    EVENT_DISCARDED,
    KIND_END,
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
from wrench.store.upkeep import discard_oldest, renew_tails, upkeep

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

        A Session and its end take longest: they tidy up, so that no step between them has to.
        """
        kinds = [record.KIND for record in records]
        if KIND_SESSION in kinds or self.sealed or self._tails_overflow():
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
                upkeep(self, count=True)
                self._write(RECORDS, batch)
            if self.clock_unlogged:
                self.clock.keep()  # not sooner, or a reset would leave it set but never logged
                self.clock_unlogged = False
        try:
            if KIND_END in kinds:
                renew_tails(self)
            if self.note_unsaved:
                self.save_note()
        except (StoreFull, OSError):
            pass  # the records are safe, and the next append tries again
        return self.next_seq - 1

    def append_trace(self, trace: "Trace") -> None:
        """One small write and nothing else. A log that is short of space keeps no trace."""
        if not self.space:
            try:
                self._write(TRACES, (trace,))
            except StoreFull:
                self.spare_blocks = 0  # the next append counts them
            except OSError:
                pass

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

    def _tails_overflow(self) -> bool:
        """A session may go on for ever, or there may be none."""
        free_blocks = self.free_blocks()
        short = free_blocks < _SHORT_BLOCKS and not self.space
        return short or self.spare_blocks - free_blocks > _MOST_TAIL_BLOCKS

    def _write(self, stream: str, records: "Sequence[Any]") -> None:
        if stream in self.sealed:
            raise StoreFull  # there was no room for another tail
        tail, clock = self.tails[stream], self.clock
        pieces: Pieces = []
        for seq, record in enumerate(records, self.next_seq):
            pieces += tail.entry(seq, clock.boot, clock.uptime_s(), record.KIND, _payload(record))
        try:
            write_pieces(self.log_dir + tail.name(), "ab", pieces)
        except OSError:
            self.sealed += stream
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
