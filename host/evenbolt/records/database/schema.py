"""The tables. `MIGRATIONS[n]` takes a database from version n to n + 1; none is ever edited."""

APPLICATION_ID = 0x45564E42  # "EVNB"

_VERSION_1 = (
    """CREATE TABLE wrenches (
        id TEXT PRIMARY KEY,
        name TEXT NOT NULL DEFAULT '',
        firmware TEXT NOT NULL DEFAULT '',
        board TEXT NOT NULL DEFAULT '',
        simulated INTEGER NOT NULL DEFAULT 0
    )""",
    # A wrench that is reset starts a new log, whose sequence numbers start again.
    """CREATE TABLE logs (
        id INTEGER PRIMARY KEY,
        wrench TEXT NOT NULL REFERENCES wrenches,
        log_id INTEGER NOT NULL,
        synced_through INTEGER NOT NULL DEFAULT 0,
        UNIQUE (wrench, log_id)
    )""",
    # Exactly what the wrench logged. `session` repeats that field of the payload, for look-up.
    """CREATE TABLE entries (
        log INTEGER NOT NULL REFERENCES logs,
        seq INTEGER NOT NULL,
        boot INTEGER NOT NULL,
        uptime_s INTEGER NOT NULL,
        kind INTEGER NOT NULL,
        session INTEGER,
        payload BLOB NOT NULL,
        UNIQUE (log, seq)
    )""",
    "CREATE INDEX entries_by_session ON entries (log, session, kind)",
    """CREATE TRIGGER entries_are_not_edited BEFORE UPDATE ON entries
        BEGIN SELECT RAISE(ABORT, 'measurements are never edited'); END""",
    """CREATE TRIGGER entries_are_not_deleted BEFORE DELETE ON entries
        BEGIN SELECT RAISE(ABORT, 'measurements are never deleted'); END""",
    """CREATE TABLE clocks (
        log INTEGER NOT NULL REFERENCES logs,
        boot INTEGER NOT NULL,
        uptime_s INTEGER NOT NULL,
        unix_s INTEGER NOT NULL,
        PRIMARY KEY (log, boot, uptime_s)
    ) WITHOUT ROWID""",
    # `payload` holds an entry that arrived under the number of a different one.
    """CREATE TABLE damage (
        log INTEGER NOT NULL REFERENCES logs,
        first_seq INTEGER NOT NULL,
        last_seq INTEGER NOT NULL,
        cause TEXT NOT NULL,
        payload BLOB NOT NULL DEFAULT x'',
        PRIMARY KEY (log, first_seq, last_seq, cause, payload)
    ) WITHOUT ROWID""",
    # Worked out from the entries, but for the last three columns, which the workshop adds.
    """CREATE TABLE sessions (
        id INTEGER PRIMARY KEY,
        log INTEGER NOT NULL REFERENCES logs,
        seq INTEGER NOT NULL,
        last_seq INTEGER NOT NULL DEFAULT 0,
        boot INTEGER NOT NULL DEFAULT 0,
        uptime_s INTEGER NOT NULL DEFAULT 0,
        started_unix_s INTEGER,
        received_unix_s INTEGER NOT NULL,
        mode INTEGER,
        job TEXT NOT NULL DEFAULT '',
        work_order TEXT NOT NULL DEFAULT '',
        bolts INTEGER NOT NULL DEFAULT 0,
        bolts_ok INTEGER NOT NULL DEFAULT 0,
        result TEXT NOT NULL DEFAULT '',
        customer TEXT NOT NULL DEFAULT '',
        engine TEXT NOT NULL DEFAULT '',
        note TEXT NOT NULL DEFAULT '',
        UNIQUE (log, seq)
    )""",
    "CREATE INDEX sessions_by_time ON sessions (coalesce(started_unix_s, received_unix_s), id)",
    "CREATE INDEX sessions_by_boot ON sessions (log, boot)",
    "CREATE INDEX sessions_by_engine ON sessions (engine) WHERE engine != ''",
)

_VERSION_2 = (
    # A later release may find the session of an entry that an earlier one did not understand.
    "DROP TRIGGER entries_are_not_edited",
    """CREATE TRIGGER entries_are_not_edited
        BEFORE UPDATE OF log, seq, boot, uptime_s, kind, payload ON entries
        BEGIN SELECT RAISE(ABORT, 'measurements are never edited'); END""",
    "ALTER TABLE wrenches ADD COLUMN synced_unix_s INTEGER",
    # The records that the wrench had, and this database lacked, when the two last spoke.
    "ALTER TABLE wrenches ADD COLUMN waiting INTEGER NOT NULL DEFAULT 0",
    # Only a sync sets a wrench's clock.
    """UPDATE wrenches SET synced_unix_s =
        (SELECT max(unix_s) FROM clocks JOIN logs ON logs.id = log WHERE wrench = wrenches.id)""",
    "CREATE TABLE settings (key TEXT PRIMARY KEY, value NOT NULL)",
    # `text` is a job file. The picture lies under its map from (0, 0), `map_width_mm` wide.
    """CREATE TABLE jobs (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        name TEXT NOT NULL UNIQUE,
        text TEXT NOT NULL,
        map_width_mm INTEGER NOT NULL,
        picture BLOB NOT NULL
    )""",
)

# After any of them, all that is worked out from the entries is worked out again.
MIGRATIONS: list[tuple[str, ...]] = [_VERSION_1, _VERSION_2]
