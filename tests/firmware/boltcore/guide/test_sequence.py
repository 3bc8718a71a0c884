import random

import pytest

from boltcore.bolt import reasons
from boltcore.formats import records
from boltcore.formats.job import (
    PROCEDURE_NONE,
    RULE_MANUAL,
    RULE_STRENGTH,
    STEP_ANGLE,
    STEP_BACK_OFF,
    STEP_TORQUE,
    STEP_WAIT,
    TOLERANCE_CRITICAL,
)
from boltcore.formats.records import PHASE_ANGLE, PHASE_FINAL, PHASE_STAGE
from boltcore.guide import verdict
from boltcore.guide.bolt import Bolt
from boltcore.guide.sequence import DECIDE
from tests.firmware.boltcore.guide.paper_job import Paper, job_of

HALF, FULL, QUARTER_TURN = [STEP_TORQUE, 500_000], [STEP_TORQUE, 1_000_000], [STEP_ANGLE, 90_000]


@pytest.mark.parametrize(
    ("job", "course"),
    [
        (job_of(2), "1 stage, 2 stage, 1 probe, 2 probe, 1 final, 2 final"),
        (job_of(2, order=[1, 0]), "2 stage, 1 stage, 2 probe, 1 probe, 2 final, 1 final"),
        (
            job_of(2, tolerance=TOLERANCE_CRITICAL, stages_pct=[100]),
            "1 probe, 2 probe, 1 final, 2 final, 1 check",
        ),
        (
            job_of(2, RULE_STRENGTH, stages_pct=[50, 100]),
            "1 stage, 2 stage, 1 probe, 1 final, 2 probe, 2 final, 1 check",
        ),
        (
            job_of(2, procedure=PROCEDURE_NONE, stages_pct=[50, 100]),
            "1 stage, 2 stage, 1 final, 2 final, 1 check",
        ),
        (
            job_of(2, steps=FULL + [STEP_WAIT, 60] + QUARTER_TURN * 2),
            "1 probe, 2 probe, 1 final, 2 final, 1 wait, 1 angle, 2 angle, 1 angle, 2 angle",
        ),
        (
            job_of(1, steps=[*FULL, STEP_BACK_OFF, 0, *HALF, *FULL]),
            "1 stage, 1 back_off, 1 stage, 1 probe, 1 final",
        ),
        (
            job_of(1, steps=FULL + QUARTER_TURN + [STEP_BACK_OFF, 0] + FULL + QUARTER_TURN),
            "1 stage, 1 angle, 1 back_off, 1 final, 1 angle",
        ),
    ],
)
def test_a_job_takes_its_steps_over_the_whole_map_in_order(job, course):
    paper = Paper(job)
    assert paper.until() == course
    assert max(paper.statuses()) <= verdict.AT_TORQUE


@pytest.mark.parametrize(("stages_pct", "probed_at_nm"), [([30, 70, 100], 56), ([50, 100], 80)])
def test_a_probe_takes_the_place_of_a_stage_that_is_high_enough(stages_pct, probed_at_nm):
    paper = Paper(job_of(stages_pct=stages_pct))
    paper.until(1, records.PHASE_PROBE)
    assert (paper.aim.target_mnm, paper.aim.number()) == (probed_at_nm * 1000, 2)


def test_no_bolt_is_done_before_its_last_step():
    paper = Paper(job_of(steps=FULL + QUARTER_TURN * 2))
    paper.until(3, PHASE_ANGLE)
    assert paper.statuses() == [verdict.NOT_DONE] * 3


def test_a_new_bolt_catches_up_with_a_probe_of_its_own():
    paper = Paper(job_of(2, steps=HALF + FULL + [STEP_WAIT, 60] + QUARTER_TURN))
    paper.until(2, PHASE_ANGLE)
    paper.apply(paper.aim.afresh(False))
    assert paper.until() == "2 probe, 2 final, 2 angle"


def test_a_bolt_that_may_have_gained_much_has_those_before_it_checked():
    paper = Paper(job_of())
    paper.until(3, PHASE_FINAL)
    paper.apply(paper.aim.record(records.OUTCOME_DISTURBED))
    assert paper.until() == "3 final, 1 check, 2 check"


def test_a_bolt_that_may_have_been_moved_is_visited_again():
    paper = Paper(job_of())
    paper.until(3, PHASE_FINAL)
    paper.apply(*paper.aim.doubt_before(70_000))
    assert paper.statuses()[:2] == [verdict.OK, verdict.NOT_DONE]
    assert paper.until() == "3 final, 2 check"


def test_a_light_load_cannot_have_moved_the_bolt_before():
    paper = Paper(job_of())
    paper.until(3, PHASE_FINAL)
    assert paper.aim.doubt_before(30_000) == []


def test_an_angle_is_never_offered_again():
    paper = Paper(job_of(steps=FULL + QUARTER_TURN))
    paper.until(2, PHASE_ANGLE)
    assert paper.sequence.previous() is None
    paper.apply(*paper.aim.doubt_before(90_000))
    paper.do(), paper.do()
    assert (paper.sequence.index(), paper.sequence.task()) == (0, DECIDE)


def test_a_refused_bolt_waits_for_a_decision():
    paper = Paper(job_of(stages_pct=[100]))
    paper.do(reasons.TOO_UNCERTAIN)
    assert paper.sequence.task() == DECIDE
    choice = paper.aim.record(records.OUTCOME_ESTIMATED)
    choice.phase = records.PHASE_PROBE
    paper.apply(choice)
    paper.until()
    assert paper.statuses() == [verdict.ESTIMATED, verdict.OK, verdict.OK]


def test_a_mode_finishes_one_bolt_after_another():
    job = job_of(1, procedure=PROCEDURE_NONE, steps=FULL + QUARTER_TURN)
    paper = Paper(job, mode=records.MODE_TORQUE_ANGLE)
    assert paper.until(3, PHASE_STAGE) == "1 stage, 1 final, 2 stage, 2 final"


@pytest.mark.parametrize("seed", range(12))
def test_any_job_ends_and_the_log_alone_gives_its_bolts(seed):
    rng = random.Random(seed)
    job = job_of(rng.randint(1, 4), rng.choice((RULE_MANUAL, RULE_STRENGTH)))
    job.steps = rng.choice(([], HALF + FULL + QUARTER_TURN, [*FULL, STEP_BACK_OFF, 0, *FULL]))
    paper = Paper(job)
    while not paper.sequence.finished:
        aim, chance = paper.aim, rng.random()
        if chance < 0.05 or paper.sequence.task() == DECIDE:
            paper.apply(aim.record(records.OUTCOME_SKIPPED))
        elif chance < 0.1:
            paper.apply(aim.afresh(False))
        elif chance < 0.2:
            paper.apply(*aim.doubt_before(70_000), aim.record(records.OUTCOME_DISTURBED, 70_000))
        else:
            paper.do()
        assert len(paper.log) < 200
    bolts = [Bolt() for _ in range(job.bolt_count)]
    for record in paper.log:
        bolts[record.bolt].apply(record)
    assert bolts == [paper.sequence.bolt(index) for index in range(job.bolt_count)]
    assert verdict.NOT_DONE not in paper.statuses()
