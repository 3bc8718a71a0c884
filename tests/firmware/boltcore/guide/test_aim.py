import pytest

from boltcore.bolt import reasons
from boltcore.formats import records
from boltcore.formats.job import PROCEDURE_NONE, RULE_GIVEN, STEP_ANGLE, STEP_TORQUE
from boltcore.formats.packing import pack
from boltcore.formats.records import PHASE_FINAL, PHASE_PROBE
from boltcore.guide import verdict
from boltcore.guide.approach import BACKING_OFF, TIGHTENING
from boltcore.guide.bolt import Bolt, probe_of
from boltcore.guide.plan_pull import missed_pull, plan_pull, second_looks
from tests.firmware.boltcore.guide.paper_job import Paper, job_of

SLICK, USUAL, ROUGH = 680_000, 750_000, 810_000


def test_the_middle_bolt_gets_the_manuals_torque_and_all_get_its_force():
    paper = Paper(job_of(), [SLICK, USUAL, ROUGH])
    paper.until()
    assert paper.targets_mnm[0] < paper.targets_mnm[1] == 80_000 < paper.targets_mnm[2]
    assert len({paper.sequence.bolt(index).target_preload_n for index in range(3)}) == 1
    assert paper.sequence.edges == [0]


def test_a_bolt_probed_below_its_load_is_aimed_a_little_nearer_the_manuals_torque():
    below = Paper(job_of(), [SLICK, USUAL, ROUGH])
    at_load = Paper(job_of(stages_pct=[100]), [SLICK, USUAL, ROUGH])
    below.until()
    at_load.until()
    shares = [below.targets_mnm[index] / at_load.targets_mnm[index] for index in range(3)]
    assert shares == pytest.approx([1.015, 1, 0.983], abs=0.003)
    assert below.statuses() == [verdict.OK] * 3


def test_a_snug_torque_that_is_overshot_harms_no_bolt_whose_angle_goes_much_further():
    job = job_of(1, steps=[STEP_TORQUE, 1_000_000, STEP_ANGLE, 90_000])
    job.joints[0].grade = ""
    paper = Paper(job)
    paper.until(1, PHASE_FINAL)
    paper.apply(paper.aim.record(records.OUTCOME_OVERSHOOT, 104_000))
    assert paper.statuses() == [verdict.NOT_DONE]


def test_a_packed_bolt_gives_its_ratio_and_reason_unless_it_is_damaged():
    bolt = Bolt()
    bolt.ratio_ppm, bolt.reason = USUAL, reasons.ABOVE_MANUAL
    assert probe_of(pack(bolt)) == (USUAL, reasons.ABOVE_MANUAL)
    bolt.damage = reasons.YIELDED
    assert probe_of(pack(bolt))[0] == 0


def test_a_rough_group_is_brought_to_the_bands_edge_and_its_record_says_so():
    paper = Paper(job_of(), [ROUGH] * 3)
    paper.until()
    assert paper.targets_mnm[0] > 90_000
    assert paper.sequence.edges == [1]


def test_a_new_bolt_does_not_move_a_force_that_others_have():
    paper = Paper(job_of(), [SLICK, USUAL, ROUGH])
    paper.until(3, PHASE_FINAL)
    paper.ratios_ppm[2] = SLICK
    paper.apply(paper.aim.afresh(False))
    paper.until()
    assert paper.targets_mnm[2] == paper.targets_mnm[0]


def test_preset_targets_scale_their_stages_and_a_missing_one_is_the_manuals():
    paper = Paper(job_of(2, procedure=PROCEDURE_NONE, targets_mnm=[100_000, 0]))
    assert paper.aim.target_mnm == 30_000
    paper.until()
    assert paper.targets_mnm == {0: 100_000, 1: 80_000}
    assert paper.statuses() == [verdict.AT_TORQUE, verdict.MANUAL_TORQUE]


def test_a_torque_that_the_limit_refused_is_not_offered_as_the_manuals():
    job = job_of(1, RULE_GIVEN, stages_pct=[100])
    job.joints[0].manual_torque_mnm, job.joints[0].preload_n = 150_000, 72_000
    paper = Paper(job, [SLICK])
    paper.do()
    refusal = paper.aim.objection()
    assert refusal.reason == reasons.NEAR_YIELD
    paper.apply(refusal)
    assert not paper.aim.bears_manual_torque()
    assert 0 < paper.aim.estimate().target_mnm <= paper.aim.limit_mnm


@pytest.mark.parametrize(("ratio_ppm", "harmed"), [(SLICK, True), (ROUGH, False)])
def test_a_probe_shows_whether_an_earlier_overshoot_did_harm(ratio_ppm, harmed):
    paper = Paper(job_of(1), [ratio_ppm])
    paper.apply(paper.aim.record(records.OUTCOME_DISTURBED, 140_000))
    assert paper.statuses() == [verdict.NOT_DONE]
    paper.until(1, PHASE_FINAL)
    paper.apply(*filter(None, [paper.aim.objection()]))
    assert (paper.statuses() == [verdict.DAMAGED]) == harmed


def test_a_bolt_that_gets_no_probe_may_be_the_slickest():
    paper = Paper(job_of(1, procedure=PROCEDURE_NONE))
    paper.apply(paper.aim.record(records.OUTCOME_OVERSHOOT, 125_000))
    assert paper.statuses() == [verdict.DAMAGED]


