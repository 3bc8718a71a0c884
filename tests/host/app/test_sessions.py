import json
import re
import sqlite3
from contextlib import closing

import pytest

from evenbolt.records.database import database_path, open_database
from tests.workshop import WRENCH, busy_day, store, stretch_job

HOSTILE = '<script>alert(1)</script>"{{ 7*7 }}'


@pytest.fixture(autouse=True)
def sessions():
    log = busy_day(traced=True)
    stretch_job(log, 4)
    store(log)


def listed(answer):
    return [int(number) for number in re.findall(r'id="session-(\d+)"', answer.text)]


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("words=ФЛАНЕЦЬ", [7]),
        ("words=head wo-118", [2]),
        ("result=measured", [6]),
        ("result=failed&since=2026-02-28&until=02.03.2026", [2]),
        ("wrench=other", []),
        ("skip=99999999999999999999999", []),
    ],
)
def test_search_and_filters(client, query, found):
    assert listed(client.get(f"/sessions?{query}")) == found


def test_a_long_list_comes_in_pages(client, monkeypatch):
    monkeypatch.setattr("evenbolt.app.pages.sessions.PAGE_SIZE", 5)
    first = client.get("/sessions")
    older = re.search(r'href="([^"]+)">Older', first.text)[1]
    assert sorted(listed(first) + listed(client.get(older))) == list(range(1, 9))


def test_a_bad_filter_is_named_and_kept(client, words):
    answer = client.get("/sessions?words=head&since=March")
    assert answer.status_code == 422 and "From: Write a date" in words(answer)
    assert 'value="head"' in answer.text


def test_the_gravest_bolt_comes_first(client, words):
    text = words(client.get("/sessions/2")).partition("Needs attention")[2]
    assert re.findall(r"Bolt (\d) :", text) == ["4", "5", "2"]
    assert "Pulled past the target" in text and "The bolt yielded" in text


def test_notes_stay_text_on_every_page(client):
    fields = dict.fromkeys(("customer", "engine", "note"), HOSTILE)
    assert client.post("/sessions/2", data=fields).status_code == 303
    client.post("/settings", data={"name": HOSTILE, "contact": HOSTILE})
    for path in (
        "/sessions",
        "/sessions/2",
        "/sessions/2/sheet",
        "/sessions/2/report",
        "/settings",
    ):
        text = client.get(path).text
        assert "&lt;script&gt;alert(1)" in text and "{{ 7*7 }}" in text
        assert "<script>alert" not in text


def test_a_busy_database_gets_a_sentence_and_keeps_what_was_typed(client, words, monkeypatch):
    monkeypatch.setattr("evenbolt.app.context.BUSY_WAIT_S", 0.05)
    with closing(sqlite3.connect(database_path())) as command:
        command.execute("BEGIN IMMEDIATE")
        assert client.get("/sessions").status_code == 200
        answer = client.post("/sessions/1", data={"note": "Long story"})
    assert answer.status_code == 503 and "keeping the database busy" in words(answer)
    assert "Long story</textarea>" in answer.text


def test_exports_are_those_of_the_command(client, evenbolt):
    exported = client.get("/sessions/export.json?result=failed")
    assert json.loads(exported.text) == evenbolt("export", "--result", "failed", "--json").json
    assert client.get("/sessions/2/export.xlsx").data.startswith(b"PK")
    assert client.get("/sessions/2/trace-1.csv").text.startswith("time_s,")


def test_a_backup_opens(client, tmp_path):
    (copy := tmp_path / "copy.db").write_bytes(client.get("/backup").data)
    with open_database(copy) as db:
        assert db.count_sessions() == 8


def test_simulated_records_are_marked_everywhere(client, words):
    paths = ("/wrenches", "/sessions", "/sessions/1", "/sessions/1/sheet", "/sessions/1/report")
    before = [words(client.get(path)).count("Simulated") for path in paths]
    store([], simulated=True)
    for path, count in zip(paths, before, strict=True):
        assert words(client.get(path)).count("Simulated") > count


def test_a_wrench_shows_what_is_known_of_it(client, words):
    with open_database() as db:
        db.note_waiting(WRENCH, 12)
    text = words(client.get("/wrenches"))
    for fact in ("at least 12", "Calibrated 2026-01-", "1 since calibration", "262 N·m"):
        assert fact in text


@pytest.mark.parametrize("path", ["/sessions/99", "/sessions/" + "9" * 30, "/jobs/" + "9" * 30])
def test_what_is_not_there_says_so(client, words, path):
    answer = client.get(path)
    assert answer.status_code == 404 and "no such page" in words(answer)
