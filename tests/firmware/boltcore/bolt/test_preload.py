import math

import pytest

from boltcore.bolt.preload import LIMIT_PPM, group_force, preload_n, strength_n, target_preload_n
from boltcore.bolt.ratio import Helix
from boltcore.bolt.readings import ratio_ppm
from boltcore.formats.job import (
    RULE_EVEN,
    RULE_GIVEN,
    RULE_MANUAL,
    RULE_TIGHTNESS,
    STEEL_CARBON,
    Joint,
)


@pytest.mark.parametrize(
    ("thread", "grade", "published_n"),
    [("M12x1.75", "10.9", 36_075), ("M10x1.5", "8.8", 17_624), ("M16x2", "12.9", 81_137)],
)
def test_strength_rule_gives_the_published_values(thread, grade, published_n):
    with_their_pi = target_preload_n(Joint(thread, grade)) * 3.14 / math.pi
    assert with_their_pi == pytest.approx(published_n, rel=1e-4)


def test_strength_factor():
    joint = Joint("M12", "10.9")
    joint.steel = STEEL_CARBON
    assert target_preload_n(joint) == 43_312
    joint.strength_ppm = 700_000
    assert target_preload_n(joint) == 50_531


def test_a_given_force_is_not_clamped():
    joint = Joint("M12", "10.9")
    joint.rule, joint.preload_n = RULE_GIVEN, 99_000
    assert target_preload_n(joint) == 99_000


def test_tightness_rule():
    joint = Joint("M12", "10.9")
    joint.rule, joint.external_load_n = RULE_TIGHTNESS, 10_000
    assert target_preload_n(joint) == 15_000
    joint.load_share_ppm, joint.safety_ppm = 450_000, 3_000_000
    assert target_preload_n(joint) == 16_500
    joint.external_load_n = 10_001
    assert target_preload_n(joint) == 16_502  # from 16,501.65


def test_the_limit_is_four_fifths_of_the_yield_load():
    assert strength_n(Joint("M12", "10.9"), LIMIT_PPM) == 57_750


def force_of(rule, frictions, **fields):
    joint = Joint("M12", "10.9", 80_000)
    vars(joint).update(fields, rule=rule)
    helix = Helix(joint)
    torques = [[helix.torque_unm(round(mu * 1e6), way) for way in (-1, 1)] for mu in frictions]
    return group_force(joint, [0, *(ratio_ppm(*pair) for pair in torques), 0])


def at_80_nm(friction):
    rho, helix = math.atan(friction / math.cos(math.pi / 6)), math.atan(1.75 / math.pi / 10.863)
    return 80_000 / (10.863 / 2 * math.tan(rho + helix) + friction * 7.8)


@pytest.mark.parametrize(
    ("rule", "dry", "frictions", "as_if", "edge"),
    [
        (RULE_EVEN, False, (0.3, 0.1, 0.2), 0.2, 0),
        (RULE_MANUAL, False, (0.3, 0.1, 0.12), 0.12, 0),
        (RULE_MANUAL, False, (0.3, 0.1, 0.2), 0.16, 1),
        (RULE_MANUAL, False, (0.07,), 0.08, -1),
        (RULE_MANUAL, True, (0.3, 0.1, 0.2), 0.2, 0),
        (RULE_MANUAL, True, (0.3, 0.4), 0.24, 1),
        (RULE_MANUAL, True, (0.1, 0.12), 0.14, -1),
    ],
)
def test_a_group_gets_what_the_manuals_torque_gives_its_median(rule, dry, frictions, as_if, edge):
    assert force_of(rule, frictions, dry=dry) == (pytest.approx(at_80_nm(as_if), rel=1e-3), edge)


def test_a_group_without_ratios_has_a_force_only_where_the_rule_gives_one():
    assert force_of(RULE_MANUAL, ()) == force_of(RULE_EVEN, ()) == (0, 0)
    assert force_of(RULE_GIVEN, (0.3,), preload_n=5000) == (5000, 0)


def test_a_lock_nut_and_a_correction_move_the_groups_force():
    force_n, _ = force_of(RULE_MANUAL, (0.12,), prevailing_mnm=8000, correction_ppm=50_000)
    assert force_n == pytest.approx(at_80_nm(0.12) * 0.9 * 1.05, rel=1e-3)


def test_no_force_without_a_ratio_or_under_the_prevailing_torque():
    assert preload_n(80_000, 0) == preload_n(2000, 2_000_000, 3000) == 0