@pytest.mark.parametrize(("has_angle", "state"), [(True, TIGHTENING), (False, BACKING_OFF)])
def test_without_an_angle_a_visit_begins_with_a_loosening(has_angle, state):
    paper = Paper(job_of())
    paper.until(2, PHASE_FINAL)
    assert plan_pull(paper.aim, has_angle).state == state


@pytest.mark.parametrize(("slid_at_mnm", "checked"), [(52_000, False), (66_000, True)])
def test_a_pull_that_fits_the_bolt_before_as_well_is_checked(slid_at_mnm, checked):
    paper = Paper(job_of(), [SLICK, ROUGH, USUAL])
    paper.until(2, PHASE_FINAL)
    aim, approach = paper.aim, plan_pull(paper.aim, True)
    approach.first_slide_mnm = slid_at_mnm
    paper.apply(*second_looks(aim, approach, aim.result(records.OUTCOME_OK, aim.target_mnm)))
    assert (paper.statuses()[1] == verdict.NOT_DONE) == checked
    assert ("2 check" in paper.until(0, PHASE_PROBE)) == checked


def test_a_mistake_that_nears_the_limit_is_damage_since_the_estimate_may_be_off():
    paper = Paper(job_of(1), [SLICK])
    paper.until(1, PHASE_FINAL)
    paper.apply(paper.aim.record(records.OUTCOME_OVERSHOOT, paper.aim.limit_mnm * 92 // 100))
    assert paper.statuses() == [verdict.DAMAGED]


def test_telling_of_an_earlier_overshoot_leaves_the_bolt_where_it_stands():
    paper = Paper(job_of(1), [SLICK])
    paper.apply(paper.aim.record(records.OUTCOME_DISTURBED, 140_000))
    paper.until(1, PHASE_FINAL)
    standing_mnm = paper.aim.bolt.standing_mnm
    paper.apply(paper.aim.objection())
    assert paper.aim.bolt.standing_mnm == standing_mnm < 80_000


def test_a_pull_that_is_done_again_before_the_probe_is_no_new_bolt():
    paper = Paper(job_of(1, stages_pct=[100]))
    paper.apply(paper.aim.record(records.OUTCOME_OVERSHOOT, 190_000))
    assert paper.aim.phase == PHASE_PROBE
    paper.apply(paper.aim.record(records.OUTCOME_REDO, 82_000))
    assert paper.statuses() == [verdict.DAMAGED]


def looked_at(paper, outcome=records.OUTCOME_OK, torque_mnm=0, **felt):
    aim = paper.aim
    approach, torque_mnm = plan_pull(aim, True), torque_mnm or aim.target_mnm
    vars(approach).update(felt)
    make = aim.result if outcome == records.OUTCOME_OK else aim.record
    paper.apply(*second_looks(aim, approach, make(outcome, torque_mnm)))


@pytest.mark.parametrize(("found_pct", "checked"), [(97, False), (72, True)])
def test_a_bolt_that_missed_its_pull_has_the_one_before_it_checked(found_pct, checked):
    paper = Paper(job_of(), [SLICK, ROUGH, USUAL])
    paper.until(2, PHASE_FINAL)
    looked_at(paper, first_slide_mnm=66_000)
    paper.until(2, records.PHASE_CHECK)
    looked_at(paper, found_mnm=paper.aim.target_mnm * found_pct // 100)
    assert ("1 check" in paper.until()) == checked


@pytest.mark.parametrize("outcome", [records.OUTCOME_OK, records.OUTCOME_OVERSHOOT])
@pytest.mark.parametrize("sliding_pct", [100, 70])
def test_a_loosening_that_may_have_been_the_bolt_befores_is_doubted(outcome, sliding_pct):
    paper = Paper(job_of(), [USUAL] * 3)
    paper.until(2, PHASE_FINAL)
    peak_mnm = paper.targets_mnm[0] * USUAL // 10**6
    looked_at(paper, outcome, loosened_mnm=peak_mnm, first_slide_mnm=-peak_mnm * sliding_pct // 100)
    assert paper.statuses()[0] == verdict.NOT_DONE


def test_a_yield_that_may_have_been_the_bolt_befores_counts_against_both():
    paper = Paper(job_of(), [SLICK, ROUGH, USUAL])
    paper.until(2, PHASE_FINAL)
    looked_at(paper, records.OUTCOME_YIELDED, 130_000, first_slide_mnm=66_000)
    assert paper.sequence.bolt(0).overshoot_mnm == 130_000
    assert paper.statuses()[:2] == [verdict.NOT_DONE, verdict.DAMAGED]


def test_a_misfit_at_the_second_look_gives_its_torque_to_the_bolt_before():
    paper = Paper(job_of(), [SLICK, ROUGH, USUAL])
    paper.until(2, PHASE_FINAL)
    looked_at(paper, first_slide_mnm=66_000)
    paper.until(2, records.PHASE_CHECK)
    paper.apply(*missed_pull(paper.aim, 0, misfits=True))
    assert paper.sequence.bolt(0).overshoot_mnm == paper.aim.target_mnm


def test_a_bolt_whose_pull_may_have_gone_to_one_with_a_like_target_is_checked():
    paper = Paper(job_of(), [USUAL] * 3)
    paper.until(2, PHASE_FINAL)
    looked_at(paper, first_slide_mnm=paper.targets_mnm[0])
    assert "2 check" in paper.until()
