import ast
import math
import random
from dataclasses import replace
from pathlib import Path

import pytest

from evenbolt.sim import world
from evenbolt.sim.world import KINDS, Bolt, Design, Friction, Hand, Head, Size, Style, random_bolt

M12 = Size("M12x1.75", 12, 1.75)
EVEN_HAND = Style((8.0, 8.0), 0.0, 1.0, 0.0, 0.0)
STEP_S = 0.004


def bolt_at(torque_nm=80, **friction):
    bolt = Bolt(Design(M12, Friction(**friction)))
    bolt.preset(torque_nm)
    return bolt


def stroke(hand, clockwise, turn_deg, limit_nm=200, step_s=STEP_S):
    """Pull until the thread has turned this far. Returns (torque, force, head angle) per step."""
    bolt, points = hand.bolt, []
    earlier = len(bolt.slides)
    hand.pull(clockwise)
    while (
        abs(hand.torque_nm) < limit_nm and sum(s.turn_deg for s in bolt.slides[earlier:]) < turn_deg
    ):
        hand.advance(step_s)
        points.append((hand.torque_nm, bolt.force_n, bolt.head_deg))
    hand.release()
    hand.advance(2)
    hand.advance(2)
    return points


def even_hand(bolt):
    return Hand(EVEN_HAND, random.Random(1), bolt)


def textbook_nm_per_n(mu_thread, mu_head, sign):
    d2 = 0.012 - 0.6495 * 0.00175
    helix, friction = (
        math.atan(0.00175 / (math.pi * d2)),
        math.atan(mu_thread / math.cos(math.pi / 6)),
    )
    return d2 / 2 * math.tan(friction + sign * helix) + mu_head * 0.0156 / 2


