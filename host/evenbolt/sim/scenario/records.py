"""What a PC would make of a virtual wrench's log, without disturbing the wrench by a sync."""

import contextlib
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from boltcore.formats import records
from evenbolt.errors import OperationError
from evenbolt.records.database import Database, SessionRecord, open_database
from evenbolt.sim.logbook import read_entries


@contextlib.contextmanager
def database_of(image: bytes) -> Iterator[Database]:
    with tempfile.TemporaryDirectory() as folder, open_database(Path(folder, "log.db")) as db:
        db.add_entries("virtual", 1, read_entries(image))
        yield db


def latest_session(image: bytes) -> SessionRecord:
    with database_of(image) as db:
        if not db.count_sessions():
            raise OperationError("the log has no session")
        return db.session(db.summary())


def highest_logged_nm(log: Iterable[object]) -> float:
    """Of the pulls that these records tell of."""
    highest_mnm = 0
    for record in log:
        if isinstance(record, records.Pull):
            highest_mnm = max(highest_mnm, record.torque_mnm)
        elif isinstance(record, records.Event) and record.code == records.EVENT_OVERLOAD:
            highest_mnm = max(highest_mnm, abs(record.value))
    return highest_mnm / 1000
