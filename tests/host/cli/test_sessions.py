from datetime import datetime, timedelta

import pytest

from tests.workshop import NOON, busy_day, store

DAY = datetime.fromtimestamp(NOON).date()


@pytest.fixture(autouse=True)
def records():
    store(busy_day(), simulated=True)


def numbers(evenbolt, *options):
    return [row["session"] for row in evenbolt("sessions", *options, "--json").json["sessions"]]


@pytest.mark.parametrize(
    ("options", "wanted"),
    [
        ((), [7, 6, 5, 4, 3, 2, 1]),
        (("--limit", 2), [7, 6]),
        (("--job", "HEAD"), [2, 1]),
        (("--job", "фланець"), [7]),
        (("--job", "%"), []),
        (("--work-order", "wo-1"), [2]),
        (("--result", "passed", "--job", "head"), [1]),
        (("--wrench", "evenbolt-A1", "--limit", 1), [7]),
        (("--wrench", "other"), []),
        (("--undated",), [7]),
        (("--since", DAY, "--until", DAY.strftime("%d.%m.%Y"), "--job", "audit"), [6]),
        (("--since", DAY + timedelta(1)), []),
        (("--until", DAY - timedelta(1), "--job", "audit"), []),
    ],
)
def test_filters(evenbolt, options, wanted):
    assert numbers(evenbolt, *options) == wanted


def test_the_list_says_what_is_simulated_undated_or_left_out(evenbolt):
    out = evenbolt("sessions", "--limit", 3).out
    assert out.count("(simulated)") == 3 and "undated" in out and "latest 3 of 7" in out
    assert "for want of a date: 1" in evenbolt("sessions", "--since", DAY).out


def test_notes_are_added_kept_cleared_and_found(evenbolt):
    before = evenbolt("sessions", "show", 2, "--json").json
    evenbolt("sessions", "annotate", 2, "--customer", " Автобаза ", "--engine", "Z1", "--note", "x")
    evenbolt("sessions", "annotate", 2, "--note", "")
    after = evenbolt("sessions", "--json", "show", 2).json
    assert after == before | {"customer": "Автобаза", "engine": "Z1"}
    assert numbers(evenbolt, "--customer", "АВТО") == numbers(evenbolt, "--engine", "z1") == [2]


def test_markup_and_escapes_stay_text_in_the_terminal(evenbolt):
    evenbolt("sessions", "annotate", 1, "--customer", "[red]A[/red]\x1b[2J")
    for out in (evenbolt("sessions").out, evenbolt("sessions", "show", 1).out):
        assert "[red]A[/red]" in out and "\x1b" not in out


def test_show_gives_each_bolt_and_why_one_has_no_target(evenbolt):
    out = evenbolt("sessions", "show", 2).out
    assert "manual_torque" in out and "Bolt 2 has no target: tension" in out


def test_events(evenbolt):
    (event,) = evenbolt("sessions", "events", "--json").json["events"]
    assert event["event"] == "overload" and event["detail"].startswith("262.0 N·m")


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (("--since", "03/04/2026"), "is no date"),
        (("--since", "2026-03-02", "--until", "2026-03-01"), "later than"),
        (("--result", "pased"), "did you mean 'passed'"),
        (("show", 99), "no session 99"),
        (("show", 10**30), "no session"),
        (("annotate", 99, "--note", "x"), "no session 99"),
        (("annotate", 1), "nothing to add"),
        (("--engine", "Z1", "annotate", 1, "--note", "x"), "filters are for the list"),
    ],
)
def test_bad_input(evenbolt, args, message):
    outcome = evenbolt("sessions", *args)
    assert outcome.status == 2 and message in outcome.err
