"""Reads a recorded stroke: its breakaway, and its sliding torque at both ends. Runs at rest.

Against travel a stroke is two lines: the climb while the bolt sticks, and the slide. They cross at
the sliding torque that belongs to the clamp force before the stroke, whatever static peak stands
above that crossing.
"""

from boltcore.fixed import PPM, isqrt
from boltcore.probe import stroke as verdicts
from boltcore.probe.landmarks import find_knee, find_release, last_sliding
from boltcore.probe.shape import DEGREE, SLOPE_ONE, Shape
from boltcore.probe.stroke import ANGLE_STEP_MDEG, LEVEL_BITS, Curve, Stroke


def read_stroke(curve: Curve, floor_mnm: int = 0) -> Stroke:
    """`floor_mnm` is a torque under which a tightening is known not to slide."""
    reading = _Reading(curve, floor_mnm if curve.direction > 0 else 0)
    stroke = Stroke(curve.direction, reading.torque_mnm(reading.peak))
    stroke.fades = curve.direction > 0 and reading.fades()
    if reading.judge_by_angle(stroke) if reading.by_angle else reading.judge_by_time(stroke):
        reading.measure(stroke)
    return stroke


class _Reading(Shape):
    """The slide runs from `first`, past the static peak, to `arrival`, where the hand slows."""

    def __init__(self, curve: Curve, floor_mnm: int) -> None:
        super().__init__(curve)
        x, y, way = self.x, self.y, curve.direction
        self.curve, self.floor = curve, floor_mnm << LEVEL_BITS >> curve.exponent
        self.release = release = find_release(self, way)
        self.knee = knee = find_knee(self, way, release, self.floor)
        self.climb, climb_run = self.between(self.foot // 2, knee), x[knee] - x[self.foot]
        first = self.after(knee, max(DEGREE * self.by_angle, climb_run // 4), release)
        first = min(max(first, knee + self.samples(70)), knee + self.samples(300), release)
        self.last, held, self.unsure = last_sliding(self, way, knee, first, release)
        self.first = first = arrival = min(first, self.last)
        while arrival < self.last and (held - y[arrival]) * way > held >> 8:
            arrival += 1
        if way < 0 or self.by_angle:
            arrival = max(arrival, self.last - self.samples(100))
        self.held, self.arrival = held, arrival

        span = max(4 * DEGREE if self.by_angle else self.samples(300), climb_run)
        self.line_end = self.after(first, span, arrival)
        self.fit_line(first, self.line_end)
        trough = min(y[knee : first + 1])
        if arrival - first < self.samples(60) or way < 0 < self.slope:
            self.slope, self.y0 = 0, min(held, y[first]) if way > 0 else max(held, y[first])
        elif self.trembles and way > 0:
            self.slope, self.y0 = 0, trough
        cross = knee
        while cross > self.foot and y[cross] > self.line(cross):
            cross -= 1
        while cross < first and y[cross + 1] < self.line(cross + 1):
            cross += 1
        start = (self.line(cross) + self.line(min(cross + 1, first))) // 2
        self.cross, self.start = cross, max(1, trough * 7 // 8, min(start, y[knee] * 33 // 32))
        self.static = (y[knee] - trough) * 1000 // self.peak  # per mille
        self.falling = self.last_above(y[release] // 4) - self.last_above(y[release] * 7 // 8)

    def torque_mnm(self, level: int) -> int:
        return level << self.curve.exponent >> LEVEL_BITS

    def _sagged_from(self) -> int:
        """Where a tightening's torque began a steady sinking, if it did."""
        y, release = self.y, self.release
        top = self.tangent(self.first, release, 0)
        sag = y[top] - y[release]
        return top * (
            self.curve.direction > 0
            and sag * (7 if self.trembles else 25) > self.peak
            and release - top > self.samples(250)
            and abs(y[(top + release) // 2] - y[release] - sag // 2) < sag // 4
        )

    def fades(self) -> bool:
        top, low = self.last_above(self.peak * 15 // 16), self.last_above(self.peak * 5 // 8)
        if self.by_angle:
            return self.x[low] - self.x[top] > 8 * DEGREE and low - top > self.samples(200)
        return low - top > self.samples(1000)

    def judge_by_angle(self, stroke: Stroke) -> bool:
        """True if the bolt slid."""
        x, knee, release, turns = self.x, self.knee, self.release, self.curve.turns
        run, top = x[release] - x[knee], self._sagged_from()
        slid = self.between(knee, release) * 2 < self.climb and run >= DEGREE
        if turns[-1] - turns[release] > 2 * DEGREE and self.falling <= self.samples(80):
            stroke.verdict = verdicts.SLIPPED
        powered = turns[knee] * 20_000 > DEGREE * knee * self.period_us  # over 50° a second
        slid = slid and not (powered and stroke.direction < 0)  # or its bit cams out
        sudden = (len(x) - knee) * 3 <= knee and self.falling <= self.samples(25)
        if powered and sudden and stroke.direction < 0:
            stroke.breakaway_mnm, stroke.clear = stroke.peak_mnm, True  # it came loose at once
            stroke.verdict = verdicts.JERKED
        if top and x[release] - x[top] > 2 * DEGREE:
            stroke.verdict, slid = verdicts.STRIPPED, False
        elif self.climb * 25 * DEGREE < self.peak * SLOPE_ONE:
            # So gentle a climb was the bolt turning already; a knee in it is the bolt giving way.
            if slid and stroke.direction > 0 and run > 10 * DEGREE:
                stroke.verdict = verdicts.YIELDED
            slid = False
        stroke.clear = stroke.clear or slid
        return slid

    def judge_by_time(self, stroke: Stroke) -> bool:
        """True if the bolt may have slid. `clear` takes a corner too sharp for a hand to make."""
        knee, release, peak = self.knee, self.release, self.peak
        change = (self.held - self.start) * 1000 // peak * stroke.direction
        least = 3 if self.floor else 12
        reach = max(3, min(self.arrival - knee, knee - self.foot, self.samples(600)))
        slid = (
            self.between(knee, release) * 10 < self.climb * 7
            and -self.between(self.first, self.last) * self.falling * (2 if self.static > 20 else 3)
            < self.y[release] * SLOPE_ONE
            and release - knee >= self.samples(90 if self.static > 20 else 120)
            and (change >= least or (self.static * 3 >= least * 5 and self.scatter * 200 < peak))
            and (self._is_corner(reach, 55) or self.trembles or self.static > 40)
        )
        reach = min(reach, self.samples(150))
        stroke.clear = (
            slid
            and release - knee >= self.samples(150 if self.static > 40 else 250)
            and (self.static > 50 if self.trembles else self.scatter * 250 < peak)
            and self._is_corner(reach, 60)
            and self.bend(knee, reach) * SLOPE_ONE * 2 >= self.climb * reach
            and (change + self.static >= 30 if stroke.direction < 0 else self.static >= 15)
        )
        stroke.sags = self._sagged_from() > 0
        if self.falling <= self.samples(45) and not stroke.clear and not 0 < self.floor < peak:
            stroke.verdict = verdicts.SLIPPED
        return slid

    def _is_corner(self, reach: int, share_pct: int) -> bool:
        """Seen from a third of the distance, a corner is as sharp, and an arc a third as sharp."""
        third = max(1, reach // 3)
        near, far = self.bend(self.knee, third), self.bend(self.knee, reach)
        return near * reach * 100 >= far * third * share_pct > 0

    def measure(self, stroke: Stroke) -> None:
        x, y, knee, first, arrival = self.x, self.y, self.knee, self.first, self.arrival
        start, held, by_angle = self.start, self.held, self.by_angle
        # The converter rounds a peak off, the more so the steeper its sides.
        up = max(1, y[max(0, knee - 1)] - y[max(0, knee - 5)])
        down = max(0, y[knee] - y[min(knee + 2, self.release)]) * 2
        breakaway = y[knee] + up * (3 * up + 11 * down) // (40 * (up + down))
        stroke.breakaway_mnm = self.torque_mnm(max(start, breakaway))
        stroke.first_mnm, stroke.last_mnm = self.torque_mnm(start), self.torque_mnm(held)
        stroke.line_end_mnm = self.torque_mnm(self.line(self.line_end))
        stroke.marks_us = [
            at * self.period_us for at in (self.cross, self.line_end, knee, self.last)
        ]

        stroke.trembles = self.trembles
        stroke.vague = (
            not by_angle and stroke.direction > 0 and self.static < (10 if self.trembles else 25)
        )
        stroke.setback_ppm = self.setback(first, self.release, stroke.direction) * PPM // self.peak
        late = (first + arrival) // 2 if stroke.direction > 0 and by_angle else first
        unit = DEGREE if by_angle else self.samples(1000)
        if not self.trembles:
            if x[arrival] - x[late] >= (2 * unit if by_angle else unit * 3 // 10):
                stroke.gradient_ppm = self.between(late, arrival) * unit * 3906 // held or 1
            if by_angle:
                # Of a change while sliding, only the thread's share winds the shank up.
                wind_up = (held - start) * (SLOPE_ONE * 5 // 8) // max(1, self.climb)
                stroke.turn_mdeg = max(0, x[self.last] - x[self.cross] - wind_up) * ANGLE_STEP_MDEG

        # The farther the line is extended, the less it is worth; a short one holds the peak's tail.
        short = x[arrival] - x[first] < (3 * unit if by_angle else unit // 6)
        reach = abs(self.y0 - start) + abs(self.y0 - held) * short
        doubt = (reach * (60_000 if by_angle else 200_000) + self.scatter * PPM // 2) // start
        doubt += self.static * 40 + (10_000 + self.static * 300) * (short or self.trembles)
        stroke.doubt_ppm = isqrt(doubt**2 + 2500**2)
        stroke.rough_ppm = (self.unsure + min(self.scatter, held >> 7)) * PPM // held
        near = self.samples(50)
        leap = max(y[at] - y[max(0, at - near)] for at in range(min(self.foot, knee), knee + 1))
        if leap * 250_000 > self.peak * near * self.period_us:  # four times the peak in a second
            stroke.verdict = verdicts.JERKED
        elif stroke.verdict != verdicts.SLIPPED:
            long = self.release - first >= self.samples(60)
            stroke.verdict = verdicts.GOOD if long else verdicts.TOO_SHORT
