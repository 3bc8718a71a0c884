"""Straight lines through a stroke's samples. A slope is in levels per `SLOPE_ONE` of travel."""

from array import array

from boltcore.compat import const
from boltcore.fixed import isqrt

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

SLOPE_ONE = const(4096)
FINE = const(16)  # scatter and pace are in these parts of their unit


def series(count: int, most: int, value_at: "Callable[[int], int]") -> "Sequence[int]":
    """No value is larger than `most`. A list that grew would take up to six times the room."""
    values = array("h" if most < 1 << 15 else "i", range(count))
    for at in range(count):
        values[at] = value_at(at)
    return values


class Line:
    """By least squares, from sample `first` to `last`. Each counts by the travel that it adds, so
    a bolt that sticks for a moment does not pull the line."""

    def __init__(self, x: "Sequence[int]", y: "Sequence[int]", first: int, last: int) -> None:
        total = sum_x = sum_y = xx = xy = yy = pace = 0
        for at in range(first, last + 1):
            weight = max(x[at] - x[max(0, at - 1)], at == first)
            run, rise = x[at] - x[first], y[at] - y[first]
            total += weight
            pace += weight * weight
            sum_x += weight * run
            sum_y += weight * rise
            xx += weight * run * run
            xy += weight * run * rise
            yy += weight * rise * rise
        xx, xy = xx * total - sum_x**2 + 1, xy * total - sum_x * sum_y
        self.slope = xy * SLOPE_ONE // xx
        self.scatter = isqrt(FINE * FINE * (yy * total - sum_y**2 - xy * xy // xx)) // total
        self.pace = pace * FINE // total  # travel per sample
        self._origin = (sum_y * SLOPE_ONE - self.slope * sum_x) // total
        self._origin += y[first] * SLOPE_ONE - self.slope * x[first]

    def at(self, x: int) -> int:
        return (self._origin + self.slope * x + SLOPE_ONE // 2) // SLOPE_ONE

    def crossing(self, other: "Line") -> int:
        return (other._origin - self._origin) // (self.slope - other.slope)


def chord(x: "Sequence[int]", y: "Sequence[int]", first: int, last: int) -> int:
    return (y[last] - y[first]) * SLOPE_ONE // max(1, x[last] - x[first])


def tangent(x: "Sequence[int]", y: "Sequence[int]", first: int, last: int, slope: int) -> int:
    """The sample that a line of this slope touches, when lowered onto the curve."""
    return max(range(first, last + 1), key=lambda at: y[at] * SLOPE_ONE - slope * x[at])


def reach(values: "Sequence[int]", level: int, first: int, last: int) -> int:
    """The first sample at this level or above, from `first` towards `last`; else `last`."""
    while first != last and values[first] < level:
        first += 1 if last > first else -1
    return first
