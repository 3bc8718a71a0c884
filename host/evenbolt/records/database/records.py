"""An open database, and everything that can be asked of it."""

import sqlite3
import time
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from itertools import islice
from pathlib import Path

from boltcore.formats import records
from boltcore.formats.records import Entry, Trace
from evenbolt.errors import InputError
from evenbolt.records.database import intake, listing
from evenbolt.records.database.bolts import BoltResult
from evenbolt.records.database.clock import entry_time
from evenbolt.records.database.events import WrenchEvent, find_events
from evenbolt.records.database.file import (
    BUSY_TIMEOUT_S,
    connect,
    database_path,
    explain,
    transaction,
)
from evenbolt.records.database.listing import Filter, SessionSummary
from evenbolt.records.database.session import SessionRecord, decode, load_session
from evenbolt.records.database.workshop import Workshop
from evenbolt.records.database.wrenches import WrenchState, wrench_states

_EVERY_SESSION = Filter()
_LOG = "(SELECT id FROM logs WHERE wrench = ? AND log_id = ?)"


class Database:
    """Each method that writes is one transaction, and is on disk when it returns."""

    def __init__(self, connection: sqlite3.Connection, path: Path) -> None:
        self._connection = connection
        self.path = path
        self.workshop = Workshop(connection)

    def note_wrench(
        self, wrench_id: str, name: str, firmware: str, board: str, simulated: bool = False
    ) -> None:
        """A wrench that was once seen as simulated stays so."""
        with transaction(self._connection):
            self._connection.execute(
                "INSERT INTO wrenches (id, name, firmware, board, simulated)"
                " VALUES (?, ?, ?, ?, ?) ON CONFLICT (id) DO UPDATE SET"
                " name = excluded.name, firmware = excluded.firmware, board = excluded.board,"
                " simulated = simulated OR excluded.simulated",
                (wrench_id, name, firmware, board, simulated),
            )

    def note_waiting(self, wrench_id: str, count: int) -> None:
        """The wrench has this many records that are not here. 0 marks a complete sync."""
        with transaction(self._connection):
            self._connection.execute(
                "UPDATE wrenches SET waiting = :count,"
                " synced_unix_s = iif(:count, synced_unix_s, :now) WHERE id = :id",
                {"count": count, "now": int(time.time()), "id": wrench_id},
            )

    def wrench_states(self) -> list[WrenchState]:
        return wrench_states(self._connection)

    def wrenches(self) -> list[tuple[str, str, bool]]:
        """The id and name of each wrench, and whether it is simulated."""
        rows = self._connection.execute(
            "SELECT id, name, simulated FROM wrenches ORDER BY name, id"
        )
        return [(key, name, bool(simulated)) for key, name, simulated in rows]

    def add_entries(self, wrench_id: str, log_id: int, entries: Iterable[Entry]) -> int:
        """Keep these entries, of any kind and in any order. Returns how many were new."""
        with transaction(self._connection):
            log = intake.log_key(self._connection, wrench_id, log_id)
            return intake.add_entries(self._connection, log, entries)

    def note_damaged(
        self, wrench_id: str, log_id: int, first_seq: int, last_seq: int | None = None
    ) -> None:
        """The wrench could not read these entries. The session around them says so."""
        with transaction(self._connection):
            log = intake.log_key(self._connection, wrench_id, log_id)
            last = first_seq if last_seq is None else last_seq
            intake.add_damage(self._connection, log, first_seq, last, intake.CAUSE_LOST)

    def mark_synced(self, wrench_id: str, log_id: int, seq: int) -> None:
        """Everything up to `seq` that the wrench still had is here. It never moves back."""
        with transaction(self._connection):
            self._connection.execute(
                "UPDATE logs SET synced_through = max(synced_through, ?) WHERE id = ?",
                (seq, intake.log_key(self._connection, wrench_id, log_id)),
            )

    def synced_through(self, wrench_id: str, log_id: int) -> int:
        row = self._connection.execute(
            f"SELECT synced_through FROM logs WHERE id = {_LOG}", (wrench_id, log_id)
        ).fetchone()
        return int(row[0]) if row else 0

    def entries(self, wrench_id: str, log_id: int, from_seq: int = 0) -> Iterator[Entry]:
        rows = self._connection.execute(
            f"SELECT seq, boot, uptime_s, kind, payload FROM entries WHERE log = {_LOG}"
            " AND seq >= ? ORDER BY seq",
            (wrench_id, log_id, from_seq),
        )
        return (Entry(*row) for row in rows)

    def damaged(self, wrench_id: str, log_id: int) -> list[tuple[int, int, str]]:
        """The first and last seq of each damaged stretch, and its cause."""
        return self._connection.execute(
            f"SELECT first_seq, last_seq, cause FROM damage WHERE log = {_LOG} ORDER BY first_seq",
            (wrench_id, log_id),
        ).fetchall()

    def sessions(
        self,
        wanted: Filter = _EVERY_SESSION,
        limit: int | None = None,
        oldest_first: bool = False,
        skip: int = 0,
    ) -> Iterator[SessionSummary]:
        return listing.find_sessions(self._connection, wanted, limit, oldest_first, skip)

    def count_sessions(self, wanted: Filter = _EVERY_SESSION) -> int:
        return listing.count_sessions(self._connection, wanted)

    def summary(self, session_id: int | None = None) -> SessionSummary:
        """That session, or the latest one. Raises InputError if there is none."""
        for summary in self.sessions(Filter(session=session_id), limit=1):
            return summary
        if self.count_sessions():
            raise InputError(f"there is no session {session_id}; 'evenbolt sessions' lists them")
        raise InputError(f"{self.path}: no sessions yet; 'evenbolt sync' collects them")

    def earlier_sessions(self, summary: SessionSummary) -> list[SessionSummary]:
        return listing.earlier_sessions(self._connection, summary)

    def annotate(
        self,
        session_id: int,
        customer: str | None = None,
        engine: str | None = None,
        note: str | None = None,
    ) -> None:
        """None keeps what is there; an empty text clears it."""
        self.summary(session_id)
        texts = [text and text.strip() for text in (customer, engine, note)]
        with transaction(self._connection):
            self._connection.execute(
                "UPDATE sessions SET customer = coalesce(?, customer),"
                " engine = coalesce(?, engine), note = coalesce(?, note) WHERE id = ?",
                (*texts, session_id),
            )

    def session(self, summary: SessionSummary) -> SessionRecord:
        return load_session(self._connection, summary.log, summary.seq)

    def bolts(self, session_id: int | None = None) -> list[BoltResult]:
        return self.session(self.summary(session_id)).bolts

    def traces(self, summary: SessionSummary, bolt: BoltResult) -> dict[int, list[bytes]]:
        """The pieces of each whole trace of this bolt, by the seq of its probe's record."""
        probes = [seq for seq, record in bolt.history if isinstance(record, records.Probed)]
        found = {}
        for after, seq in zip([summary.seq, *probes], probes, strict=False):
            rows = self._connection.execute(
                "SELECT payload FROM entries WHERE log = ? AND seq > ? AND seq < ?"
                " AND +session = ? AND +kind = ? ORDER BY seq DESC",
                (summary.log, after, seq, summary.seq, records.KIND_TRACE),
            )
            pieces: list[Trace] = []
            for (payload,) in rows:
                piece = decode(records.KIND_TRACE, payload)
                if not isinstance(piece, Trace) or piece.bolt != bolt.index:
                    break
                pieces.insert(0, piece)
                if piece.piece == 0:
                    break
            if pieces and [piece.piece for piece in pieces] == list(range(len(pieces))):
                found[seq] = [piece.data for piece in pieces]
        return found

    def events(self, summary: SessionSummary) -> list[WrenchEvent]:
        """What happened to the wrench itself while the session ran."""
        span = (summary.log, summary.seq, summary.last_seq)
        return list(find_events(self._connection, "log = ? AND seq BETWEEN ? AND ?", span))

    def wrench_events(self, limit: int | None = None) -> list[WrenchEvent]:
        return list(islice(find_events(self._connection), min(limit or 2**62, 2**62)))

    def calibrations(
        self, wrench_id: str, before: SessionSummary | None = None
    ) -> list[tuple[bytes, datetime | None]]:
        """Each packed calibration that the wrench logged, with its time, oldest first.

        `before` leaves out later logs, since a wrench that is reset numbers them anew.
        """
        rows = self._connection.execute(
            "SELECT log, boot, uptime_s, payload FROM logs CROSS JOIN entries"
            " INDEXED BY entries_by_session ON logs.id = log WHERE wrench = ?"
            " AND session IS NULL AND kind = ? AND log <= coalesce(?, log) ORDER BY log, seq",
            (wrench_id, records.KIND_CALIBRATION, before and before.log),
        )
        return [(row[3], entry_time(self._connection, *row[:3])) for row in rows.fetchall()]

    def time_of(self, summary: SessionSummary, seq: int) -> datetime | None:
        """When this entry of the session's log was written, if that can be worked out."""
        row = self._connection.execute(
            "SELECT log, boot, uptime_s FROM entries WHERE log = ? AND seq = ?", (summary.log, seq)
        ).fetchone()
        return entry_time(self._connection, *row) if row else None


@contextmanager
def open_database(
    path: Path | str | None = None, *, writing: bool = True, wait_s: float = BUSY_TIMEOUT_S
) -> Iterator[Database]:
    """Open the database, creating or upgrading it as needed. See `database_path` for which."""
    file = database_path(path)
    try:
        with closing(connect(file, writing, wait_s)) as connection:
            yield Database(connection, file)
    except sqlite3.Error as error:
        raise explain(file, error) from None
    except UnicodeEncodeError:
        raise InputError("a text is not valid UTF-8; check the terminal's encoding") from None
