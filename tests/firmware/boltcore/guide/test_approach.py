import random
import statistics

import pytest

from boltcore.formats import records
from boltcore.guide import prompts
from boltcore.guide.approach import BACKING_OFF, GO_ON, STALLED, TIGHTENING
from evenbolt.sim.mechanic import Mistake
from evenbolt.sim.world import Bolt, Design, Friction, Size, random_bolt
from tests.firmware.boltcore.guide.pull_rig import Rig, new_approach
from tests.strokes import through

M12 = Size("M12x1.75", 12, 1.75, "10.9", 900)
both_boards = pytest.mark.parametrize("has_angle", [True, False])


def bolt_at(torque_nm, static_excess=0.2, **design):
    bolt = Bolt(Design(M12, Friction(0.14, 0.14, static_excess), **design))
    if torque_nm:
        bolt.preset(torque_nm)
    return bolt


def error_pct(bolt, target_nm):
    return 100 * (bolt.force_n / bolt.force_at(target_nm) - 1)


def exact(has_angle=False):
    approach = new_approach(100_000, 130_000, has_angle)
    approach.start_exact(50_000, 20)
    return approach


def ramp(approach, *corners_mnm, step_mnm=500):
    """Feed a torque that runs from zero through these corners. Gives each torque's last prompt."""
    said, torque_mnm = {}, 0
    for corner_mnm in corners_mnm:
        while torque_mnm != corner_mnm:
            torque_mnm += max(-step_mnm, min(step_mnm, corner_mnm - torque_mnm))
            said[torque_mnm] = approach.feed(10_000, torque_mnm, 0)
    return said


def test_the_cues_come_at_fixed_torques():
    said = ramp(exact(), 106_000, step_mnm=100)
    firsts = [min(t for t, said_there in said.items() if said_there == p) for p in (1, 2, 3, 5)]
    assert firsts == pytest.approx([51_200, 87_700, 98_400, 105_100], abs=100)


def test_the_lead_does_not_depend_on_the_rate():
    for step_mnm in (100, 2400):
        said = ramp(exact(), 101_000, step_mnm=step_mnm)
        assert said[98_400] == prompts.STOP
        assert said[98_400 - step_mnm] == prompts.NEAR


def test_no_cue_passes_the_safe_limit():
    approach = new_approach(100_000, 90_000, False)
    approach.start_stage(100_000, False)
    said = ramp(approach, 95_000)
    assert {said[t] for t in said if t > 90_000} == {prompts.TOO_FAR}
    assert approach.target_mnm == 90_000


def test_a_bolt_that_will_not_back_off_stops_at_the_limit():
    approach = new_approach(100_000, 130_000, True)
    approach.start_exact(100_000, 20)
    assert ramp(approach, -130_000)[-130_000] == prompts.ALARM
    assert approach.settle() == records.OUTCOME_ALREADY_TIGHT


def test_the_ratchets_drag_is_not_the_wrong_way():
    approach = exact()
    assert set(ramp(approach, -20_000).values()) == {prompts.QUIET}
    assert ramp(approach, -40_000, 0)[0] == prompts.WRONG_WAY
    assert approach.settle() == records.OUTCOME_WRONG_WAY
    assert ramp(approach, 99_000)[99_000] == prompts.STOP


def test_undoing_the_stage_before_is_the_wrong_way():
    approach = new_approach(56_000, 150_000, False)
    approach.start_stage(80_000, False)
    # A slick bolt that stands at 24 N·m comes loose at about 14.
    assert ramp(approach, -14_000, 0)[0] == prompts.WRONG_WAY


def test_a_new_grip_near_the_target_is_not_trusted_without_an_angle():
    approach = exact()
    ramp(approach, 92_000, 0, step_mnm=4000)
    assert (approach.settle(), approach.state) == (GO_ON, TIGHTENING)
    ramp(approach, 90_000, step_mnm=4000)
    for torque_mnm in range(90_000, 100_000, 100):
        approach.feed(10_000, torque_mnm, 0)
    assert (approach.settle(), approach.state) == (records.OUTCOME_REDO, BACKING_OFF)


@both_boards
def test_the_stop_lands_on_the_target_from_above_and_below(has_angle):
    errors_pct = []
    for seed in range(24):
        bolt = random_bolt(random.Random(seed), world="sharp")
        target_nm = bolt.size.usual_force_n * bolt.running_nm_per_kn / 1200
        standing_nm = target_nm * (0.7, 0.92, 1.0, 1.3)[seed % 4]
        bolt.preset(standing_nm)
        rig = Rig(bolt, seed, has_angle)
        approach = rig.approach(target_nm)
        approach.start_exact(round(standing_nm * 1000), 20)
        assert rig.finish(approach) == records.OUTCOME_OK
        errors_pct.append(error_pct(bolt, target_nm))
    assert max(map(abs, errors_pct)) < 2.5
    assert abs(statistics.mean(errors_pct)) < 1


@both_boards
@pytest.mark.parametrize("standing_nm", [0, 40, 74, 100])
def test_a_bolt_in_an_unknown_state_is_neither_unscrewed_nor_left_stuck(has_angle, standing_nm):
    rig = Rig(bolt_at(standing_nm), 1, has_angle)
    approach = rig.approach(80)
    approach.start_exact(0, 20)
    assert rig.finish(approach) == records.OUTCOME_OK
    assert abs(error_pct(rig.bolt, 80)) < 2.5


