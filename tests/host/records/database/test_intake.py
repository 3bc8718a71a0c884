import random

import pytest

from boltcore.formats import records
from boltcore.formats.job import TOLERANCE_CRITICAL, TOLERANCE_IMPORTANT
from boltcore.formats.records import ClockSet, Entry, Pull
from evenbolt.records.database import open_database
from tests.workshop import LOG, NOON, WRENCH, busy_day, plain_job, store
from tools.bench.made_up_log import MadeUpLog, head_job


@pytest.fixture
def db():
    with open_database() as database:
        yield database


def listed(db):
    found = sorted(db.sessions(), key=lambda s: (s.log, s.seq))
    return [
        (s.mode, s.result, s.bolts_ok, s.bolts, s.started and s.started.timestamp()) for s in found
    ]


def test_every_mode_becomes_a_session_with_its_result(db):
    store(busy_day())
    assert [row[:4] for row in listed(db)] == [
        ("job", "passed", 17, 17),
        ("job", "failed", 14, 17),
        ("one_bolt", "passed", 1, 1),
        ("torque", "passed", 3, 3),
        ("torque_angle", "passed", 1, 1),
        ("audit", "measured", 2, 2),
        ("job", "unfinished", 3, 8),
    ]
    assert [bolt.status for bolt in db.bolts(2)[:6]] == [
        *("ok", "manual_torque", "ok", "damaged", "low", "ok")
    ]


def test_pieces_in_any_order_and_repeated_give_the_same_database(db, tmp_path):
    entries = busy_day().entries
    assert store(entries) == len(entries)
    assert store(entries) == 0
    shuffled = random.Random(1).sample(entries * 2, 2 * len(entries))
    with open_database(tmp_path / "other.db") as other:
        added = [other.add_entries(WRENCH, LOG, shuffled[n : n + 9]) for n in range(0, 400, 9)]
        assert sum(added) == len(entries)
        assert [vars(entry) for entry in other.entries(WRENCH, LOG)] == list(map(vars, entries))
        assert listed(other) == listed(db)
    assert [entry.seq for entry in db.entries(WRENCH, LOG, len(entries))] == [len(entries)]


def test_a_batch_is_kept_whole_or_not_at_all(db):
    def dropped_link():
        yield from busy_day().entries
        raise ConnectionError

    with pytest.raises(ConnectionError):
        db.add_entries(WRENCH, LOG, dropped_link())
    assert (list(db.entries(WRENCH, LOG)), listed(db)) == ([], [])


def test_the_clock_dates_its_own_boot_backwards_and_forwards_and_no_other(db):
    log = MadeUpLog()
    log.whole_job(head_job(1))
    log.restart()
    log.whole_job(head_job(1))  # starts at 10 s
    store(log)
    assert [row[4] for row in listed(db)] == [None, None]
    log.add(ClockSet(NOON))  # at 50 s
    log.whole_job(head_job(1))
    log.uptime_s = 90_000
    log.add(ClockSet(NOON + 91_000))  # the wrench's clock has lost 1,040 s in its sleep
    log.whole_job(head_job(1))
    store(log)
    assert [row[4] for row in listed(db)] == [None, NOON - 40, NOON + 10, NOON + 91_010]


def test_a_reset_wrench_and_another_wrench_collide_with_nothing(db):
    for ids in ({}, {"log_id": LOG + 1}, {"wrench": "ffee"}):
        log = MadeUpLog(len(ids))
        log.whole_job(head_job(2))
        if not ids:
            log.add(ClockSet(NOON))
        assert store(log, **ids) == len(log.entries)
    assert [row[4] is None for row in listed(db)] == [False, True, True]
    db.mark_synced(WRENCH, LOG, 7)
    db.mark_synced(WRENCH, LOG, 3)
    assert (db.synced_through(WRENCH, LOG), db.synced_through(WRENCH, LOG + 1)) == (7, 0)


def test_a_simulated_wrench_stays_marked(db):
    store(busy_day(), simulated=True)
    db.note_wrench(WRENCH, "Renamed", "1.0.1", "esp32")
    assert (db.summary().simulated, db.summary().wrench) == (True, "Renamed")
    assert db.wrenches() == [(WRENCH, "Renamed", True)]


def test_a_session_whose_start_is_gone_keeps_its_bolts_and_does_not_pass(db):
    log = MadeUpLog()
    log.whole_job(head_job(4))
    store(log.entries[3:])
    assert listed(db) == [("unknown", "attention", 3, 3, None)]
    assert [bolt.index for bolt in db.bolts()] == [1, 2, 3]


@pytest.mark.parametrize("noted_first", [True, False])
def test_a_damaged_record_costs_only_its_own_sessions_pass(db, noted_first):
    log = MadeUpLog()
    for _ in range(3):
        log.whole_job(head_job(2))
    if noted_first:
        db.note_damaged(WRENCH, LOG, 8)
    store(entry for entry in log.entries if entry.seq != 8)
    db.note_damaged(WRENCH, LOG, 8)
    assert [row[1] for row in listed(db)] == ["passed", "attention", "passed"]
    assert db.damaged(WRENCH, LOG) == [(8, 8, "damaged on the wrench")]
    assert db.session(db.summary(2)).damaged_records == 1


