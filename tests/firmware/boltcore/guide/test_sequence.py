import random

import pytest

from boltcore.bolt import reasons
from boltcore.formats import records
from boltcore.formats.job import (
    PROCEDURE_NONE,
    PROCEDURE_PUBLISHED,
    RULE_EVEN,
    TOLERANCE_CRITICAL,
    Job,
    Joint,
)
from boltcore.formats.packing import pack, unpack
from boltcore.guide.corrections import follows, previous
from boltcore.guide.sequence import DECIDE, UNFINISHED, Sequence

LETTERS = {
    records.PHASE_STAGE: "s",
    records.PHASE_PROBE: "p",
    records.PHASE_FINAL: "f",
    records.PHASE_CHECK: "c",
    DECIDE: "?",
}


def sequence_of(count=2, rule=0, **values):
    job = Job("Head", Joint("M12x1.75", "10.9", 80_000), count)
    job.joints[0].rule = rule
    for name, value in {"stages_pct": [50, 100], **values}.items():
        setattr(job, name, value)
    return Sequence(job)


def pull(sequence, outcome=records.OUTCOME_OK, **values):
    record = records.Pull()
    record.bolt, record.phase, record.outcome = sequence.bolt(), sequence.step(), outcome
    record.target_mnm = record.torque_mnm = 80_000
    record.preload_n = 36_000
    for name, value in values.items():
        setattr(record, name, value)
    return record


def probed(sequence, reason=0):
    record = records.Probed()
    record.bolt, record.reason = sequence.bolt(), reason
    record.ratio_ppm, record.breakaway_ratio_ppm = 750_000, 800_000
    return record


def back(sequence):
    bolt = sequence.job.bolt_at(previous(sequence)[1])
    return pull(sequence, records.OUTCOME_BACK, bolt=bolt)


def where(sequence):
    return f"{LETTERS[sequence.step()]}{sequence.bolt() + 1}"


def walk(sequence, until=None, **values):
    """Do each step well, and name the steps."""
    steps = []
    while not sequence.finished and where(sequence) != until:
        steps.append(where(sequence))
        probing = sequence.step() == records.PHASE_PROBE
        sequence.apply(probed(sequence) if probing else pull(sequence, **values))
    return " ".join(steps)


@pytest.mark.parametrize(
    ("options", "steps"),
    [
        ({}, "s1 s2 s1 p1 f1 s2 p2 f2 c1"),
        ({"count": 1}, "s1 s1 p1 f1"),
        ({"count": 3, "order": [2, 0, 1], "stages_pct": [100]}, "s3 p3 f3 s1 p1 f1 s2 p2 f2 c3 c1"),
        ({"rule": RULE_EVEN}, "s1 s2 s1 s2 p1 p2 f1 f2 c1"),
        ({"procedure": PROCEDURE_PUBLISHED}, "s1 s2 s1 s2 p1 p2 f1 f2 c1"),
        ({"procedure": PROCEDURE_NONE}, "s1 s2 f1 f2 c1"),
        ({"procedure": PROCEDURE_NONE, "rule": RULE_EVEN, "stages_pct": [100]}, "f1 f2 c1"),
    ],
)
def test_order_of_steps(options, steps):
    sequence = sequence_of(**options)
    assert walk(sequence) == steps
    assert set(sequence.outcomes) == {records.OUTCOME_OK}


@pytest.mark.parametrize(("procedure", "ratio_ppm"), [(0, 750_000), (PROCEDURE_PUBLISHED, 800_000)])
def test_only_the_published_procedure_rests_on_the_plain_ratio(procedure, ratio_ppm):
    sequence = sequence_of(procedure=procedure)
    walk(sequence)
    assert sequence.ratios_ppm == [ratio_ppm] * 2


@pytest.mark.parametrize(
    ("tolerance", "found_mnm", "checks"),
    [(1, 70_000, 3), (TOLERANCE_CRITICAL, 68_000, 11), (1, 68_000, 3), (1, 60_000, 11)],
)
def test_much_slack_brings_more_checks_but_not_for_ever(tolerance, found_mnm, checks):
    sequence = sequence_of(4, tolerance=tolerance)
    walk(sequence, "c1")
    assert len(walk(sequence, found_mnm=found_mnm).split()) == checks


def test_a_skip_holds_for_the_rest_of_the_job():
    sequence = sequence_of(3)
    walk(sequence, "s2")
    sequence.apply(pull(sequence, records.OUTCOME_SKIPPED))
    assert walk(sequence) == "s3 s1 p1 f1 s3 p3 f3 c1"
    assert sequence.outcomes[1] == UNFINISHED


def test_a_bolt_is_unfinished_until_its_check():
    sequence = sequence_of()
    walk(sequence, "c1")
    assert sequence.outcomes == [UNFINISHED, records.OUTCOME_OK]


