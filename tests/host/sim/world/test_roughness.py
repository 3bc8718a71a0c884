import math
import random
from statistics import pstdev

import pytest

from evenbolt.sim.world import EFFECTS, Bolt, Design, Friction, Hand, Roughness, Size, Style
from evenbolt.sim.world.roughness import bolt_roughness, group_roughness

M12 = Size("M12x1.75", 12, 1.75)


def hand_on(pace=8.0, **effects):
    bolt = Bolt(Design(M12, Friction(static_excess=0), roughness=Roughness(**effects)))
    bolt.preset(80)
    return Hand(Style((pace, pace), 0.0, 1.0, 0.0, 0.0), random.Random(1), bolt)


def slide(hand, way, turn_deg):
    """(torque, force) at each step of one pull."""
    bolt, points, earlier = hand.bolt, [], len(hand.bolt.slides)
    hand.pull(way)
    while sum(s.turn_deg for s in bolt.slides[earlier:]) < turn_deg:
        hand.advance(0.004)
        points.append((hand.torque_nm, bolt.force_n))
    hand.release()
    hand.advance(2)
    return points


@pytest.mark.parametrize(("length_deg", "least", "most"), [(0, 0, 0), (0.3, 0.5, 1.0)])
def test_a_rounded_thread_creeps_before_it_slides(length_deg, least, most):
    hand = hand_on(rounded=length_deg)
    force_n = slide(hand, 1, 5)[-1][1]
    slide(hand, -1, 5)
    lost_n = max(0, force_n - hand.bolt.slides[-1].force_before_n)
    assert least <= lost_n / hand.bolt.design.force_n_per_deg <= most


def test_a_gasket_creeps_by_its_share_in_a_decade():
    hand = hand_on(creep=0.04)
    before_n = hand.bolt.force_n
    gain_n = slide(hand, 1, 10)[-1][1] - before_n
    hand.bolt.rest(3)
    early_n = hand.bolt.force_n
    hand.bolt.rest(27)
    assert (early_n - hand.bolt.force_n) / gain_n == pytest.approx(0.04, abs=0.015)


def test_friction_falls_with_speed():
    slow, fast = (slide(hand_on(pace, speed=-0.06), 1, 10)[-1] for pace in (3, 30))
    assert (fast[0] / fast[1]) / (slow[0] / slow[1]) == pytest.approx(0.95, abs=0.01)


def test_friction_falls_with_load_and_the_truth_knows():
    hand = hand_on(load=0.06)
    torque_nm, force_n = slide(hand, 1, 10)[-1]
    assert hand.bolt.force_at(torque_nm) == pytest.approx(force_n, rel=0.002)
    assert hand.bolt.force_at(40) < 0.48 * hand.bolt.force_at(80)


def test_grain_ripples_the_slide():
    points = slide(hand_on(grain=0.012), 1, 20)[-400:]
    assert 0.002 < pstdev(math.log(torque / force) for torque, force in points) < 0.012


def test_a_soft_arm_travels_further():
    stiff, soft = hand_on(), hand_on(soft_arm=22)
    assert len(slide(soft, -1, 1)) > 1.15 * len(slide(stiff, -1, 1))


def test_the_weight_shows_until_the_wrench_is_lifted():
    hand = hand_on(weight=2.0)
    hand.advance(0.1)
    assert hand.torque_nm == 2.0
    assert min(abs(torque) for torque, _ in slide(hand, -1, 1)) < 0.05
    hand.lift()
    hand.advance(0.1)
    assert hand.torque_nm == 0


def test_hysteresis_reads_a_rising_load_low():
    plain, lagging = (slide(hand_on(hysteresis=size), 1, 5)[-1][0] for size in (0, 0.003))
    assert 0.001 < 1 - lagging / plain < 0.003


def test_each_effect_has_a_switch_and_a_group_shares_it():
    assert group_roughness(random.Random(1), "sharp") == Roughness()
    for name in EFFECTS:
        group = group_roughness(random.Random(1), f"{name}!")
        assert [effect for effect in EFFECTS if getattr(group, effect)] == [name]
        own = bolt_roughness(random.Random(2), group)
        assert getattr(own, name) == pytest.approx(getattr(group, name), rel=0.5)
    with pytest.raises(ValueError, match="'bumpy'"):
        group_roughness(random.Random(1), "bumpy")