def test_unknown_and_malformed_entries_are_kept_and_a_conflict_overwrites_nothing(db):
    log = MadeUpLog()
    log.add(Pull(), session=2**64)
    log.add(Pull(), session=1, bolt=64)
    odd = [*log.entries, Entry(3, 1, 0, 99, b"new"), Entry(4, 1, 0, records.KIND_PROBE, b"\xff")]
    assert store(odd) == 4
    assert store([Entry(3, 1, 0, 99, b"other")]) == 0
    assert [vars(entry) for entry in db.entries(WRENCH, LOG)] == list(map(vars, odd))
    assert [first for first, _, _ in db.damaged(WRENCH, LOG)] == [1, 2, 3, 4]
    assert listed(db) == []


def test_a_paused_job_goes_on_around_another_session(db):
    log = MadeUpLog()
    log.start(job := head_job(2))
    log.sound_bolt(0)
    log.start(plain_job("Torque"), records.MODE_TORQUE)
    log.pull(0, torque_mnm=45_000)
    store(log)
    assert [row[1:4] for row in listed(db)] == [("unfinished", 1, 2), ("passed", 1, 1)]
    log.session, log.job = 1, job
    log.sound_bolt(1)
    log.end()
    store(log)
    assert listed(db)[0][1:4] == ("passed", 2, 2)
    assert db.bolts(1)[0].torque_mnm != 45_000


@pytest.mark.parametrize(
    ("tolerance", "force_n", "status", "result"),
    [
        (TOLERANCE_IMPORTANT, 8499, "low", "failed"),
        (TOLERANCE_IMPORTANT, 8500, "ok", "passed"),
        (TOLERANCE_IMPORTANT, 10_500, "ok", "passed"),
        (TOLERANCE_IMPORTANT, 10_501, "high", "failed"),
        (TOLERANCE_CRITICAL, 9499, "low", "failed"),
        (TOLERANCE_CRITICAL, 9500, "ok", "passed"),
    ],
)
def test_the_jobs_tolerance_decides(db, tolerance, force_n, status, result):
    log, job = MadeUpLog(), head_job(1)
    job.tolerance = tolerance
    log.start(job)
    log.pull(0, target_preload_n=10_000, preload_n=force_n)
    log.end()
    store(log)
    assert (db.bolts()[0].status, db.summary().result) == (status, result)


@pytest.mark.parametrize(
    ("outcomes", "status", "result"),
    [
        ("OK REDO", "not_done", "attention"),
        ("OK BACK OK", "at_torque", "passed"),
        ("OK WRONG_WAY", "at_torque", "passed"),
        ("OK OVERSHOOT", "not_done", "attention"),
        ("OVERSHOOT KEPT", "kept", "attention"),
        ("OK SKIPPED", "skipped", "attention"),
        ("OK STRIPPED SKIPPED", "damaged", "failed"),
        ("YIELDED REDO OK", "damaged", "failed"),
        ("REFUSED MANUAL_TORQUE", "manual_torque", "attention"),
    ],
)
def test_a_bolts_last_word_counts(db, outcomes, status, result):
    log = MadeUpLog()
    log.start(head_job(1))
    for name in outcomes.split():
        log.pull(0, getattr(records, f"OUTCOME_{name}"))
    log.end()
    store(log)
    assert (db.bolts()[0].status, db.summary().result) == (status, result)


def test_a_new_probe_or_a_mere_choice_is_no_result(db):
    log = MadeUpLog()
    log.start(head_job(2))
    log.sound_bolt(0)
    log.probe(0, 0.75)
    log.pull(1, records.OUTCOME_REFUSED, reason=5)
    log.pull(1, records.OUTCOME_MANUAL_TORQUE, phase=records.PHASE_PROBE)
    store(log)
    assert [(bolt.status, bolt.reason) for bolt in db.bolts()] == [("not_done", 0), ("not_done", 5)]


def test_a_job_ended_before_its_check_pass_is_unfinished(db):
    log = MadeUpLog()
    log.start(head_job(1))
    log.sound_bolt(0)
    log.end(completed=False)
    store(log)
    assert db.summary().result == "unfinished"


def test_only_whole_traces_come_back_each_with_its_probe(db):
    log = MadeUpLog()
    log.start(head_job(2))
    log.trace(0, [b"cut short by a restart"])
    log.trace(0, [b"a", b"b"])
    log.probe(0, 0.75)
    log.trace(1, [b"rotated away", b"c"])
    log.probe(1, 0.75)
    log.probe(0, 0.75)
    store(entry for entry in log.entries if b"rotated" not in entry.payload)
    assert [db.traces(db.summary(), bolt) for bolt in db.bolts()] == [{5: [b"a", b"b"]}, {}]


def test_a_damaged_stretch_counts_for_both_sessions_whose_edges_it_touches(db):
    log = MadeUpLog()
    for _ in range(3):
        log.whole_job(head_job(2))
    store(log)
    db.note_damaged(WRENCH, LOG, db.summary(1).last_seq, db.summary(2).seq)
    assert [row[1] for row in listed(db)] == ["attention", "attention", "passed"]
    assert [db.session(db.summary(n)).damaged_records for n in (1, 2, 3)] == [1, 1, 0]


def test_a_mode_whose_last_record_is_lost_does_not_pass(db):
    log = MadeUpLog()
    log.start(plain_job("Torque"), records.MODE_TORQUE)
    log.pull(0, target_mnm=45_000, torque_mnm=45_000)
    db.add_entries(WRENCH, LOG, log.entries)
    assert db.summary().result == "passed"
    db.note_damaged(WRENCH, LOG, len(log.entries) + 1)
    assert db.summary().result == "attention"
