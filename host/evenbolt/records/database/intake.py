"""Taking in a wrench's entries, and keeping its sessions and their dates up to date."""

import sqlite3
import time
from collections.abc import Iterable

from boltcore.formats.packing import Packed
from boltcore.formats.records import ClockSet, Entry, Session
from evenbolt.records.database.bolts import GOOD
from evenbolt.records.database.clock import CREDIBLE_UNIX_S, unix_time
from evenbolt.records.database.session import MODE_NAMES, decode, load_session

CAUSE_LOST = "damaged on the wrench"
_CAUSE_MALFORMED = "malformed"
_CAUSE_CONFLICT = "differs from the entry synced earlier"


def log_key(connection: sqlite3.Connection, wrench_id: str, log_id: int) -> int:
    connection.execute("INSERT OR IGNORE INTO wrenches (id) VALUES (?)", (wrench_id,))
    ids = (wrench_id, log_id)
    connection.execute("INSERT OR IGNORE INTO logs (wrench, log_id) VALUES (?, ?)", ids)
    row = connection.execute("SELECT id FROM logs WHERE wrench = ? AND log_id = ?", ids).fetchone()
    return int(row[0])


def _refresh(connection: sqlite3.Connection, log: int, seq: int) -> None:
    where = "FROM entries INDEXED BY entries_by_session WHERE log = ? AND session = ?"
    _, boot, uptime_s = connection.execute(
        f"SELECT min(seq), boot, uptime_s {where}", (log, seq)
    ).fetchone()
    (last_seq,) = connection.execute(f"SELECT max(seq) {where}", (log, seq)).fetchone()
    session = load_session(connection, log, seq)
    derived = {
        "last_seq": last_seq,
        "boot": boot,
        "uptime_s": uptime_s,
        "started_unix_s": unix_time(connection, log, boot, uptime_s),
        "mode": session.mode if session.mode in MODE_NAMES else None,
        "job": session.job.name,
        "work_order": session.job.work_order,
        "bolts": len(session.bolts),
        "bolts_ok": sum(bolt.status in GOOD for bolt in session.bolts),
        "result": session.result.value,
    }
    connection.execute(
        "INSERT OR IGNORE INTO sessions (log, seq, received_unix_s) VALUES (?, ?, ?)",
        (log, seq, int(time.time())),
    )
    connection.execute(
        f"UPDATE sessions SET {', '.join(f'{name} = ?' for name in derived)}"
        " WHERE log = ? AND seq = ?",
        (*derived.values(), log, seq),
    )


def _date_sessions(connection: sqlite3.Connection, log: int, boot: int) -> None:
    rows = connection.execute(
        "SELECT id, uptime_s FROM sessions WHERE log = ? AND boot = ? AND started_unix_s IS NULL",
        (log, boot),
    )
    connection.executemany(
        "UPDATE sessions SET started_unix_s = ? WHERE id = ?",
        [(unix_time(connection, log, boot, uptime_s), key) for key, uptime_s in rows],
    )


def add_damage(
    connection: sqlite3.Connection,
    log: int,
    first: int,
    last: int,
    cause: str,
    payload: bytes = b"",
) -> None:
    added = connection.execute(
        "INSERT OR IGNORE INTO damage VALUES (?, ?, ?, ?, ?)", (log, first, last, cause, payload)
    )
    if added.rowcount:
        touched = connection.execute(
            "SELECT seq FROM sessions WHERE log = :log AND seq <= :last AND seq >="
            " (SELECT ifnull(max(seq), 0) FROM sessions WHERE log = :log AND seq <= :first)",
            {"log": log, "first": first, "last": last},
        )
        for (seq,) in touched.fetchall():
            _refresh(connection, log, seq)


def _is_new(connection: sqlite3.Connection, log: int, entry: Entry) -> bool:
    held = connection.execute(
        "SELECT kind, payload FROM entries WHERE log = ? AND seq = ?", (log, entry.seq)
    ).fetchone()
    if held and held != (entry.kind, entry.payload):
        add_damage(connection, log, entry.seq, entry.seq, _CAUSE_CONFLICT, entry.payload)
    return held is None


def _read(connection: sqlite3.Connection, log: int, entry: Entry) -> Packed | None:
    """Also notes what the entry says of the clock, or that it is malformed."""
    try:
        record = decode(entry.kind, entry.payload)
    except ValueError:
        add_damage(connection, log, entry.seq, entry.seq, _CAUSE_MALFORMED)
        return None
    if isinstance(record, ClockSet) and record.unix_s in CREDIBLE_UNIX_S:
        connection.execute(
            "INSERT OR REPLACE INTO clocks VALUES (?, ?, ?, ?)",
            (log, entry.boot, entry.uptime_s, record.unix_s),
        )
    return record


def _session_of(entry: Entry, record: Packed | None) -> int | None:
    return entry.seq if isinstance(record, Session) else getattr(record, "session", None)


def add_entries(connection: sqlite3.Connection, log: int, entries: Iterable[Entry]) -> int:
    added = 0
    sessions: set[int] = set()
    boots: set[int] = set()
    for entry in entries:
        if not _is_new(connection, log, entry):
            continue
        record = _read(connection, log, entry)
        session = _session_of(entry, record)
        connection.execute(
            "INSERT INTO entries VALUES (?, ?, ?, ?, ?, ?, ?)",
            (log, entry.seq, entry.boot, entry.uptime_s, entry.kind, session, entry.payload),
        )
        added += 1
        if session is not None:
            sessions.add(session)
        elif isinstance(record, ClockSet):
            boots.add(entry.boot)
    for seq in sorted(sessions):
        _refresh(connection, log, seq)
    for boot in boots:
        _date_sessions(connection, log, boot)
    return added


def read_again(connection: sqlite3.Connection) -> None:
    """Apply this release's understanding and verdicts to what another release stored."""
    connection.execute("DELETE FROM damage WHERE cause = ?", (_CAUSE_MALFORMED,))
    unplaced = connection.execute(
        "SELECT log, seq, boot, uptime_s, kind, payload FROM entries WHERE session IS NULL"
    )
    for log, *fields in unplaced.fetchall():
        entry = Entry(*fields)
        if (session := _session_of(entry, _read(connection, log, entry))) is not None:
            connection.execute(
                "UPDATE entries SET session = ? WHERE log = ? AND seq = ?",
                (session, log, entry.seq),
            )
    sessions = connection.execute(
        "SELECT DISTINCT log, session FROM entries WHERE session IS NOT NULL ORDER BY log, session"
    )
    for log, seq in sessions.fetchall():
        _refresh(connection, log, seq)
