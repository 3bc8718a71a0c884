import statistics

import pytest

from boltcore.bolt import reasons
from boltcore.bolt.preload import preload_n
from boltcore.bolt.ratio import torque_per_kn_unm
from boltcore.formats.job import PROCEDURE_NONE, RULE_EVEN, Job, Joint
from boltcore.guide.aim import lacks_target, own_target, plan_pull
from boltcore.guide.approach import BACKING_OFF, TIGHTENING
from boltcore.guide.sequence import AHEAD, MANUAL, PROBED, Sequence

FINAL, CHECK = 3, 4


def at(sweep, ratios=(750_000,), **values):
    job = Job("Head", Joint("M12x1.75", "10.9", 80_000), len(ratios))
    for name, value in values.items():
        setattr(job if hasattr(job, name) else job.joints[0], name, value)
    sequence = Sequence(job)
    sequence.sweep = sweep
    if sweep >= FINAL:
        sequence.ratios_ppm, sequence.states = list(ratios), [PROBED] * len(ratios)
    return sequence


def plan(sequence, standing_mnm=None, max_mnm=200_000, static_pct=0):
    probed = own_target(sequence, max_mnm)
    return plan_pull(sequence, probed, max_mnm, True, standing_mnm, static_pct)


@pytest.mark.parametrize(
    ("values", "targets_nm"),
    [
        ({}, [24, 56, 80]),
        ({"prevailing_mnm": 10_000}, [31, 59, 80]),
        ({"manual_torque_mnm": 10_000}, [5, 7, 10]),
        ({"procedure": PROCEDURE_NONE, "targets_mnm": [100_000]}, [30, 70, 100]),
    ],
)
def test_stage_torques(values, targets_nm):
    assert [plan(at(sweep, **values)).target_mnm / 1000 for sweep in range(3)] == targets_nm


def test_the_final_torque_is_the_bolts_own():
    assert plan(at(FINAL)).target_mnm == pytest.approx(36.09 * 2288, rel=0.002)


def test_a_refused_bolt_on_the_manuals_torque():
    sequence = at(FINAL)
    sequence.reasons[0], sequence.states[0] = reasons.GALLING, MANUAL
    assert lacks_target(sequence)
    assert plan(sequence).target_mnm == 80_000


def test_a_target_is_refused_once_the_range_has_shrunk():
    assert own_target(at(FINAL), 70_000).reason == reasons.ABOVE_RANGE


@pytest.mark.parametrize("count", [4, 5])
def test_even_is_the_median_of_the_sound_bolts_and_then_stays(count):
    ratios = [720_000, 790_000, 740_000, 770_000, 700_000][:count]
    sequence = at(FINAL, [*ratios, 600_000], rule=RULE_EVEN)
    sequence.reasons[count] = reasons.REPEATS_DISAGREE
    joint = sequence.job.joints[0]
    median_n = statistics.median(preload_n(80_000, torque_per_kn_unm(joint, r)) for r in ratios)
    assert own_target(sequence, 200_000).target_preload_n == pytest.approx(median_n, abs=1)
    sequence.ratios_ppm[2] = 800_000
    assert own_target(sequence, 200_000).target_preload_n == pytest.approx(median_n, abs=1)


def test_even_is_per_kind_of_bolt():
    sequence = at(FINAL, [750_000, 750_000], rule=RULE_EVEN, joint_of_bolt=[0, 1])
    small = Joint("M10x1.5", "10.9", 45_000)
    small.rule = RULE_EVEN
    sequence.job.joints.append(small)
    sequence.even_n = [0, 0]
    assert own_target(sequence, 200_000).target_mnm == pytest.approx(80_000, abs=10)
    sequence.place = 1
    assert own_target(sequence, 200_000).target_mnm == pytest.approx(45_000, abs=10)


@pytest.mark.parametrize(
    ("sweep", "standing_mnm", "static_pct", "state"),
    [
        (FINAL, 60_000, 0, TIGHTENING),
        (FINAL, 72_000, 0, BACKING_OFF),
        (FINAL, 72_000, 108, TIGHTENING),
        (FINAL, 90_000, 102, BACKING_OFF),
        (CHECK, None, 0, BACKING_OFF),
        (CHECK, 0, 0, TIGHTENING),
    ],
)
def test_it_backs_off_where_static_friction_could_hide_the_stop(
    sweep, standing_mnm, static_pct, state
):
    assert plan(at(sweep), standing_mnm, static_pct=static_pct).state == state


def test_only_a_bolt_that_must_turn_can_be_already_tight():
    ahead = at(1)
    ahead.states[0] = AHEAD
    assert plan(at(1)).must_turn
    assert not plan(at(1), standing_mnm=0).must_turn
    assert not plan(at(1, aged=True)).must_turn
    assert not plan(at(1, stages_pct=[90, 100])).must_turn
    assert not plan(ahead).must_turn
