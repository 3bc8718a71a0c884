"""Finding sessions."""

import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from evenbolt.errors import InputError
from evenbolt.records.database.clock import local_time
from evenbolt.records.database.session import MODE_NAMES, Result

# An undated session took place before it was received, so it is listed there.
_WHEN = "coalesce(started_unix_s, received_unix_s)"
_TABLES = "sessions CROSS JOIN logs ON logs.id = log CROSS JOIN wrenches ON wrenches.id = wrench"
_ALL_TEXTS = "job || ' ' || work_order || ' ' || customer || ' ' || engine || ' ' || note"
_MOST_WORDS = 20


@dataclass(frozen=True)
class Filter:
    """Texts match anywhere in their field, in any letter case. Days are local, and included."""

    session: int | None = None
    since: date | None = None
    until: date | None = None
    undated: bool = False
    wrench: str | None = None
    job: str | None = None
    work_order: str | None = None
    customer: str | None = None
    engine: str | None = None
    result: Result | None = None
    words: str | None = None  # each of them, in the job, work order, customer, engine or note


@dataclass(frozen=True)
class SessionSummary:
    id: int
    started: datetime | None  # local; None where the wrench's clock was never set in that boot
    received: datetime
    wrench_id: str
    wrench: str
    simulated: bool
    mode: str
    job: str
    work_order: str
    bolts: int
    bolts_ok: int
    result: Result
    customer: str
    engine: str
    note: str
    log: int
    seq: int
    last_seq: int

    def as_json(self) -> dict[str, object]:
        return {
            "session": self.id,
            "started": self.started and self.started.isoformat(),
            "received": self.received.isoformat(),
            **{
                key: getattr(self, key)
                for key in (
                    *("wrench", "wrench_id", "simulated", "mode", "job", "work_order", "bolts"),
                    *("bolts_ok", "result", "customer", "engine", "note"),
                )
            },
        }


def parse_day(text: str, place: str) -> date:
    if text.strip().lower() == "today":
        return date.today()
    for pattern in ("%Y-%m-%d", "%d.%m.%Y"):
        try:
            return datetime.strptime(text.strip(), pattern).date()
        except ValueError:
            continue
    raise InputError(f"{place}: '{text}' is no date; write 2026-03-01, 01.03.2026 or today")


def _midnight_unix_s(day: date, days_later: int = 0) -> float:
    day = min(max(day, date(1971, 1, 1)), date(2999, 1, 1))  # Windows has no others
    return datetime.combine(day + timedelta(days_later), time()).timestamp()


def _conditions(wanted: Filter) -> tuple[str, list[object]]:
    tests: list[tuple[str, object]] = []
    if wanted.session is not None:
        tests.append(("sessions.id = ?", wanted.session if abs(wanted.session) < 2**63 else 0))
    if wanted.since:
        tests.append(("started_unix_s >= ?", _midnight_unix_s(wanted.since)))
    if wanted.until:
        tests.append(("started_unix_s < ?", _midnight_unix_s(wanted.until, 1)))
    if wanted.undated:
        tests.append(("started_unix_s IS ?", None))
    if wanted.result:
        tests.append(("result = ?", wanted.result.value))
    if wanted.wrench:
        logs = "SELECT logs.id FROM logs JOIN wrenches ON wrenches.id = wrench"
        matching = f"{logs} WHERE instr(casefold(name || char(10) || wrench), ?)"
        tests.append((f"log IN ({matching})", wanted.wrench.casefold()))
    for column in ("job", "work_order", "customer", "engine"):
        if text := getattr(wanted, column):
            tests.append((f"{column} != '' AND instr(casefold({column}), ?)", text.casefold()))
    for word in (wanted.words or "").casefold().split()[:_MOST_WORDS]:
        tests.append((f"instr(casefold({_ALL_TEXTS}), ?)", word))
    return " AND ".join(test for test, _ in tests) or "1", [value for _, value in tests]


def _summaries(
    connection: sqlite3.Connection, rest: str, values: list[object]
) -> Iterator[SessionSummary]:
    rows = connection.execute(
        "SELECT sessions.id, started_unix_s, received_unix_s, wrench, name, simulated, mode, job,"
        " work_order, bolts, bolts_ok, result, customer, engine, note, log, seq, last_seq"
        f" FROM {_TABLES} WHERE {rest}",
        values,
    )
    for row in rows:
        key, started, received, wrench_id, name, simulated, mode = row[:7]
        job, work_order, bolts, bolts_ok, result, *others = row[7:]
        yield SessionSummary(
            key,
            None if started is None else local_time(started),
            local_time(received),
            wrench_id,
            name or wrench_id,
            bool(simulated),
            MODE_NAMES.get(mode, "unknown"),
            job,
            work_order,
            bolts,
            bolts_ok,
            Result(result),
            *others,
        )


def find_sessions(
    connection: sqlite3.Connection, wanted: Filter, limit: int | None, oldest_first: bool, skip: int
) -> Iterator[SessionSummary]:
    where, values = _conditions(wanted)
    way = "ASC" if oldest_first else "DESC"
    order = f"ORDER BY {_WHEN} {way}, sessions.id {way} LIMIT ? OFFSET ?"
    return _summaries(connection, f"{where} {order}", [*values, min(limit or -1, 2**62), skip])


def count_sessions(connection: sqlite3.Connection, wanted: Filter) -> int:
    where, values = _conditions(wanted)
    (count,) = connection.execute(f"SELECT count(*) FROM sessions WHERE {where}", values).fetchone()
    return int(count)


def earlier_sessions(connection: sqlite3.Connection, now: SessionSummary) -> list[SessionSummary]:
    """Those of the same engine, latest first. Within one log, its own order beats the dates."""
    if not now.engine:
        return []
    when = int((now.started or now.received).timestamp())
    same_engine = (
        "sessions.id IN (SELECT id FROM sessions INDEXED BY sessions_by_engine"
        " WHERE engine != '' AND casefold(engine) = ?)"
    )
    before = f"CASE log WHEN ? THEN seq < ? ELSE ({_WHEN}, sessions.id) < (?, ?) END"
    return list(
        _summaries(
            connection,
            f"{same_engine} AND {before} ORDER BY {_WHEN} DESC, sessions.id DESC LIMIT 100",
            [now.engine.casefold(), now.log, now.seq, when, now.id],
        )
    )
