"""A session, put together from its entries."""

import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum

from boltcore.formats import records
from boltcore.formats.job import MAX_BOLTS, Job, Joint
from boltcore.formats.packing import Packed, unpack
from boltcore.formats.records import ClockSet, Event, Probed, Pull, Session, SessionEnd, Trace
from boltcore.guide import verdict
from evenbolt.records.database.bolts import BoltResult

MODE_NAMES = {
    records.MODE_JOB: "job",
    records.MODE_ONE_BOLT: "one_bolt",
    records.MODE_TORQUE: "torque",
    records.MODE_TORQUE_ANGLE: "torque_angle",
    records.MODE_AUDIT: "audit",
}
_TYPES: dict[int, type[Packed]] = {
    kind.KIND: kind for kind in (Session, Probed, Pull, Trace, SessionEnd, Event, ClockSet)
}
_LARGEST_SEQ = 2**62


class Result(StrEnum):
    """The names of the results in boltcore.guide.verdict."""

    PASSED = "passed"
    ATTENTION = "attention"
    FAILED = "failed"
    UNFINISHED = "unfinished"
    MEASURED = "measured"


def decode(kind: int, payload: bytes) -> Packed | None:
    """None for a kind that sessions do not use. Raises ValueError for a malformed record."""
    if kind not in _TYPES:
        return None
    record = _TYPES[kind].from_values(unpack(payload))
    if not 0 <= getattr(record, "bolt", 0) < MAX_BOLTS:
        raise ValueError("bolt")
    if not 0 <= getattr(record, "session", 0) < _LARGEST_SEQ:
        raise ValueError("session")
    if isinstance(record, Session) and not 0 <= record.job.bolt_count <= MAX_BOLTS:
        raise ValueError("bolt_count")
    return record


@dataclass
class SessionRecord:
    start: Session | None = None  # None if it had left the wrench before the first sync
    end: SessionEnd | None = None
    bolts: list[BoltResult] = field(default_factory=list)
    damaged_records: int = 0

    @property
    def job(self) -> Job:
        return self.start.job if self.start else Job()

    @property
    def mode(self) -> int | None:
        return self.start.mode if self.start else None

    def joint(self, bolt: int) -> Joint:
        try:
            return self.job.joint(bolt)
        except IndexError:
            return Joint()

    @property
    def result(self) -> Result:
        code = verdict.session_result(
            [bolt.status_code for bolt in self.bolts],
            records.MODE_JOB if self.mode is None else self.mode,
            self.end is not None and self.end.completed,
            self.start is not None and not self.damaged_records,
        )
        return next(result for result in Result if getattr(verdict, result.name) == code)

    def new_bolt(self, index: int) -> BoltResult:
        return BoltResult(index, self.job.tolerance, self.joint(index))


def assemble(numbered: Iterable[tuple[int, Packed | None]]) -> SessionRecord:
    session = SessionRecord()
    bolts: dict[int, BoltResult] = {}
    for seq, record in numbered:
        if isinstance(record, Session):
            session.start = record
            if record.mode == records.MODE_JOB:
                planned = range(record.job.bolt_count)
                bolts = {index: session.new_bolt(index) for index in planned}
        elif isinstance(record, SessionEnd):
            session.end = record
        elif isinstance(record, Probed | Pull):
            if record.bolt not in bolts:
                bolts[record.bolt] = session.new_bolt(record.bolt)
            bolts[record.bolt].add(seq, record)
    session.bolts = [bolts[index] for index in sorted(bolts)]
    return session


def load_session(connection: sqlite3.Connection, log: int, seq: int) -> SessionRecord:
    rows = connection.execute(
        "SELECT seq, kind, payload FROM entries INDEXED BY entries_by_session"
        " WHERE log = ? AND session = ? AND kind != ? ORDER BY seq",
        (log, seq, records.KIND_TRACE),
    ).fetchall()
    session = assemble((number, decode(kind, payload)) for number, kind, payload in rows)
    last = rows[-1][0] if rows else seq
    if session.end is None:  # then whatever is lost before the next session may be its own
        (following,) = connection.execute(
            "SELECT min(session) FROM entries INDEXED BY entries_by_session"
            " WHERE log = ? AND session > ?",
            (log, seq),
        ).fetchone()
        last = max(last, following - 1) if following else _LARGEST_SEQ
    (session.damaged_records,) = connection.execute(
        "SELECT total(min(last_seq, :last) - max(first_seq, :first) + 1) FROM damage"
        " WHERE log = :log AND first_seq <= :last AND last_seq >= :first",
        {"log": log, "first": seq, "last": last},
    ).fetchone()
    session.damaged_records = int(session.damaged_records)
    return session
