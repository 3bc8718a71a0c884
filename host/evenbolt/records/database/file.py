"""The database as a file: where it is, opening it safely, upgrading and copying it."""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from evenbolt.errors import InputError, OperationError
from evenbolt.outputs import replacing
from evenbolt.records.database.intake import read_again
from evenbolt.records.database.schema import APPLICATION_ID, MIGRATIONS

BUSY_TIMEOUT_S = 30.0
_RETRY_S = 0.02


class Busy(OperationError):
    """Another program held the database for longer than the caller would wait."""


def _users_own() -> Path:
    import platformdirs

    return platformdirs.user_data_path("evenbolt", appauthor=False) / "evenbolt.db"


def database_path(path: Path | str | None = None) -> Path:
    """The given file, else EVENBOLT_DB, else the user's own database."""
    return Path(path or os.environ.get("EVENBOLT_DB") or _users_own()).expanduser()


def explain(path: Path, error: sqlite3.Error) -> Exception:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code == sqlite3.SQLITE_NOTADB or path.is_dir():
        return InputError(f"{path}: not an Evenbolt database")
    if code == sqlite3.SQLITE_CORRUPT:
        return OperationError(f"{path}: the database is damaged; put a backup in its place")
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return Busy(f"{path}: another program keeps the database busy; try again")
    return OperationError(f"{path}: {error}")


@contextmanager
def transaction(connection: sqlite3.Connection) -> Iterator[None]:
    """Takes the write lock at once, so that two writers queue instead of failing."""
    connection.execute("BEGIN IMMEDIATE")
    with connection:
        yield


def _version(connection: sqlite3.Connection, path: Path) -> int:
    application, version, tables = connection.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master)"
        " FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if application != APPLICATION_ID and (application or version or tables):
        raise InputError(f"{path}: not an Evenbolt database")
    if version > len(MIGRATIONS):
        raise OperationError(
            f"{path}: written by a newer Evenbolt (schema {version}; this one knows up to "
            f"{len(MIGRATIONS)}) and left untouched; upgrade Evenbolt"
        )
    return int(version)


def _copy(path: Path, out: Path) -> None:
    with (
        replacing(out) as draft,
        closing(sqlite3.connect(path, timeout=BUSY_TIMEOUT_S)) as source,
        closing(sqlite3.connect(draft)) as copy,
    ):
        source.backup(copy)
        copy.execute("PRAGMA journal_mode = DELETE")  # one file, readable on any medium
        if copy.execute("PRAGMA quick_check").fetchone() != ("ok",):
            raise OperationError(f"{path}: the database is damaged, so no copy of it was made")


def check_database(path: Path) -> None:
    """Raises for a file that this release cannot open, without the wait for an upgrade."""
    try:
        if path.exists():
            with closing(sqlite3.connect(path, timeout=BUSY_TIMEOUT_S)) as connection:
                _version(connection, path)
    except sqlite3.Error as error:
        raise explain(path, error) from None


def back_up(path: Path, out: Path) -> None:
    """A consistent copy, even while another command writes."""
    check_database(path)
    try:
        _copy(path, out)
    except sqlite3.Error as error:
        raise explain(path, error) from None


def _upgrade(connection: sqlite3.Connection, path: Path) -> None:
    with transaction(connection):
        version = _version(connection, path)  # another command may just have done it
        if 0 < version < len(MIGRATIONS):
            stamp = time.strftime("%Y%m%d-%H%M%S")
            _copy(path, path.with_name(f"{path.stem}-v{version}-{stamp}{path.suffix}"))
        for migration in MIGRATIONS[version:]:
            for statement in migration:
                connection.execute(statement)
        if 0 < version < len(MIGRATIONS):
            read_again(connection)
        connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        connection.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")


def _use_write_ahead_log(connection: sqlite3.Connection) -> None:
    """With it, a long export does not hold up a sync. SQLite does not wait for this switch."""
    deadline = time.monotonic() + BUSY_TIMEOUT_S
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(_RETRY_S)


def connect(path: Path, writing: bool, wait_s: float) -> sqlite3.Connection:
    """A reader creates no file: where there is none, it sees an empty database."""
    if writing:
        # Customers' records are not for the PC's other users, unless a folder is named for them.
        path.parent.mkdir(0o700 if path == _users_own() else 0o777, parents=True, exist_ok=True)
    connection = sqlite3.connect(
        path if writing or path.exists() else ":memory:",
        timeout=wait_s,
        isolation_level=None,
        check_same_thread=False,
    )
    try:
        if _version(connection, path) < len(MIGRATIONS):
            _upgrade(connection, path)
        if writing:
            _use_write_ahead_log(connection)
        connection.execute("PRAGMA synchronous = FULL")  # the wrench may drop what is acknowledged
        connection.execute("PRAGMA foreign_keys = ON")
        connection.create_function("casefold", 1, str.casefold, deterministic=True)
    except BaseException:
        connection.close()
        raise
    return connection