@both_boards
def test_the_check_restores_a_bolt_that_static_friction_would_hold(has_angle):
    rig = Rig(bolt_at(72, 0.15), 2, has_angle)
    approach = rig.approach(80)
    approach.start_exact(80_000, 20)
    assert rig.finish(approach) == records.OUTCOME_OK
    assert rig.pulls == 2
    assert abs(error_pct(rig.bolt, 80)) < 2
    assert approach.found_mnm == pytest.approx(72_000, rel=0.08)


@both_boards
def test_letting_go_early_is_not_a_back_off(has_angle):
    rig = Rig(bolt_at(100), 3, has_angle)
    approach = rig.approach(80)
    approach.start_exact(100_000, 20)
    assert rig.pull(approach, mistake=Mistake.LET_GO_EARLY) == GO_ON
    assert approach.state == BACKING_OFF


def test_a_back_off_that_may_have_freed_the_bolt_is_not_asked_for_again():
    approach = new_approach(100_000, 130_000, False, 70_000, 750_000)
    approach.ratio_ppm = 750_000
    approach.start_exact(70_000, 20)
    approach.back_off(70_000)
    said = ramp(approach, -42_000, step_mnm=500) | ramp(approach, -42_000, 0, step_mnm=6000)
    assert prompts.STOP in said.values()
    assert (approach.settle(), approach.state) == (GO_ON, TIGHTENING)


@both_boards
def test_the_stiffest_joint_still_gets_its_stop(has_angle):
    rig = Rig(bolt_at(80, grip_diameters=1.5, parts_compliance=0.2), 4, has_angle)
    approach = rig.approach(80)
    approach.start_exact(80_000, 20)
    rig.pull(approach)
    assert rig.tones[-1][1] == 3000
    assert rig.bolt.force_n > 0


@pytest.mark.parametrize(
    ("standing_nm", "outcome"), [(24, records.OUTCOME_OK), (60, records.OUTCOME_ALREADY_TIGHT)]
)
def test_the_angle_shows_a_tight_bolt(standing_nm, outcome):
    rig = Rig(bolt_at(standing_nm), 5, True)
    approach = rig.approach(56)
    approach.start_stage(80_000, True)
    assert rig.finish(approach) == outcome


@pytest.mark.parametrize(
    ("has_angle", "outcomes"),
    [(True, (records.OUTCOME_STRIPPED, records.OUTCOME_YIELDED)), (False, (STALLED,))],
)
def test_a_stripping_thread_is_noticed(has_angle, outcomes):
    rig = Rig(bolt_at(50, strip_force_n=28_000), 6, has_angle)
    approach = rig.approach(80)
    approach.start_stage(80_000, True)
    assert rig.finish(approach) in outcomes
    assert rig.pulls == 1
    assert has_angle or approach.giving_way() == records.OUTCOME_STRIPPED


def test_a_yielding_bolt_is_noticed():
    rig = Rig(bolt_at(30, strength=0.4), 7, True)
    approach = rig.approach(80)
    approach.start_stage(80_000, True)
    assert rig.finish(approach) == records.OUTCOME_YIELDED
    assert rig.bolt.plastic_deg < 45


def drawn(approach, *corners, way=1):
    for sample in through(*corners, way=way):
        approach.feed(*sample)
    return approach.settle()


def test_a_pull_that_ends_too_high_is_redone_twice_and_then_kept():
    approach, outcomes = exact(True), []
    for _ in range(3):
        outcomes.append(drawn(approach, (1, 70, 4), (3, 103, 34), (3.2, 0, 33)))
        if approach.state == BACKING_OFF:
            drawn(approach, (1, 76, 4), (3, 45, 34), (3.2, 0, 33), way=-1)
    assert outcomes == [records.OUTCOME_REDO, records.OUTCOME_REDO, records.OUTCOME_OK]


def test_a_bolt_that_stuck_again_short_of_the_stop_is_redone():
    pull = ((1, 70, 4), (3, 95, 30), (3.1, 100, 30.1), (3.3, 0, 29))
    assert drawn(exact(True), *pull) == records.OUTCOME_REDO


def test_a_lock_nuts_torque_stays_whole_in_a_back_off():
    approach = new_approach(100_000, 130_000, True)
    approach.prevailing_mnm, approach.ratio_ppm = 20_000, 750_000
    approach.start_exact(100_000, 20)
    assert approach.mark_mnm == 80_000
    drawn(approach, (1, 77, 4), (1.5, 77, 8), (3, 45, 34), (3.2, 0, 33), way=-1)
    assert approach.found_mnm == pytest.approx(96_000, rel=0.002)


def test_a_pull_past_the_safe_limit_stays_too_far_after_letting_go():
    approach = new_approach(100_000, 102_000, False)
    approach.start_plain(110)
    assert ramp(approach, 103_000, 0)[0] == prompts.TOO_FAR


@both_boards
@pytest.mark.parametrize(
    ("standing_nm", "outcome"),
    [
        (45, records.OUTCOME_MISFIT),
        (70, records.OUTCOME_OK),
        (80, records.OUTCOME_OK),
        (125, records.OUTCOME_ALREADY_TIGHT),
    ],
)
def test_a_loosening_tells_a_bolt_that_was_not_left_so(has_angle, standing_nm, outcome):
    rig = Rig(bolt_at(standing_nm), 8, has_angle)
    approach = new_approach(80_000, 160_000, has_angle, 80_000, round(rig.bolt.ratio * 1e6))
    approach.start_exact(80_000, 20)
    assert rig.finish(approach) == outcome


def test_a_tightening_tells_a_bolt_that_has_been_out():
    rig = Rig(bolt_at(0), 9, True)
    approach = new_approach(80_000, 160_000, True, 62_000)
    approach.start_exact(62_000, 20)
    assert rig.finish(approach) == records.OUTCOME_MISFIT
