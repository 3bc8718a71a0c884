import math
import statistics

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boltcore.fixed import divide, isqrt, median


@pytest.mark.parametrize(
    ("numerator", "denominator", "nearest"),
    [(5, 2, 3), (-5, 2, -3), (4, 3, 1), (-4, 3, -1), (5, 3, 2), (-5, 3, -2), (0, 7, 0)],
)
def test_divide_rounds_halves_away_from_zero(numerator, denominator, nearest):
    assert divide(numerator, denominator) == nearest


@given(st.integers(0, 10**30))
def test_isqrt_is_exact(root):
    for number in (root, root**2, max(root**2 - 1, 0)):
        assert isqrt(number) == math.isqrt(number)


@given(st.lists(st.integers(0, 10**6), min_size=1, max_size=9))
def test_median(values):
    assert median(values) == math.ceil(statistics.median(values))
