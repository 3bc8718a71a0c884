"""An upgrade reads the released tool's entries again, with this release's understanding."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from boltcore.formats import records
from evenbolt.records.database import database_path, open_database

RELEASED = Path(__file__).parents[3] / "formats" / "database-v1.db"
RESULTS = "SELECT id, bolts, bolts_ok, result, last_seq, customer, engine, note FROM sessions"


def sql(path, script):
    with closing(sqlite3.connect(path)) as connection, connection:
        return [connection.execute(statement).fetchall() for statement in script.split(";;")][-1]


def upgraded(path, script="SELECT 1"):
    shutil.copy(RELEASED, path)
    sql(path, script)
    with open_database(path):
        return path


@pytest.fixture
def clean(tmp_path):
    return upgraded(tmp_path / "clean.db")


def test_the_released_database_is_copied_first(clean):
    (copy,) = clean.parent.glob("clean-v1-*.db")
    for table in ("entries", "sessions", "damage", "clocks", "wrenches", "pragma_user_version"):
        assert sql(copy, f"SELECT * FROM {table}") == sql(RELEASED, f"SELECT * FROM {table}")


def test_stored_results_are_worked_out_again(clean):
    stale = upgraded(database_path(), "UPDATE sessions SET result = 'passed', bolts_ok = 99")
    assert sql(stale, RESULTS) == sql(clean, RESULTS)


@pytest.mark.parametrize("called_malformed", [False, True])
def test_entries_that_were_not_understood_join_their_session(clean, called_malformed):
    """The released tool stores an unknown kind with no session, and unknown fields as damage."""
    pulls = f"kind = {records.KIND_PULL} AND session IS NOT NULL"
    damage = f"INSERT INTO damage SELECT log, seq, seq, 'malformed', x'' FROM entries WHERE {pulls}"
    path = upgraded(
        database_path(),
        f"{damage if called_malformed else 'SELECT 1'};; DROP TRIGGER entries_are_not_edited;;"
        f"UPDATE entries SET session = NULL WHERE {pulls};;"
        "CREATE TRIGGER entries_are_not_edited BEFORE UPDATE ON entries"
        " BEGIN SELECT RAISE(ABORT, 'never'); END",
    )
    for query in (RESULTS, "SELECT * FROM damage", "SELECT * FROM entries"):
        assert sql(path, query) == sql(clean, query)


def test_the_last_sync_is_taken_from_the_wrenchs_clock(clean):
    with open_database(clean) as db:
        wrench = db.wrench_states()[0]
    assert wrench.synced.year == 2026 and wrench.calibration == 1
    assert [overload.torque_mnm for overload in wrench.overloads] == [262_000]
