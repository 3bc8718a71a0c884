"""The geometry of a recorded curve: slopes, tangents and a fitted line. Runs at rest."""

from array import array

from boltcore.compat import const
from boltcore.fixed import isqrt

TYPE_CHECKING = False
if TYPE_CHECKING:
    from boltcore.probe.stroke import Curve

SLOPE_ONE = const(256)
DEGREE = const(50)  # in angle steps
_CONVERTER_LAG_US = const(20_000)


class Shape:
    """`y` is the level and `x` the travel: the angle where there is one, and else time."""

    def __init__(self, curve: "Curve") -> None:
        self.y = curve.levels
        self.period_us = curve.period_us
        self.by_angle = len(curve.turns) > 0
        self.x = array("h", range(len(self.y)))
        if self.by_angle:
            # The torque lags the angle, and a handle that swings back turns nothing.
            lag, reach = (_CONVERTER_LAG_US + self.period_us // 2) // self.period_us, 0
            for at in range(len(self.y)):
                if at >= lag and curve.turns[at - lag] > reach:
                    reach = curve.turns[at - lag]
                self.x[at] = reach
        self.x0 = self.y0 = self.slope = self.scatter = 0

        y, swing = self.y, self.samples(60)
        self.peak = peak = max(y)
        self.foot = 0  # halfway up the climb, past the socket's play and the head's first slip
        while y[self.foot] < peak // 2:
            self.foot += 1
        high = range(0, len(y), 3)
        bends = sorted([abs(self.bend(at, swing)) for at in high if y[at] * 4 > peak * 3] or [0])
        self.trembles = len(bends) > 15 and bends[len(bends) * 2 // 5] * 140 > peak
        if self.trembles:
            # Such a hand unloads the bolt many times a second, so the dips are filled in.
            width = 2 * swing + 1
            y = array("h", [max(y[max(0, at - width) : at + 1]) for at in range(len(y) + width)])
            self.y = array("h", [min(y[at : at + width + 1]) for at in range(len(y) - width)])

    def samples(self, ms: int) -> int:
        return max(1, (ms * 1000 + self.period_us // 2) // self.period_us)

    def between(self, first: int, last: int) -> int:
        """The slope from one sample to another."""
        return (self.y[last] - self.y[first]) * SLOPE_ONE // max(1, self.x[last] - self.x[first])

    def tangent(self, first: int, last: int, slope: int, in_time: bool = False) -> int:
        """The sample that a line of this slope touches from above."""
        x, y, best, found = self.x, self.y, -0x3FFF_FFFF, first
        for at in range(first, last + 1):
            height = y[at] * SLOPE_ONE - slope * (at if in_time else x[at])
            if height > best:
                best, found = height, at
        return found

    def last_above(self, level: int) -> int:
        at = len(self.y) - 1
        while at and self.y[at] < level:
            at -= 1
        return at

    def after(self, at: int, travel: int, last: int) -> int:
        goal = self.x[at] + travel
        while at < last and self.x[at] < goal:
            at += 1
        return at

    def line(self, at: int) -> int:
        return self.y0 + (self.slope * (self.x[at] * 16 - self.x0) + 2048 >> 12)

    def fit_line(self, first: int, last: int) -> None:
        """Least squares. A trembling hand lets the bolt stick, so the dips are left out."""
        x, y, step = self.x, self.y, 1 + (last - first) // 48
        for attempt in range(3):
            count = sum_x = sum_y = sum_xx = sum_xy = sum_yy = 0
            for at in range(first, last + 1, step):
                if not attempt or y[at] >= self.line(at) - self.scatter // 2:
                    dx, dy = x[at] - x[first], y[at] - y[first]
                    count += 1
                    sum_x += dx
                    sum_y += dy
                    sum_xx += dx * dx
                    sum_xy += dx * dy
                    sum_yy += dy * dy
            if attempt and count < 4:
                return
            spread, shared = count * sum_xx - sum_x * sum_x, count * sum_xy - sum_x * sum_y
            self.slope = shared * SLOPE_ONE // max(1, spread)
            self.x0 = x[first] * 16 + sum_x * 16 // count
            self.y0 = y[first] + (sum_y + count // 2) // count
            left = count * sum_yy - sum_y * sum_y - shared * shared // max(1, spread)
            self.scatter = isqrt(max(0, left)) // count
            if self.scatter * 300 < self.y0:
                return

    def setback(self, first: int, last: int, way: int) -> int:
        """The most by which the level ever goes against this way."""
        farthest, most = -0x7FFF, 0
        for at in range(first, last + 1):
            farthest = max(farthest, self.y[at] * way)
            most = max(most, farthest - self.y[at] * way)
        return most

    def bend(self, at: int, reach: int) -> int:
        """How far a sample stands above the mean of those `reach` to either side, doubled."""
        y = self.y
        return 2 * y[at] - y[max(0, at - reach)] - y[min(len(y) - 1, at + reach)]
