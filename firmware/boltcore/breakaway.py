"""Finds a recorded stroke's breakaway, and its sliding torque at both ends. Runs at rest.

Travel is the angle where there is one, and else time. Against travel a stroke is two lines: the
climb while the bolt sticks, and the slide. They cross at the sliding torque that belongs to the
clamp force before the stroke, whatever static peak stands above that crossing.
"""

from array import array

from boltcore.compat import const
from boltcore.fixed import isqrt
from boltcore.stroke import (
    GOOD,
    JERKED,
    LEVEL_BITS,
    SLIPPED,
    TOO_SHORT,
    YIELDED,
    Curve,
    Stroke,
)

_DEGREE = const(50)  # in angle steps
_CONVERTER_LAG_US = const(20_000)
_SLOPE_ONE = const(256)


class _Fit:
    def __init__(self, curve: Curve) -> None:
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

    def samples(self, ms: int) -> int:
        return max(1, (ms * 1000 + self.period_us // 2) // self.period_us)

    def between(self, first: int, last: int) -> int:
        """The slope from one sample to another."""
        return (self.y[last] - self.y[first]) * _SLOPE_ONE // max(1, self.x[last] - self.x[first])

    def tangent(self, first: int, last: int, slope: int, in_time: bool = False) -> int:
        """The sample that a line of this slope touches from above."""
        x, y, best, found = self.x, self.y, -0x3FFF_FFFF, first
        for at in range(first, last + 1):
            height = y[at] * _SLOPE_ONE - slope * (at if in_time else x[at])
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
            self.slope = shared * _SLOPE_ONE // max(1, spread)
            self.x0 = x[first] * 16 + sum_x * 16 // count
            self.y0 = y[first] + (sum_y + count // 2) // count
            left = count * sum_yy - sum_y * sum_y - shared * shared // max(1, spread)
            self.scatter = isqrt(max(0, left)) // count
            if self.scatter * 300 < self.y0:
                return

    def bend(self, at: int, reach: int) -> int:
        """How far a sample stands above the mean of those `reach` to either side, doubled."""
        y = self.y
        return 2 * y[at] - y[max(0, at - reach)] - y[min(len(y) - 1, at + reach)]


def _find_release(fit: _Fit, peak: int) -> int:
    """The last sample before the hand let go: the corner at the top of the final fall."""
    half = fit.last_above(peak // 2)
    fall = peak * _SLOPE_ONE // 8 // max(1, fit.last_above(peak // 4) - half)
    return fit.tangent(0, half, -min(fall, peak * fit.period_us // 1500), True)


def _find_knee(fit: _Fit, foot: int, release: int) -> int:
    """The corner of a tightening. A hand that slows on the way up makes lesser ones before it."""
    y = fit.y
    knee = fit.tangent(foot, release, fit.between(foot, release))
    for _ in range(2):
        later = fit.tangent(knee, release, fit.between(knee, release))
        onward = fit.between(knee, later)
        if (
            onward * 10 < fit.between(foot, knee) * 3
            or onward * 2 < fit.between(later, release) * 5
            or release - later < fit.samples(150)
            or max(y[release], y[later]) - min(y[later : release + 1]) < y[later] // 64
        ):
            break
        knee = later
    return knee


def read_stroke(curve: Curve) -> Stroke:
    fit = _Fit(curve)
    x, y, way = fit.x, fit.y, curve.direction
    peak, unit = max(y), curve.exponent
    stroke = Stroke(way, peak << unit >> LEVEL_BITS)
    foot = 0
    while y[foot] < peak // 2:
        foot += 1
    release = max(foot, _find_release(fit, peak))
    knee = _find_knee(fit, foot, release) if way > 0 else fit.tangent(foot, release, 0)
    climb, climb_run = fit.between(foot, knee), x[knee] - x[foot]

    # The hand comes to rest before it lets go. What it holds then is the last sliding torque.
    drift = max(0, -2 * (y[release] - y[knee]) * _SLOPE_ONE // max(1, release - knee))
    release = fit.tangent(
        max(knee, release - fit.samples(200)),
        release,
        -(drift if way < 0 else 0) - peak * fit.period_us // 40_000,
        True,
    )
    first = fit.after(
        knee, max(_DEGREE if fit.by_angle else fit.samples(60), climb_run // 4), release
    )
    last = release
    if way > 0:
        last = fit.tangent(first, release, 0)
    elif fit.by_angle:
        last = min(release, fit.after(first, x[release] - x[first] - 1, release) + 3)
    held = (y[last] + y[last - 1] + y[last - 2]) // 3 if last > knee + 4 else y[last]
    arrival = first
    while arrival < last and (held - y[arrival]) * way > held >> 8:
        arrival += 1
    if way < 0 or fit.by_angle:
        arrival = max(arrival, last - fit.samples(100))
    span = max(4 * _DEGREE if fit.by_angle else fit.samples(300), climb_run)
    line_end = fit.after(first, span, arrival)
    fit.fit_line(first, line_end)
    if arrival - first < fit.samples(60):
        fit.slope = 0

    # Back down the climb to where the sliding line crosses it.
    cross = knee
    while cross > foot and y[cross] > fit.line(cross):
        cross -= 1
    while cross < first and y[cross + 1] < fit.line(cross + 1):
        cross += 1
    start = (fit.line(cross) + fit.line(min(cross + 1, first))) // 2
    breakaway = max(start, y[knee] + max(0, y[knee] - y[max(0, knee - 4)]) // 6)

    stroke.marks_us = [at * fit.period_us for at in (cross, line_end, knee, last)]
    stroke.line_end_mnm = fit.line(line_end) << unit >> LEVEL_BITS
    change = (held - start) * 1000 // peak * way  # per mille; positive as a sound bolt slides
    static = (y[knee] - min(y[knee : first + 1])) * 1000 // peak
    slide_run = x[release] - x[knee]
    flat = abs(fit.between(first, last)) * 2 < climb
    if fit.by_angle:
        stroke.clear = slid = flat and slide_run >= _DEGREE
        if climb * 25 * _DEGREE < peak * _SLOPE_ONE:
            # So gentle a climb was the bolt turning already; a knee in it is the bolt giving way.
            if slid and way > 0 and slide_run > 10 * _DEGREE:
                stroke.verdict = YIELDED
            return stroke
    else:
        reach = max(3, min(arrival - knee, knee - foot, fit.samples(600)))
        wide = fit.bend(knee, reach)
        narrow = fit.bend(knee, max(1, reach // 3)) * reach // max(1, reach // 3)
        near = min(reach, fit.samples(150))
        sharp = fit.bend(knee, max(1, near // 3)) * near // max(1, near // 3)
        slid = (
            flat
            and release - knee >= fit.samples(120)
            and (change >= 12 or (static >= 20 and fit.scatter * 200 < peak))
            and narrow * 100 >= wide * 55
        )
        stroke.clear = (
            slid
            and fit.scatter * 250 < peak
            and sharp * 100 >= fit.bend(knee, near) * 60
            and sharp * _SLOPE_ONE * 2 >= climb * near
            and (way < 0 or static >= 15)
        )
    fell = fit.last_above(peak // 4) - fit.last_above(y[release] * 7 // 8)
    flew = fit.by_angle and curve.turns[-1] - x[release] > 2 * _DEGREE
    slipped = flew or (not fit.by_angle and fell <= fit.samples(35))
    if slid or (flew and way < 0 and len(y) - knee < knee // 2 + 3):
        stroke.breakaway_mnm = breakaway << unit >> LEVEL_BITS
    if not slid:
        if slipped:
            stroke.verdict = SLIPPED
        return stroke

    stroke.first_mnm = start << unit >> LEVEL_BITS
    stroke.last_mnm = held << unit >> LEVEL_BITS
    per = _DEGREE if fit.by_angle else fit.samples(1000)
    stroke.gradient_ppm = fit.between(first, arrival) * per * 3906 // held
    reach = abs(fit.y0 - start) + abs(fit.y0 - held) * (arrival - first < fit.samples(150))
    doubt = reach * (30_000 if fit.by_angle else 150_000) // start
    stroke.doubt_ppm = isqrt(doubt**2 + (fit.scatter * 500_000 // start) ** 2 + 2000**2)
    if slipped:
        stroke.verdict = SLIPPED
    elif knee - foot < fit.samples(70):
        stroke.verdict = JERKED
    elif last - first < fit.samples(60):
        stroke.verdict = TOO_SHORT
    else:
        stroke.verdict = GOOD
    return stroke
