import math

import pytest

from boltcore.probe import stroke as verdicts
from boltcore.probe.shape import Shape
from boltcore.probe.stroke import Curve
from tests.strokes import PERIOD_US, probe_of, slide, through

both_boards = pytest.mark.parametrize("has_angle", [True, False])


def read(samples, has_angle):
    return probe_of([samples], has_angle)[0].strokes[0]


@both_boards
@pytest.mark.parametrize(
    ("way", "first", "last", "static"),
    [(1, 70, 80, 0), (1, 70, 80, 6), (1, 70, 74, 12), (-1, 60, 52, 0), (-1, 60, 52, 8)],
)
def test_the_sliding_line_is_extended_under_the_static_peak(has_angle, way, first, last, static):
    stroke = read(slide(way, first, last, static), has_angle)
    assert stroke.verdict == verdicts.GOOD
    assert stroke.first_mnm == pytest.approx(first * 1000, rel=0.005)
    assert stroke.last_mnm == pytest.approx(last * 1000, rel=0.002)
    # These lines passed no converter, so the allowance for its rounding shows.
    assert 0 <= stroke.breakaway_mnm / (first + static) / 1000 - 1 < 0.016


def test_a_hand_that_slows_on_the_way_up_is_not_the_knee():
    pull = through((0.4, 45, 2), (0.6, 55, 3), (1.0, 70, 4), (2, 78, 12), (2.2, 0, 11))
    probe, _ = probe_of([slide(-1, 60.8, 53.2), pull], False)
    assert probe.strokes[1].breakaway_mnm == pytest.approx(70_000, rel=0.01)


@both_boards
@pytest.mark.parametrize("way", [1, -1])
def test_a_smooth_pull_has_no_breakaway(has_angle, way):
    levels = [way * 70 * math.sin(math.pi * n / 160) for n in range(161)] + [0] * 5
    probe, _ = probe_of([[(PERIOD_US, round(y * 1000), round(y * 50)) for y in levels]], has_angle)
    assert probe.result(0).breakaways_mnm == []
    assert probe.strokes[0].verdict == verdicts.NO_BREAKAWAY


@both_boards
def test_a_held_pull_has_no_breakaway(has_angle):
    assert not read(through((1, 60, 4), (2, 60, 4), (2.3, 0, 0), way=-1), has_angle).breakaway_mnm


@both_boards
def test_a_jerk_is_discarded(has_angle):
    pull = through((0.1, 66, 4), (0.125, 60, 4.5), (1, 54, 12), (1.2, 0, 11), way=-1)
    assert read(pull, has_angle).verdict == verdicts.JERKED


@both_boards
def test_a_slipped_socket_is_no_breakaway(has_angle):
    stroke = read(through((0.8, 50, 3), (0.85, 0, 12), way=-1), has_angle)
    assert (stroke.verdict, stroke.breakaway_mnm) == (verdicts.SLIPPED, 0)


def test_a_bolt_that_turns_from_the_start_and_then_flattens_has_yielded():
    assert (
        read(through((2, 90, 120), (3, 94, 180), (3.2, 0, 178)), True).verdict == verdicts.YIELDED
    )


def test_a_tightening_that_loses_torque_as_it_turns_has_stripped():
    assert read(slide(1, 70, 60), True).verdict == verdicts.STRIPPED


@pytest.mark.parametrize(("climb_s", "verdict"), [(0.2, verdicts.JERKED), (0.3, verdicts.GOOD)])
def test_a_climb_to_the_peak_in_under_a_quarter_second_is_a_jerk(climb_s, verdict):
    pull = through((climb_s, 66, 4), (climb_s + 0.025, 60, 4.5), (1, 54, 12), (1.2, 0, 11), way=-1)
    assert read(pull, True).verdict == verdict


def test_a_slide_that_ends_inside_the_static_peak_is_too_short():
    pull = through((1, 66, 4), (1.025, 62, 5), (1.1, 61, 6.5), (1.3, 0, 6), way=-1)
    assert read(pull, True).verdict == verdicts.TOO_SHORT


def test_the_turn_of_a_slide_leaves_out_the_shanks_wind_up():
    # The climb takes 4° for 70 N·m, so 10 N·m more wind up five eighths of 0.57°.
    assert read(slide(1, 70, 80), True).turn_mdeg == pytest.approx(7640, abs=150)


def test_a_bolt_that_sticks_again_last_slid_at_the_trough():
    pull = through((1, 64, 4), (1.025, 60, 4.5), (2, 54, 12), (2.4, 57, 12.2), (2.6, 0, 11), way=-1)
    assert read(pull, True).last_mnm == pytest.approx(54_000, rel=0.003)


def test_a_handle_that_swings_back_turns_nothing():
    curve = Curve(1, 20_000, 16)
    curve.levels.extend([1000, 2000, 3000, 2500, 2500, 3000, 4000])
    curve.turns.extend([0, 10, 20, 15, 15, 30, 40])
    # The torque lags the angle by one of these samples.
    assert list(Shape(curve).x) == [0, 0, 10, 20, 20, 20, 30]
