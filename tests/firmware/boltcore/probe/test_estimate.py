from math import hypot, sqrt

import pytest

from boltcore.bolt import reasons
from boltcore.formats.job import PROCEDURE_MARK, PROCEDURE_PUBLISHED, Joint
from boltcore.probe import stroke as verdicts
from boltcore.probe.estimate import Estimate
from boltcore.probe.reversal import Reversal, paired
from tests.strokes import probe_of, rock, slide, through

STEADY = [0.76] * 5


def result(strokes, **options):
    return probe_of(strokes, **options)[0].result(200_000)


@pytest.mark.parametrize("has_angle", [True, False])
@pytest.mark.parametrize("static", [0, 4, 9])
def test_the_ratio_is_free_of_static_friction(has_angle, static):
    probed = result(rock(STEADY, static), has_angle=has_angle)
    assert probed.ratio_ppm == pytest.approx(760_000, abs=4000)
    plain = (60.8 + static) / (70 + static * 7 / 8)
    assert probed.breakaway_ratio_ppm == pytest.approx(plain * 1e6, rel=0.01)
    assert [torque > 0 for torque in probed.breakaways_mnm] == [False, True] * 3
    assert probed.target_mnm == pytest.approx(86_300, rel=0.02)


def test_one_stray_reversal_barely_moves_the_ratio():
    ratios = [0.76, 0.76, 0.76, 0.79, 0.76, 0.76, 0.76]
    assert result(rock(ratios)).ratio_ppm == pytest.approx(760_000, abs=3000)


def test_scatter_few_strokes_and_calibration_each_widen_the_interval():
    plain = result(rock(STEADY)).uncertainty_ppm
    assert 30_000 < plain < 50_000
    assert result(rock([0.78, 0.74, 0.74, 0.78, 0.76])).uncertainty_ppm > 1.3 * plain
    assert result(rock(STEADY[:2])).uncertainty_ppm > 1.05 * plain
    # A mismatch of 1% between the directions is about 3.3% of the force.
    wider = result(rock(STEADY), mismatch_ppm=10_000).uncertainty_ppm
    assert (wider**2 - plain**2) ** 0.5 == pytest.approx(34_000, rel=0.1)
    wider = result(rock(STEADY), gain_error_ppm=20_000).uncertainty_ppm
    assert (wider**2 - plain**2) ** 0.5 == pytest.approx(20_000, rel=0.01)


@pytest.mark.parametrize(
    ("strokes", "reason"),
    [
        ([slide(-1, 61, 58), slide(1, 76, 94), slide(-1, 71, 69)], reasons.GALLING),
        (rock([0.86, 0.66, 0.66, 0.86]), reasons.REPEATS_DISAGREE),
        (rock([0.45] * 5), reasons.RATIO_LOW),
        (rock(STEADY)[:1], reasons.TOO_FEW_STROKES),
        ([through((1, 60, 4), (1.3, 0, 0), way=-1)], reasons.NO_BREAKAWAY),
        ([through((1, 121, 4), (1.3, 0, 0), way=-1)], reasons.SEIZED),
        ([slide(-1, 61, 53, 45), *rock(STEADY)[1:]], reasons.THREAD_LOCKED),
        ([*rock(STEADY)[:3], slide(1, 70, 70)], reasons.YIELDED),
        ([*rock(STEADY)[:3], slide(1, 70, 60)], reasons.STRIPPED),
    ],
)
def test_refusals(strokes, reason):
    probed = result(strokes)
    assert (probed.reason, probed.target_mnm) == (reason, 0)


def test_the_interval_has_two_parts_and_only_its_own_shrinks_with_strokes():
    few, many = result(rock(STEADY[:2])), result(rock(STEADY * 2))
    assert many.own_uncertainty_ppm < 0.8 * few.own_uncertainty_ppm
    assert many.shared_uncertainty_ppm == pytest.approx(few.shared_uncertainty_ppm, rel=0.02)
    assert hypot(few.own_uncertainty_ppm, few.shared_uncertainty_ppm) == pytest.approx(
        few.uncertainty_ppm, abs=2
    )


