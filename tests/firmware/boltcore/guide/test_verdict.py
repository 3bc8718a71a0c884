import pytest

from boltcore.bolt import reasons
from boltcore.formats import records
from boltcore.formats.job import TOLERANCE_CRITICAL, TOLERANCE_IMPORTANT
from boltcore.formats.records import (
    OUTCOME_BACK,
    OUTCOME_BEGUN,
    OUTCOME_DISTURBED,
    OUTCOME_KEPT,
    OUTCOME_OK,
    OUTCOME_OVERSHOOT,
    OUTCOME_REDO,
    OUTCOME_SKIPPED,
    OUTCOME_YIELDED,
    PHASE_ANGLE,
    PHASE_AUDIT,
    PHASE_CHECK,
    PHASE_PROBE,
    PHASE_STAGE,
)
from boltcore.guide import verdict
from boltcore.guide.bolt import Bolt


def pull(outcome=OUTCOME_OK, **fields):
    record = records.Pull()
    vars(record).update(outcome=outcome, **fields)
    return record


def probed(reason=0):
    record = records.Probed()
    record.reason, record.ratio_ppm = reason, 750_000
    return record


def after(*history):
    bolt = Bolt()
    for record in history:
        bolt.apply(record)
    return bolt


def force(preload_n, outcome=OUTCOME_OK):
    return pull(outcome, preload_n=preload_n, target_preload_n=40_000, torque_mnm=80_000)


GOOD = force(40_000)
PAST_LIMIT = pull(OUTCOME_OVERSHOOT, torque_mnm=150_000, limit_mnm=130_000)
NEW_BOLT = pull(OUTCOME_REDO, phase=PHASE_PROBE)
REFIT = pull(OUTCOME_REDO, phase=PHASE_PROBE, same_bolt=True)
ANGLE = pull(phase=PHASE_ANGLE, target_mdeg=90_000, angle_mdeg=90_000)


@pytest.mark.parametrize(
    ("history", "status"),
    [
        ([], verdict.NOT_DONE),
        ([probed(), GOOD], verdict.OK),
        ([force(33_999)], verdict.LOW),
        ([force(42_001)], verdict.HIGH),
        ([pull(phase=PHASE_STAGE)], verdict.NOT_DONE),
        ([force(40_000, OUTCOME_KEPT)], verdict.KEPT),
        ([force(50_000, OUTCOME_KEPT)], verdict.HIGH),
        ([pull(OUTCOME_KEPT, phase=PHASE_STAGE), GOOD], verdict.OK),
        ([pull(OUTCOME_KEPT, phase=PHASE_STAGE), ANGLE], verdict.KEPT),
        ([pull(more=True)], verdict.NOT_DONE),
        ([pull(more=True), ANGLE], verdict.AT_TORQUE),
        ([GOOD, pull(OUTCOME_BEGUN, phase=PHASE_CHECK)], verdict.NOT_DONE),
        ([GOOD, pull(OUTCOME_DISTURBED)], verdict.NOT_DONE),
        ([GOOD, pull(records.OUTCOME_WRONG_WAY)], verdict.OK),
        ([pull(OUTCOME_SKIPPED), pull(OUTCOME_DISTURBED)], verdict.SKIPPED),
        ([force(40_000, records.OUTCOME_ESTIMATED)], verdict.ESTIMATED),
        ([pull(records.OUTCOME_ESTIMATED, phase=PHASE_PROBE), ANGLE], verdict.ESTIMATED),
        ([pull(phase=PHASE_AUDIT), pull(OUTCOME_REDO, phase=PHASE_STAGE)], verdict.AUDITED),
        ([pull(phase=PHASE_AUDIT), PAST_LIMIT], verdict.DAMAGED),
        ([pull(OUTCOME_OVERSHOOT, torque_mnm=90_000, limit_mnm=130_000), GOOD], verdict.OK),
    ],
)
def test_a_bolts_status_follows_from_its_records(history, status):
    assert verdict.bolt_status(after(*history), TOLERANCE_IMPORTANT) == status


def test_a_critical_joint_allows_less():
    assert verdict.bolt_status(after(force(37_900)), TOLERANCE_CRITICAL) == verdict.LOW


@pytest.mark.parametrize("harm", [PAST_LIMIT, pull(OUTCOME_YIELDED), probed(reasons.STRIPPED)])
@pytest.mark.parametrize(
    "then",
    [
        [pull(OUTCOME_REDO)],
        [pull(OUTCOME_KEPT)],
        [pull(OUTCOME_SKIPPED), pull(OUTCOME_BACK)],
        [REFIT, probed()],
    ],
)
def test_only_a_new_bolt_clears_damage(harm, then):
    assert verdict.bolt_status(after(harm, *then, GOOD), 1) == verdict.DAMAGED
    assert verdict.bolt_status(after(harm, *then, NEW_BOLT, probed(), GOOD), 1) == verdict.OK


@pytest.mark.parametrize("out", [[NEW_BOLT], [REFIT], [pull(OUTCOME_SKIPPED), pull(OUTCOME_BACK)]])
def test_a_bolt_that_may_have_been_out_needs_a_new_probe(out):
    assert after(probed(), GOOD).probed
    assert not after(probed(), GOOD, *out).probed


def test_an_angle_that_may_have_begun_needs_a_decision():
    begun = pull(OUTCOME_BEGUN, phase=PHASE_ANGLE, target_mdeg=90_000)
    assert not after(GOOD, begun).needs_decision
    untouched = after(GOOD, begun, pull(OUTCOME_DISTURBED))
    assert untouched.needs_decision and untouched.standing_mnm == 80_000
    assert after(GOOD, begun, pull(OUTCOME_DISTURBED, torque_mnm=90_000)).standing_mnm == 0


@pytest.mark.parametrize(
    ("statuses", "mode", "completed", "whole", "result"),
    [
        ([verdict.OK, verdict.AT_TORQUE], records.MODE_JOB, True, True, verdict.PASSED),
        ([verdict.OK], records.MODE_JOB, False, True, verdict.UNFINISHED),
        ([verdict.OK], records.MODE_JOB, True, False, verdict.ATTENTION),
        ([verdict.OK, verdict.KEPT], records.MODE_JOB, True, True, verdict.ATTENTION),
        ([verdict.NOT_DONE, verdict.DAMAGED], records.MODE_JOB, False, True, verdict.FAILED),
        ([verdict.AT_TORQUE], records.MODE_TORQUE, False, True, verdict.PASSED),
        ([verdict.NOT_DONE], records.MODE_TORQUE, False, True, verdict.UNFINISHED),
        ([verdict.AUDITED], records.MODE_AUDIT, True, True, verdict.MEASURED),
        ([], records.MODE_TORQUE, True, True, verdict.UNFINISHED),
    ],
)
def test_a_sessions_result_follows_from_its_bolts(statuses, mode, completed, whole, result):
    assert verdict.session_result(statuses, mode, completed, whole) == result
