import math

import pytest

from boltcore.formats.job import Job
from boltcore.guide.layouts import (
    circle_order,
    cross_order,
    job_positions,
    ring,
    rows,
    spiral_order,
)


def points(places):
    return list(zip(places[::2], places[1::2], strict=True))


@pytest.mark.parametrize("shape", [rows, ring])
def test_every_bolt_has_its_own_place_and_one_turn(shape):
    for count in range(1, 65):
        places = shape(count)
        assert len(set(points(places))) == count
        for order in (spiral_order, cross_order, circle_order):
            assert sorted(order(places)) == list(range(count))


def test_a_ring_runs_clockwise_from_the_top():
    assert ring(4) == [0, -60, 60, 0, 0, 60, -60, 0]
    assert all(math.hypot(*point) == pytest.approx(512, abs=1) for point in points(ring(64)))
    assert circle_order(ring(9)) == list(range(9))


def test_a_spiral_starts_in_the_middle():
    grid = [value for y in (0, 90) for x in (0, 70, 140) for value in (x, y)]
    assert spiral_order(grid) == [1, 4, 2, 5, 3, 0]
    assert spiral_order(grid[::-1])[:2] in ([1, 4], [4, 1])
    assert spiral_order(rows(17)) == list(range(17))


def test_a_circle_sorts_by_angle_wherever_the_bolts_are_listed():
    places = points(ring(12))
    shuffled = [5, 11, 2, 8, 0, 7, 3, 10, 1, 6, 9, 4]
    order = circle_order([value for bolt in shuffled for value in places[bolt]])
    assert [shuffled[bolt] for bolt in order] == list(range(12))


def test_rows_are_centred_and_a_square_spirals_along_x():
    assert set(points(rows(6))) == {(x, y) for x in (-70, 0, 70) for y in (-45, 45)}
    grid = [value for y in (0, 70, 140) for x in (0, 70, 140) for value in (x, y)]
    assert spiral_order(grid)[:3] == [1, 4, 7]


def test_cross_orders():
    assert cross_order(ring(5)) == [0, 2, 4, 1, 3]
    assert cross_order(ring(8)) == [0, 4, 2, 6, 1, 5, 3, 7]
    assert cross_order(ring(12))[:8] == [0, 6, 3, 9, 1, 7, 4, 10]


def test_a_job_without_positions_spirals_in_its_own_order():
    job = Job("Head", None, 5)
    job.order = [3, 0, 4, 1, 2]
    assert [points(job_positions(job))[bolt] for bolt in job.order] == points(rows(5))
    job.positions = ring(5)
    assert job_positions(job) == ring(5)