@pytest.mark.parametrize("zero_nm", [-0.5, 0.5])
def test_a_doubtful_zero_widens_the_interval_by_what_it_can_do(zero_nm):
    shifted = [[(dt, mnm + round(zero_nm * 1000), a) for dt, mnm, a in one] for one in rock(STEADY)]
    true, read = result(rock(STEADY)), result(shifted, zero_doubt_mnm=500)
    widened = sqrt(read.own_uncertainty_ppm**2 - true.own_uncertainty_ppm**2) / 1e6
    assert abs(read.target_mnm / true.target_mnm - 1) == pytest.approx(widened, rel=0.2)


def test_an_aged_first_loosening_is_left_out_and_widens_the_interval():
    strokes = [slide(-1, 61, 45, 28), *rock(STEADY)[1:]]
    probe, advice = probe_of(strokes, has_angle=False)
    assert advice[0] == verdicts.AGED
    probed = probe.result(200_000)
    assert probed.ratio_ppm == pytest.approx(760_000, abs=4000)
    assert probed.uncertainty_ppm > 50_000
    assert result(strokes, has_angle=False, aged=True).uncertainty_ppm < probed.uncertainty_ppm


def test_a_nuts_running_torque_is_taken_off_both_sides():
    joint = Joint("M12x1.75", "10.9", 80_000)
    joint.prevailing_nut, joint.prevailing_mnm = True, 10_000
    strokes = [slide(-1, 63.2, 55.6, 3), slide(1, 70, 80, 3 * 6 / 7)] * 3
    assert result(strokes, joint=joint).ratio_ppm == pytest.approx(760_000, abs=4000)


MARK = [slide(1, 80, 88, turn=6.4), slide(-1, 66.88, 63, turn=4.1)]
MARK = [*MARK, slide(-1, 63, 56, turn=7.4), slide(1, 73.68, 80, turn=5.1)] * 3


def test_the_published_procedure_divides_plain_readings_and_is_linear():
    probed = result(MARK, procedure=PROCEDURE_PUBLISHED)
    ratio = probed.breakaway_ratio_ppm / 1e6
    assert ratio == pytest.approx(63 / 80, rel=0.005)
    linear_mnm = probed.target_preload_n * 1.75 / (3.14159265 * (1 - ratio))
    assert probed.target_mnm == pytest.approx(linear_mnm, rel=1e-4)
    assert probed.ratio_ppm == result(MARK, procedure=PROCEDURE_MARK).ratio_ppm
    assert probed.ratio_ppm == pytest.approx(760_000, abs=4000)


def test_one_reversal_gives_no_target():
    assert result(rock(STEADY)[:2]).reason == reasons.TOO_FEW_STROKES


def test_repeats_from_one_mark_narrow_the_interval_less_than_rocking_does():
    marked, rocked = result(MARK, procedure=PROCEDURE_MARK), result(MARK)
    assert marked.ratio_ppm == rocked.ratio_ppm
    assert marked.own_uncertainty_ppm > 1.3 * rocked.own_uncertainty_ppm


def test_a_speed_whose_effect_is_unknown_widens_the_interval_and_a_known_one_is_put_right():
    strokes = probe_of(rock(STEADY))[0].strokes
    plain = Estimate(strokes, 0)
    for stroke in strokes:
        paces = (200, 200) if stroke.direction < 0 else (-100, -100)
        stroke.first_side = stroke.first_side[:3] + paces
        stroke.last_side = stroke.last_side[:3] + paces
    unknown = Estimate(strokes, 0)
    assert unknown.own_ppm > 2 * plain.own_ppm
    for stroke in strokes:  # friction falls by 50 ppm for each step of pace
        stroke.pace_sums = (10**8, -50 * 10**8)
    known = Estimate(strokes, 0)
    assert known.own_ppm < plain.own_ppm
    assert known.ratio_ppm / unknown.ratio_ppm == pytest.approx(1.018, abs=0.002)


def test_grain_that_tilts_both_lines_cancels_at_each_reversal():
    # Friction is 3% higher at the loose end of the strokes than at the tight end.
    strokes = [slide(-1, 60.8, 53.2 * 1.03), slide(1, 70 * 1.03, 80), slide(-1, 60.8, 53.2 * 1.03)]
    found = [Reversal(*pair, 0, 0) for pair in paired(probe_of(strokes)[0].strokes)]
    assert [one.ratio_ppm for one in found] == pytest.approx([760_000] * 2, abs=4000)
