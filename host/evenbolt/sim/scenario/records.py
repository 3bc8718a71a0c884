"""What a PC would make of a virtual wrench's log, without disturbing the wrench by a sync."""

import contextlib
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from boltcore.formats import records
from boltcore.formats.packing import Packed
from evenbolt.errors import OperationError
from evenbolt.records.database import Database, SessionRecord, open_database
from evenbolt.records.database.session import decode

_LOAD_EVENTS = (records.EVENT_OVERLOAD, records.EVENT_PAST_LIMIT)


@contextlib.contextmanager
def database_of(entries: list[records.Entry]) -> Iterator[Database]:
    with tempfile.TemporaryDirectory() as folder, open_database(Path(folder, "log.db")) as db:
        db.add_entries("virtual", 1, entries)
        yield db


def latest_session(entries: list[records.Entry]) -> SessionRecord:
    with database_of(entries) as db:
        if not db.count_sessions():
            raise OperationError("the log has no session")
        return db.session(db.summary())


def records_of(entries: list[records.Entry]) -> list[Packed]:
    return [record for entry in entries if (record := decode(entry.kind, entry.payload))]


def logged_loads_nm(log: Iterable[object]) -> Iterator[float]:
    """The peak of each pull that these records tell of."""
    for record in log:
        if isinstance(record, records.Pull):
            yield record.torque_mnm / 1000
        elif isinstance(record, records.Probed):
            yield from (abs(torque_mnm) / 1000 for torque_mnm in record.breakaways_mnm)
        elif isinstance(record, records.Event) and record.code in _LOAD_EVENTS:
            yield abs(record.value) / 1000
