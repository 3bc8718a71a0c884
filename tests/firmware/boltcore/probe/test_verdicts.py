"""What several strokes say together, from readings that are stated outright."""

import pytest

from boltcore.bolt import reasons
from boltcore.formats.job import PROCEDURE_PUBLISHED, PROCEDURE_ROCK, Joint
from boltcore.probe import stroke as verdicts
from boltcore.probe.conclusion import conclude
from boltcore.probe.estimate import Estimate
from boltcore.probe.stroke import Stroke
from boltcore.probe.uncertainty import force_uncertainty_ppm
from boltcore.probe.verdicts import drop_unproven, fault, judge
from tests.strokes import JOINT


def slid(way, first_nm, last_nm, static=0.0, **fields):
    stroke = Stroke(way, round(1000 * max(first_nm * (1 + static), last_nm)))
    stroke.first_mnm, stroke.last_mnm = round(first_nm * 1000), round(last_nm * 1000)
    stroke.breakaway_mnm = round(stroke.first_mnm * (1 + static))
    stroke.verdict, stroke.clear, stroke.doubt_ppm = verdicts.GOOD, True, 2500
    vars(stroke).update(fields)
    return stroke


def rocked(ratios, static=0.0, **fields):
    """Between 70 and 80 N·m of tightening torque, with these ratios at the reversals."""
    ends = [ratios[0], *ratios, ratios[-1]]
    return [
        slid(1, 70, 80, static, **fields)
        if at % 2
        else slid(-1, 80 * ends[at], 70 * ends[at + 1], static / ends[at], **fields)
        for at in range(len(ratios) + 1)
    ]


def estimated(strokes, has_angle=True, joint=JOINT):
    return Estimate(strokes, joint, has_angle)


def concluded(strokes, procedure=PROCEDURE_ROCK, joint=JOINT):
    return conclude(strokes, joint, (procedure, 80_000, 0, 0, 0), True, 200_000)


def judged(strokes, has_angle=False):
    judge(strokes[-1], strokes[:-1], has_angle)
    return strokes[-1].verdict


def sloped(step, count=7):
    return rocked([0.76 * (1 + step * at) for at in range(count)])


def test_the_interval_is_twice_every_standard_error_together():
    strokes = rocked([0.76, 0.761, 0.763, 0.762])
    found = estimated(strokes)
    parts = (found.error_ppm, found.drift_error_ppm, found.bias_ppm)
    assert min(parts) > 600
    error_ppm = round(2 * sum(part**2 for part in parts) ** 0.5)
    expected_ppm = force_uncertainty_ppm(JOINT, found.ratio_ppm, error_ppm, 0)
    assert concluded(strokes).uncertainty_ppm == pytest.approx(expected_ppm, rel=0.02)


@pytest.mark.parametrize(
    ("step", "reason"), [(0.0025, 0), (0.004, reasons.GALLING), (-0.004, reasons.FRICTION_DRIFTS)]
)
def test_a_trend_is_refused_from_a_third_of_a_per_cent_a_stroke(step, reason):
    assert estimated(sloped(step)).reason == reason


def test_a_lesser_trend_is_named_when_it_costs_the_target():
    strict = Joint("M12x1.75", "10.9", 80_000)
    strict.max_uncertainty_ppm = 10_000
    assert concluded(sloped(0.0025), joint=strict).reason == reasons.FRICTION_DRIFTS
    assert concluded(sloped(0), joint=strict).reason == reasons.TOO_UNCERTAIN


@pytest.mark.parametrize(("off", "reason"), [(0.025, 0), (0.035, reasons.REPEATS_DISAGREE)])
def test_repeats_disagree_beyond_three_per_cent(off, reason):
    ratios = [0.76 * (1 + off * way) for way in (1, -1, -1, 1, 0)]
    assert estimated(rocked(ratios)).reason == reason


def test_published_readings_that_disagree_give_no_target():
    def marks(loosen_nm):
        return [slid(1, 80, 88), slid(-1, 66, 63), slid(-1, loosen_nm, 50), slid(1, 70, 80)]

    strokes = marks(62) + marks(62) + marks(53)
    assert concluded(strokes, PROCEDURE_PUBLISHED).reason == reasons.REPEATS_DISAGREE


def test_a_sticky_first_loosening_far_from_the_target_may_be_adhesive():
    strokes = rocked([0.82] * 5)
    assert concluded(strokes).target_mnm
    strokes[0].peak_mnm = strokes[0].peak_mnm * 14 // 10
    assert concluded(strokes).reason == reasons.THREAD_LOCKED


def test_a_discarded_stroke_is_in_neither_of_its_reversals():
    strokes = rocked([0.76] * 5)
    strokes[2].verdict = verdicts.JERKED
    assert estimated(strokes).pairs == 3