def test_skipping_every_bolt_ends_the_job():
    sequence = sequence_of()
    for _ in range(2):
        sequence.apply(pull(sequence, records.OUTCOME_SKIPPED))
    assert sequence.finished


@pytest.mark.parametrize(
    ("rule", "choice", "steps"),
    [
        (0, records.OUTCOME_REDO, "s1 p1 f1 s2 p2 f2 c1"),
        (0, records.OUTCOME_MANUAL_TORQUE, "f1 s2 p2 f2 c1"),
        (0, records.OUTCOME_SKIPPED, "s2 p2 f2"),
        (RULE_EVEN, records.OUTCOME_REDO, "s1 p1 p2 f1 f2 c1"),
        (RULE_EVEN, records.OUTCOME_MANUAL_TORQUE, "p2 f1 f2 c1"),
    ],
)
def test_a_refused_bolt_waits_for_a_choice(rule, choice, steps):
    sequence = sequence_of(rule=rule)
    walk(sequence, "p1")
    sequence.apply(probed(sequence, reasons.NEAR_YIELD))
    assert where(sequence) == "?1"
    sequence.apply(pull(sequence, choice, phase=records.PHASE_PROBE))
    assert walk(sequence) == steps


@pytest.mark.parametrize(
    ("outcome", "reason"),
    [(records.OUTCOME_YIELDED, reasons.YIELDED), (records.OUTCOME_STRIPPED, reasons.STRIPPED)],
)
def test_a_bolt_that_gives_way_in_the_check_loses_its_result(outcome, reason):
    sequence = sequence_of()
    walk(sequence, "c1")
    sequence.apply(pull(sequence, outcome))
    assert (where(sequence), sequence.reasons[0]) == ("?1", reason)
    assert (sequence.outcomes[0], sequence.preloads_n[0]) == (UNFINISHED, 0)
    sequence.apply(pull(sequence, records.OUTCOME_REDO, phase=records.PHASE_PROBE))
    assert walk(sequence) == "s1 p1 c1"


@pytest.mark.parametrize(
    "outcome", [records.OUTCOME_WRONG_WAY, records.OUTCOME_OVERSHOOT, records.OUTCOME_ALREADY_TIGHT]
)
def test_a_mistake_stays_at_its_step(outcome):
    sequence = sequence_of()
    walk(sequence, "f2")
    sequence.apply(pull(sequence, outcome))
    assert walk(sequence) == "f2 c1"


@pytest.mark.parametrize(
    ("rule", "start", "steps"),
    [
        (0, "p1", "s2 p1 f1 s2 p2 f2 c1"),
        (0, "p2", "f1 p2 f2 c1"),
        (0, "c1", "f2 c1"),
        (RULE_EVEN, "f1", "s2 p2 f1 f2 c1"),
    ],
)
def test_back_goes_to_the_step_before(rule, start, steps):
    sequence = sequence_of(rule=rule)
    assert previous(sequence) is None
    walk(sequence, start)
    record = back(sequence)
    sequence.apply(record)
    assert sequence.outcomes[record.bolt] == UNFINISHED
    assert walk(sequence) == steps


def test_a_record_after_a_lost_one_does_not_follow():
    sequence = sequence_of()
    walk(sequence, "f1")
    assert follows(sequence, pull(sequence))
    assert not follows(sequence, pull(sequence, bolt=1))
    assert not follows(sequence, pull(sequence, phase=records.PHASE_CHECK))
    assert follows(sequence, back(sequence))


@pytest.mark.parametrize("seed", range(30))
def test_any_snapshot_and_the_records_after_it_give_the_same_state(seed):
    rng = random.Random(seed)
    sequence = sequence_of(rng.randint(1, 5), rng.choice((0, RULE_EVEN)), procedure=seed % 4)
    snapshots, log = [], []
    while not sequence.finished:
        step, luck = sequence.step(), rng.random()
        if luck < 0.1 and previous(sequence):
            record = back(sequence)
        elif luck < 0.13:
            record = pull(sequence, rng.choice((records.OUTCOME_SKIPPED, records.OUTCOME_YIELDED)))
        elif step == DECIDE:
            choice = rng.choice((records.OUTCOME_REDO, records.OUTCOME_MANUAL_TORQUE))
            record = pull(sequence, choice, phase=records.PHASE_PROBE)
        elif step == records.PHASE_PROBE:
            record = probed(sequence, reasons.GALLING * (luck < 0.3))
        else:
            record = pull(sequence)
        snapshots.append(pack(sequence))
        log.append(record)
        assert follows(sequence, record)
        sequence.apply(record)
    start = rng.randrange(len(log))
    resumed = Sequence.from_values(unpack(snapshots[start]))
    for record in log[start:]:
        resumed.apply(record)
    assert resumed == sequence
