import random

import pytest

from boltcore.bolt import reasons
from boltcore.bolt.fallback import best_estimate
from boltcore.bolt.preload import group_force
from boltcore.bolt.ratio import Helix
from boltcore.bolt.readings import ratio_ppm
from boltcore.bolt.strength import yield_force_n
from boltcore.bolt.target import safe_limit_mnm, set_target
from boltcore.formats.job import RULE_MANUAL, Joint
from boltcore.formats.records import Probed


def manual(torque_mnm=80_000, **fields):
    joint = Joint("M12", "10.9", torque_mnm)
    vars(joint).update({"rule": RULE_MANUAL} | fields)
    return joint


def per_kn(friction, way=1):
    return Helix(manual()).torque_unm(round(friction * 1e6), way)


def ratio(friction):
    return friction and ratio_ppm(per_kn(friction, -1), per_kn(friction))


def refuse(joint, friction, neighbours, reason=0, uncertainty_ppm=40_000, max_mnm=200_000):
    ratios = [ratio(each) for each in neighbours]
    force_n, _ = group_force(joint, ratios)
    probed = Probed()
    vars(probed).update(ratio_ppm=ratio(friction), reason=reason, uncertainty_ppm=uncertainty_ppm)
    set_target(probed, joint, max_mnm, force_n)
    return probed, best_estimate(probed, joint, ratios, force_n, max_mnm)


def test_a_bolt_too_far_above_the_manual_gets_the_most_that_the_job_allows():
    probed, best = refuse(manual(), 0.21, (0.11, 0.12, 0.13))
    assert (probed.target_mnm, best.reason, best.target_mnm) == (0, reasons.ABOVE_MANUAL, 120_000)
    assert best.target_preload_n == pytest.approx(120_000e6 / per_kn(0.21), rel=1e-3)


def test_a_bolt_without_a_ratio_follows_its_neighbours_with_a_wide_interval():
    _, best = refuse(manual(), 0, (0.19, 0.2, 0.21), reasons.TOO_FEW_STROKES)
    assert best.target_mnm == pytest.approx(80_000 * per_kn(0.2) / per_kn(0.16), rel=1e-3)
    assert best.uncertainty_ppm >= 380_000


def test_doubtful_strokes_count_for_less_than_merely_uncertain_ones():
    _, uncertain = refuse(manual(), 0.16, (0.12,), uncertainty_ppm=210_000)
    _, doubtful = refuse(manual(), 0.16, (0.12,), reasons.REPEATS_DISAGREE)
    own_mnm = 80_000 * per_kn(0.16) / per_kn(0.12)
    assert 80_000 < doubtful.target_mnm < uncertain.target_mnm < own_mnm
    assert doubtful.uncertainty_ppm > uncertain.uncertainty_ppm > 210_000


@pytest.mark.parametrize("reason", [reasons.NO_BREAKAWAY, reasons.THREAD_LOCKED])
def test_with_nothing_to_go_by_it_is_the_manuals_torque_and_no_force(reason):
    _, best = refuse(manual(), 0, (), reason)
    assert (best.target_mnm, best.target_preload_n) == (80_000, 0)


@pytest.mark.parametrize("name", ["YIELDED", "STRIPPED", "SEIZED", "GALLING", "RATIO_LOW"])
def test_a_damaged_bolt_gets_none(name):
    assert refuse(manual(), 0.14, (0.14,), getattr(reasons, name))[1].target_mnm == 0


def test_none_below_the_wrenchs_range():
    assert refuse(manual(11_000), 0.1, (0.15,))[1].target_mnm == 0


def test_no_estimate_passes_yield_the_limit_or_a_refused_target():
    rng, near_yield = random.Random(1), 0
    for _ in range(300):
        joint = manual(rng.randrange(60_000, 160_000), rule=rng.choice((0, RULE_MANUAL)))
        joint.strength_ppm = 700_000
        friction, neighbours = rng.uniform(0.07, 0.25), [rng.uniform(0.07, 0.25) for _ in range(3)]
        probed, best = refuse(joint, friction, neighbours, 0, rng.choice((40_000, 160_000)))
        force_n = best.target_mnm * 1e6 / per_kn(friction)
        assert 0 < force_n < yield_force_n(joint, round(friction * 1e6))
        assert best.target_mnm <= safe_limit_mnm(joint, best, 200_000)
        if probed.reason == reasons.NEAR_YIELD:
            near_yield += 1
            assert best.target_mnm <= safe_limit_mnm(joint, probed, 200_000)
    assert near_yield > 30
