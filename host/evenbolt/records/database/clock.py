"""Dating entries. A wrench knows only its uptime, until a sync tells it the time in that boot."""

import sqlite3
from datetime import UTC, datetime

CREDIBLE_UNIX_S = range(1_000_000_000, 30_000_000_000)


def local_time(unix_s: int) -> datetime:
    return datetime.fromtimestamp(unix_s, UTC).astimezone()


def unix_time(connection: sqlite3.Connection, log: int, boot: int, uptime_s: int) -> int | None:
    """From the nearest setting of the clock in the same boot, since the wrench's own drifts."""
    row = connection.execute(
        "SELECT unix_s + :at - uptime_s FROM clocks WHERE log = :log AND boot = :boot"
        " ORDER BY abs(uptime_s - :at), uptime_s LIMIT 1",
        {"log": log, "boot": boot, "at": uptime_s},
    ).fetchone()
    return int(row[0]) if row and int(row[0]) in CREDIBLE_UNIX_S else None


def entry_time(
    connection: sqlite3.Connection, log: int, boot: int, uptime_s: int
) -> datetime | None:
    unix_s = unix_time(connection, log, boot, uptime_s)
    return None if unix_s is None else local_time(unix_s)
