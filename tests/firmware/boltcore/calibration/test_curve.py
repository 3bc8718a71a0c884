from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boltcore.calibration.curve import Calibration, Scale


def calibration(counts, torques_mnm):
    result = Calibration()
    result.counts, result.torques_mnm = counts, torques_mnm
    return result


def exact_mnm(points, counts):
    (x0, y0), (x1, y1) = next(
        pair for pair in pairwise(points) if counts <= pair[1][0] or pair[1] == points[-1]
    )
    return y0 + Fraction((counts - x0) * (y1 - y0), x1 - x0)


@given(
    rated_mnm=st.integers(30_000, 1_000_000),
    span=st.integers(100_000, 5_500_000),
    wiring=st.sampled_from([1, -1]),
    share=st.integers(-1500, 1500),
)
def test_the_scale_follows_the_points_of_each_direction(rated_mnm, span, wiring, share):
    torques = [rated_mnm // 5, rated_mnm * 3 // 5, rated_mnm]
    clockwise = [span * 21 // 100, span * 61 // 100, span]
    anticlockwise = [counts * 103 // 100 for counts in clockwise]
    signed = [wiring * c for c in clockwise] + [-wiring * c for c in anticlockwise]
    counts = span * share // 1000
    points = [(0, 0), *zip(clockwise if counts >= 0 else anticlockwise, torques, strict=True)]
    expected = exact_mnm(points, abs(counts)) * (1 if counts >= 0 else -1)

    read = Scale(calibration(signed, torques * 2)).torque_mnm(wiring * counts)

    assert abs(read - expected) <= 1 + abs(expected) / 50_000


@pytest.mark.parametrize(
    ("counts", "torques_mnm"),
    [
        ([], []),
        ([1000, 3000, 5000, 1000, 3000, 5000], [100, 300, 500] * 2),  # one sign for both ways
        ([1000, 900, 5000, -1000, -3000, -5000], [100, 300, 500] * 2),
        ([1000, 3000, 5000, -1000, -3000, -5000], [100, 100, 500] * 2),
        ([1, 3, 5, -1, -3, -5], [100, 300, 500] * 2),
        ([1000, 3000, 1 << 24, -1000, -3000, -5000], [100, 300, 500] * 2),
    ],
)
def test_an_impossible_calibration_is_refused(counts, torques_mnm):
    with pytest.raises(ValueError, match="calibration"):
        Scale(calibration(counts, torques_mnm))


def test_a_newer_calibration_is_refused():
    newer = calibration([1000, 3000, 5000, -1000, -3000, -5000], [100, 300, 500] * 2)
    assert Scale(newer).max_mnm == 500
    newer.version += 1
    with pytest.raises(ValueError, match="calibration"):
        Scale(newer)