@pytest.mark.parametrize(("peak_nm", "pairs"), [(60, 1), (69, 0)])
def test_a_pull_that_only_wound_the_shank_leaves_the_reversal_whole(peak_nm, pairs):
    strokes = [slid(-1, 60.8, 53.2), Stroke(1, peak_nm * 1000), slid(1, 70, 80)]
    assert estimated(strokes).pairs == pairs


def test_torques_that_are_nearly_all_a_lock_nuts_give_no_ratio():
    joint = Joint("M12x1.75", "10.9", 80_000)
    joint.prevailing_mnm = 50_000
    assert estimated([slid(-1, 60, 53), slid(1, 54, 80)], joint=joint).pairs == 0


def test_a_trembling_hands_vague_knees_hardly_count():
    strokes = rocked([0.80, 0.76] * 3, trembles=True)
    for stroke in strokes[1::2]:
        stroke.vague = True
    assert estimated(strokes, False).ratio_ppm == pytest.approx(760_000, abs=4000)


def test_the_ratio_of_a_bolt_that_keeps_sticking_is_raised_and_more_so_without_angle():
    free = estimated(rocked([0.76] * 5, 0.1, trembles=True))
    sticks = rocked([0.76] * 5, 0.1, trembles=True, setback_ppm=30_000)
    assert estimated(sticks).ratio_ppm / free.ratio_ppm == pytest.approx(1.01, abs=0.002)
    assert estimated(sticks, False).ratio_ppm / free.ratio_ppm == pytest.approx(1.02, abs=0.002)


def test_an_uneven_thread_is_flagged_and_widens_the_interval():
    smooth, rough = (estimated(rocked([0.76] * 5, rough_ppm=ppm)) for ppm in (1500, 3000))
    assert (smooth.uneven, rough.uneven) == (False, True)
    assert rough.bias_ppm - smooth.bias_ppm == 2800


@pytest.mark.parametrize(
    ("static", "verdict"), [(0.02, verdicts.GOOD), (0.1, verdicts.NO_BREAKAWAY)]
)
def test_a_bolt_that_peaks_when_loosened_must_peak_when_tightened(static, verdict):
    knee = slid(1, 70, 80, vague=True, trembles=True)
    assert judged([slid(-1, 60, 53, static), knee]) == verdict


def test_without_angle_it_takes_two_flat_tightenings_to_show_yield():
    def pair():
        return [slid(-1, 60, 53, gradient_ppm=-70_000), slid(1, 70, 71, gradient_ppm=10_000)]

    assert judged(pair()) == verdicts.GOOD
    assert judged(pair() + pair()) == judged(pair(), has_angle=True) == verdicts.YIELDED


@pytest.mark.parametrize(("second_nm", "verdict"), [(65, verdicts.STRIPPED), (75, verdicts.GOOD)])
def test_two_sagging_tightenings_are_a_strip_if_the_second_is_lower(second_nm, verdict):
    strokes = [slid(-1, 60, 53), slid(1, 70, 60, sags=True), slid(-1, 45, 40)]
    assert judged([*strokes, slid(1, second_nm, 50, sags=True)]) == verdict


def test_a_fading_pull_is_a_strip_only_on_a_bolt_that_has_turned():
    assert judged([slid(-1, 60, 53), slid(1, 70, 72, fades=True)]) == verdicts.STRIPPED
    assert judged([Stroke(-1, 60_000), slid(1, 70, 72, fades=True)]) == verdicts.GOOD


@pytest.mark.parametrize(
    ("peak_nm", "reason"), [(103, reasons.NO_BREAKAWAY), (105, reasons.SEIZED)]
)
def test_a_bolt_has_seized_beyond_1_3_times_the_manuals_torque(peak_nm, reason):
    assert fault([Stroke(-1, peak_nm * 1000)], 80_000) == reason


@pytest.mark.parametrize(("turn_deg", "reason"), [(6, 0), (8, 0), (4, reasons.GALLING)])
def test_galling_makes_tightenings_steeper_than_loosenings(turn_deg, reason):
    strokes = rocked([0.76] * 5, turn_mdeg=6000)
    for stroke in strokes[1::2]:
        stroke.turn_mdeg = turn_deg * 1000
    assert fault(strokes, 80_000) == reason


@pytest.mark.parametrize(("off", "kept"), [(0.01, True), (0.05, False)])
def test_slight_knees_count_only_if_their_ratios_repeat(off, kept):
    strokes = rocked([0.76 * (1 + off * way) for way in (1, -1, -1, 1, 0)], clear=False)
    drop_unproven(strokes, estimated(strokes), has_angle=False)
    assert [stroke.breakaway_mnm > 0 for stroke in strokes] == [kept] * 6
