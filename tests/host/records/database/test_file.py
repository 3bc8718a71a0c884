import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from evenbolt.errors import InputError, OperationError
from evenbolt.records.database import database_path, open_database, schema
from tests.workshop import LOG, WRENCH, busy_day, store


def sql(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


@pytest.fixture
def path():
    store(busy_day())
    return database_path()


@pytest.fixture
def add_migration():
    count = len(schema.MIGRATIONS)
    yield schema.MIGRATIONS.append
    del schema.MIGRATIONS[count:]


@pytest.mark.parametrize("command", ["sessions", "report", "export", "backup"])
def test_a_newer_database_is_refused_untouched(evenbolt, path, command, monkeypatch):
    monkeypatch.chdir(path.parent)
    sql(path, "PRAGMA user_version = 99")
    before = path.read_bytes()
    outcome = evenbolt(command)
    assert outcome.status == 1 and "newer Evenbolt" in outcome.err
    with pytest.raises(OperationError, match="newer"):
        store(busy_day())
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


def test_other_files_are_refused_untouched(tmp_path):
    sql(tmp_path / "other.db", "CREATE TABLE invoices (total)")
    (tmp_path / "notes.txt").write_text("Not a database, though it is long enough for one. " * 9)
    for file in (tmp_path / "other.db", tmp_path / "notes.txt"):
        before = file.read_bytes()
        with pytest.raises(InputError, match="not an Evenbolt database"), open_database(file):
            pass
        assert file.read_bytes() == before


def test_a_migration_backs_up_first(path, add_migration):
    version = len(schema.MIGRATIONS)
    add_migration(("ALTER TABLE sessions ADD COLUMN bay TEXT",))
    with open_database(writing=False) as db:
        assert db.count_sessions() == 7
    (copy,) = path.parent.glob(f"evenbolt-v{version}-*.db")
    assert sql(copy, "PRAGMA user_version") == [(version,)]
    assert sql(copy, "SELECT * FROM entries") == sql(path, "SELECT * FROM entries")
    assert sql(path, "SELECT count(bay), user_version FROM sessions, pragma_user_version") == [
        (0, version + 1)
    ]


def test_a_migration_that_fails_changes_nothing(path, add_migration):
    add_migration(("DROP TABLE clocks", "NOT SQL"))
    with pytest.raises(OperationError), open_database():
        pass
    assert sql(path, "SELECT count(*) FROM clocks") == [(1,)]


@pytest.mark.parametrize("statement", ["UPDATE entries SET payload = x''", "DELETE FROM entries"])
def test_measurements_are_never_edited(path, statement):
    with pytest.raises(sqlite3.IntegrityError, match="never"):
        sql(path, statement)


def test_several_writers_at_once_on_a_new_database():
    entries = busy_day().entries

    def sync(_):
        return sum(store(entries[at : at + 30]) for at in range(0, len(entries), 30))

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(sync, range(4))) == len(entries)
    assert sql(database_path(), "SELECT count(*) FROM sessions") == [(7,)]
    assert sql(database_path(), "PRAGMA integrity_check") == [("ok",)]


def test_a_reader_in_mid_export_neither_blocks_a_sync_nor_sees_half_of_it(path):
    with open_database(writing=False) as reader:
        sessions = reader.sessions()
        next(sessions)
        assert store(busy_day(), log_id=LOG + 1)
        assert len(list(sessions)) == 6


def test_a_backup_holds_what_an_open_writer_has_committed(evenbolt, path, tmp_path):
    with open_database() as db:
        db.annotate(1, note="Still in the write-ahead log")
        copy = evenbolt("backup", "--out", tmp_path / "safe" / "copy.db", "--json").json["backup"]
    with open_database(copy, writing=False) as db:
        assert db.summary(1).note == "Still in the write-ahead log"
        assert len(list(db.entries(WRENCH, LOG))) == len(busy_day().entries)
    assert "never replaces" in evenbolt("backup", "--out", copy).err
    assert "evenbolt-20" in evenbolt("backup", "--out", tmp_path / "safe").out


def test_readers_create_no_database(evenbolt, tmp_path):
    assert evenbolt("sessions", "--json").json["sessions"] == []
    for command in ("report", "export", "backup"):
        assert evenbolt(command).status == 2
    assert not list(tmp_path.iterdir())


def test_a_truncated_database_is_called_damaged(evenbolt, path):
    path.write_bytes(path.read_bytes()[:9000])
    outcome = evenbolt("sessions")
    assert outcome.status == 1 and "damaged; put a backup" in outcome.err


def test_no_output_overwrites_the_database(evenbolt, path):
    for command in (["report"], ["export", "--format", "csv"]):
        assert "this is a database" in evenbolt(*command, "--out", path).err
    assert sql(path, "SELECT count(*) FROM sessions") == [(7,)]


def test_the_users_own_database_is_closed_to_other_users(monkeypatch, tmp_path):
    monkeypatch.delenv("EVENBOLT_DB", raising=False)
    monkeypatch.setattr("platformdirs.user_data_path", lambda *_, **__: tmp_path / "own")
    with open_database():
        assert not (tmp_path / "own").stat().st_mode & 0o077
