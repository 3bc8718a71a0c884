"""A database of each schema keeps opening, with all of its content. Never make these files anew."""

import json
import shutil
from pathlib import Path

import pytest

from evenbolt.app.job_form import job_of
from evenbolt.inputs.toml import parse_toml
from evenbolt.records.database import Filter, database_path, open_database
from evenbolt.records.database.workshop import Settings
from evenbolt.records.export.bolts import HEADERS, bolt_rows
from tests.workshop import LOG, WRENCH, busy_day, store

FROZEN = Path(__file__).with_name("database-v1.db")
LOGS = ((WRENCH, LOG), (WRENCH, LOG + 1), ("virtual-ffee", 1))
_WORDED = ("reason", "started", "received")  # wording and time zone are not content


def unix_s(moment):
    return moment and int(moment.timestamp())


def facts(row):
    return {key: value for key, value in row.items() if key not in _WORDED}


def content(db):
    sessions = sorted(db.sessions(), key=lambda summary: summary.id)
    return {
        "entries": [
            [*ids, entry.seq, entry.boot, entry.uptime_s, entry.kind, entry.payload.hex()]
            for ids in LOGS
            for entry in db.entries(*ids)
        ],
        "synced_through": [db.synced_through(*ids) for ids in LOGS],
        "damage": [[*ids, first, last] for ids in LOGS for first, last, _ in db.damaged(*ids)],
        "sessions": [facts(summary.as_json()) for summary in sessions],
        "times": [[unix_s(summary.started), unix_s(summary.received)] for summary in sessions],
        "bolts": [
            facts(dict(zip(HEADERS, row, strict=True)))
            for summary in sessions
            for row in bolt_rows(db, Filter(session=summary.id), lists=True)
        ],
        "traces": [
            [summary.id, bolt.index, seq, [piece.hex() for piece in pieces]]
            for summary in sessions
            for bolt in db.bolts(summary.id)
            for seq, pieces in db.traces(summary, bolt).items()
        ],
        "events": [[e.seq, unix_s(e.time), e.name, e.event.value] for e in db.wrench_events()],
        "calibrations": [[data.hex(), unix_s(time)] for data, time in db.calibrations(WRENCH)],
    }


@pytest.fixture(autouse=True)
def own_copy():
    shutil.copy(FROZEN, database_path())


def test_version_1_opens_with_all_its_content():
    wanted = json.loads(FROZEN.with_suffix(".json").read_text("utf-8"))
    with open_database() as db:
        found = content(db)
    for part, items in wanted.items():
        assert items
        for old, new in zip(items, found[part], strict=True):
            # Later releases may add keys.
            assert old == ({key: new[key] for key in old} if isinstance(old, dict) else new), part


def test_version_1_still_reports_and_takes_new_records(evenbolt, tmp_path):
    assert evenbolt("report", 1, "--out", tmp_path / "r.html").status == 0
    assert "<polyline" in (tmp_path / "r.html").read_text("utf-8")
    assert store(busy_day(), log_id=99) == len(busy_day().entries)


def test_version_2_opens_with_its_records_library_and_settings():
    """It is version 1's sample after its upgrade and some use of the app."""
    with open_database() as db:
        entries = content(db)["entries"]
    shutil.copy(FROZEN.with_name("database-v2.db"), path := database_path().with_name("v2.db"))
    with open_database(path) as db:
        assert content(db)["entries"] == entries
        assert db.workshop.settings() == Settings(
            "Майстерня", "Depot 4", "uk", b"\xff\xd8\xff logo"
        )
        job = db.workshop.job(1)
        wrench = db.wrench_states()[0]
    assert (job.name, job.map_width_mm, job.picture) == ("Pump", 300, b"\xff\xd8\xff photo")
    assert job_of(parse_toml(job.text, "")).positions == [50, 40, 250, 40]
    assert (wrench.waiting, wrench.synced.year) == (12, 2026)
