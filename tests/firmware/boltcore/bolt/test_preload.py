import math

import pytest

from boltcore.bolt.preload import LIMIT_PPM, even_preload_n, preload_n, strength_n, target_preload_n
from boltcore.formats.job import RULE_EVEN, RULE_GIVEN, RULE_TIGHTNESS, STEEL_CARBON, Joint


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


def test_even_rule_takes_the_median_of_the_bolts_with_a_result():
    joint = Joint("M12", "10.9", 80_000)
    joint.rule = RULE_EVEN
    assert target_preload_n(joint) == 0
    assert even_preload_n(joint, [0, 4_000_000, 0, 2_000_000, 2_500_000]) == 32_000
    assert even_preload_n(joint, [0]) == 0
    joint.prevailing_mnm = 5000
    assert even_preload_n(joint, [2_500_000]) == 30_000


def test_no_force_without_a_ratio_or_under_the_prevailing_torque():
    assert preload_n(80_000, 0) == preload_n(2000, 2_000_000, 3000) == 0