def test_the_world_imports_nothing_of_the_core():
    for path in Path(world.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                name = getattr(node, "module", None) or node.names[0].name
                assert not name.startswith(("boltcore", "wrench")), path
                assert not name.startswith("evenbolt") or name.startswith("evenbolt.sim.world")


@pytest.mark.parametrize("sign", [1, -1])
def test_sliding_torque_follows_the_helix_equations(sign):
    bolt = bolt_at(thread=0.2, head=0.11)
    torque_nm, force_n, _ = stroke(even_hand(bolt), sign, 8)[-1]
    assert torque_nm / force_n == pytest.approx(sign * textbook_nm_per_n(0.2, 0.11, sign), rel=1e-4)


def test_the_truth_matches_a_worked_example():
    bolt = bolt_at(thread=0.1421, head=0.1421)
    assert bolt.ratio == pytest.approx(0.75, abs=2e-4)
    assert bolt.running_nm_per_kn == pytest.approx(2.288, abs=1e-3)
    assert bolt.force_n == pytest.approx(80_000 / 2.288, rel=1e-3)


def test_static_friction_gives_a_peak_and_without_it_there_is_a_knee():
    for excess in (0.0, 0.2):
        bolt = bolt_at(static_excess=excess)
        torques = [point[0] for point in stroke(even_hand(bolt), 1, 2)]
        friction_share = 1 - (1 - bolt.ratio) / 2
        breakaway_nm = bolt.slides[0].breakaway_nm
        assert 80 * (1 + excess * friction_share * 0.4) <= breakaway_nm + 0.01
        assert breakaway_nm <= 80 * (1 + excess * friction_share) + 0.01
        if excess:
            assert max(torques) == pytest.approx(breakaway_nm, rel=0.005)
            assert torques[-1] < breakaway_nm - 2
        else:
            assert torques == sorted(torques)


def test_on_a_reversal_the_head_slides_degrees_before_the_thread():
    bolt = bolt_at()
    force_n, mark_deg = bolt.force_n, bolt.head_deg
    points = stroke(even_hand(bolt), -1, 5)
    wind_up_deg = mark_deg - min(head for _, force, head in points if force == force_n)
    assert 2 < wind_up_deg < 7


def test_the_result_does_not_depend_on_the_callers_step():
    peaks = [
        max(point[0] for point in stroke(even_hand(bolt_at(static_excess=0.15)), 1, 1, step_s=step))
        for step in (0.0005, 0.004)
    ]
    assert peaks[0] == pytest.approx(peaks[1], rel=0.005)


def test_a_loose_bolt_runs_down_freely_and_then_clamps():
    bolt = Bolt(Design(M12), loose_deg=40)
    points = stroke(even_hand(bolt), 1, 400, limit_nm=80)
    assert max(abs(torque) for torque, _, head in points if head < 39) < 0.1
    assert bolt.force_n == pytest.approx(bolt.force_at(80), rel=0.02)


def test_a_left_hand_bolt_tightens_anticlockwise_and_an_extension_adds_torque():
    bolt = Bolt(Design(M12, left_hand=True))
    bolt.preset(60)
    hand = even_hand(bolt)
    hand.engage(bolt, extension=1.25)
    torque_nm, force_n, _ = stroke(hand, -1, 10)[-1]
    assert force_n == pytest.approx(bolt.force_at(-1.25 * torque_nm), rel=1e-3)
    assert force_n > bolt.force_at(60)
    assert hand.angle_deg < -10


def test_a_bolt_yields_where_tension_and_torsion_reach_its_strength():
    bolt = bolt_at()
    hand = even_hand(bolt)
    stroke(hand, 1, 20)
    assert not bolt.yielded
    stroke(hand, 1, 120)
    assert bolt.yielded
    assert 0.65 < bolt.stated_yield_force_n / (900 * M12.minor_area_mm2) < 0.92
    assert bolt.force_n == pytest.approx(1.05 * bolt.stated_yield_force_n, rel=0.13)


def test_a_stripping_thread_loses_its_force_as_it_turns():
    bolt = Bolt(Design(M12, strip_force_n=36_000))
    bolt.preset(80)
    stroke(even_hand(bolt), 1, 90)
    assert bolt.stripped and not bolt.yielded
    assert bolt.force_n < 12_000


def hard(kind):
    bolt = random_bolt(random.Random(3), kind, M12, world="sharp")
    return bolt, even_hand(bolt)


def test_a_seized_thread_does_not_turn():
    bolt, hand = hard("seized")
    stroke(hand, -1, 5, limit_nm=150)
    assert bolt.slides == []


@pytest.mark.parametrize("kind", ["aged", "thread_locked"])
def test_only_the_first_loosening_is_stuck(kind):
    bolt, hand = hard(kind)
    for clockwise in (-1, 1, -1):
        stroke(hand, clockwise, 10)
    assert bolt.slides[0].breakaway_nm > 1.12 * bolt.slides[2].breakaway_nm


@pytest.mark.parametrize(
    ("kind", "least", "most"), [("sound", 0, 0.02), ("drifting", 0.025, 0.2), ("galling", 0.08, 1)]
)
def test_friction_changes_with_use(kind, least, most):
    bolt, hand = hard(kind)
    before = bolt.running_nm_per_kn
    for clockwise in (-1, 1) * 3:
        stroke(hand, clockwise, 10)
    assert least < abs(bolt.running_nm_per_kn / before - 1) < most


def test_a_prevailing_torque_clamps_nothing():
    bolt = bolt_at(prevailing_nm=10)
    torque_nm, force_n, _ = stroke(even_hand(bolt), 1, 5)[-1]
    assert torque_nm - 10 == pytest.approx(force_n * textbook_nm_per_n(0.14, 0.14, 1), rel=1e-3)
    assert bolt.force_at(torque_nm) == pytest.approx(force_n, rel=1e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_is_seeded_and_stays_finite(kind):
    def trace():
        rng = random.Random(7)
        hand = Hand("shaky", rng, random_bolt(rng, kind))
        limit_nm = 1.5 * hand.bolt.size.usual_torque_nm
        return [point for way in (-1, 1) for point in stroke(hand, way, 6, limit_nm)]

    first = trace()
    assert first == trace()
    assert all(math.isfinite(torque) and force >= 0 for torque, force, _ in first)


def test_an_unknown_kind_is_named():
    with pytest.raises(ValueError, match="'wobbly'"):
        random_bolt(random.Random(0), "wobbly")


def test_one_torque_for_all_scatters_by_about_a_fifth():
    rng = random.Random(0)
    bolts = [random_bolt(rng) for _ in range(500)]
    errors = [bolt.force_n / bolt.size.usual_force_n - 1 for bolt in bolts]
    assert 0.17 < math.sqrt(sum(error**2 for error in errors) / len(errors)) < 0.26


def test_tightening_slackens_the_neighbours_and_loosening_gives_it_back():
    design = Design(M12, replace(Friction(), static_excess=0))
    bolts = [Bolt(design) for _ in range(4)]
    for bolt in bolts:
        bolt.preset(80)
    head = Head(bolts, [(0, 0), (50, 0), (100, 0), (150, 0)], coupling=0.04)
    before, hand = head.forces_n(), even_hand(bolts[0])
    stroke(hand, 1, 20)
    gain, near, far, farthest = (a - b for a, b in zip(head.forces_n(), before, strict=True))
    assert (near, far, farthest) == pytest.approx((-0.04 * gain, -0.005 * gain, 0))
    stroke(hand, -1, 20)
    assert head.forces_n()[1] == pytest.approx(before[1], abs=5)


def test_static_friction_is_back_after_a_rest():
    bolt = bolt_at(static_excess=0.2)
    hand = even_hand(bolt)
    stroke(hand, 1, 5)
    bolt.rest(5)
    running_nm = bolt.force_n * bolt.running_nm_per_kn / 1000
    bolt.drive(2 * running_nm, 10, 0)
    friction_share = 1 - (1 - bolt.ratio) / 2
    assert bolt.slides[1].breakaway_nm == pytest.approx(
        running_nm * (1 + 0.2 * friction_share), 1e-4
    )
