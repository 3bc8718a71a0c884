"""Fits one stroke with two lines: the climb while the shank winds up, and the slide. At rest.

They cross at the sliding torque that belongs to the clamp force before the stroke, whether the
corner between them is a static peak or a rounded knee.
"""

from boltcore.fixed import PPM, combined_ppm
from boltcore.probe import limits
from boltcore.probe import stroke as verdicts
from boltcore.probe.landmarks import TRAVEL_MDEG, Landmarks
from boltcore.probe.line import FINE, SLOPE_ONE, Line, chord, reach
from boltcore.probe.paces import Paces
from boltcore.probe.stroke import LEVEL_BITS, Curve, Stroke


def fit_stroke(curve: Curve, floor_mnm: int = 0, lag_us: int = 0) -> Stroke:
    """No tightening slides under `floor_mnm`. The torque is `lag_us` older than the angle."""
    floor = (floor_mnm << LEVEL_BITS >> curve.exponent) * (curve.direction > 0)
    return _Fit(curve, floor, lag_us).stroke


class _Fit(Landmarks):
    def __init__(self, curve: Curve, floor: int, lag_us: int) -> None:
        super().__init__(curve, floor, lag_us)
        x, y, knee, end = self.x, self.y, self.knee, self.end
        self.stroke = stroke = Stroke(self.way, curve.torque_mnm(max(y)))
        # Against time only the top of the climb is straight, as the hand's speed wanders.
        low, high = limits.CLIMB_HIGH_PCT, limits.CORNER_PCT
        corner, span, least = limits.CORNER_MS, limits.LINE_MS, limits.LEAST_MS
        if self.by_angle:
            low, high = limits.CLIMB_LOW_PCT, low
            corner = least = limits.CORNER_MDEG // TRAVEL_MDEG
            span = limits.LINE_MDEG // TRAVEL_MDEG
        high = reach(y, y[knee] * high // 100, 0, knee)
        low = min(reach(y, y[knee] * low // 100, 0, high), max(0, high - 2))
        corner = max(corner, x[min(knee + self.samples(limits.CORNER_MS), end)] - x[knee])
        self.first = first = reach(x, x[knee] + min(corner, (x[end] - x[knee]) // 2), knee, end)
        loaded = reach(y, y[knee] * limits.LINE_PCT // 100, end, first)
        self.line_end = reach(x, x[first] + span, first, max(loaded, min(first + 3, end)))
        self.climb, self.slide = Line(x, y, low, high), Line(x, y, first, self.line_end)
        self.start = self.held = max(1, y[end])
        self.rebound = 0
        self._fit_tail(first, span)
        steepest = max(chord(x, y, knee, end) * 100 // limits.TURNED_SLOPE_PCT, self.slide.slope, 0)
        top = reach(y, max(y), 0, len(y) - 1)
        if (
            self.by_angle
            and self.way < 0
            and x[top] * TRAVEL_MDEG > self.ms[top] * limits.POWERED_DEG_PER_S
        ):
            # A power tool spins the bolt free at once. Any slower fall is its bit camming out.
            if self.slipped and top + self.samples(limits.SLIP_MS) >= len(y) - 1:
                stroke.verdict, stroke.breakaway_mnm = verdicts.JERKED, stroke.peak_mnm
        elif x[end] - x[knee] >= least and self.climb.slope > steepest:
            self.cross = max(x[low], min(self.climb.crossing(self.slide), x[knee]))
            self._read_slide()
        elif self.slipped:
            stroke.verdict = verdicts.SLIPPED
        if self.by_angle and (
            stroke.first_mnm or (self.way > 0 and stroke.verdict == verdicts.NO_BREAKAWAY)
        ):
            self._read_sides()
        stroke.last_mnm = curve.torque_mnm(self.held)

    def _fit_tail(self, first: int, span: int) -> None:
        x, y, end = self.x, self.y, self.end
        loaded = reach(y, y[end] * limits.LINE_PCT // 100, first, max(first, end - 3))
        self.tail_start = reach(x, x[end] - span, loaded, end)
        self.tail = Line(x, y, self.tail_start, end)
        share_pct = limits.SCATTER_PCT if self.by_angle else limits.HAND_SCATTER_PCT
        self.stroke.last_doubt_ppm = self._scatter_ppm(self.tail, share_pct)

    def _read_slide(self) -> None:
        x, y, ms, knee, end, stroke = self.x, self.y, self.ms, self.knee, self.end, self.stroke
        curve = self.curve
        start = self.slide.at(self.cross) if self.by_angle or self.way > 0 else self._past_peak()
        self.start = start = max(y[knee] // 3 + 1, start)
        self.peak_ppm = max(0, y[knee] - start) * PPM // start
        stroke.verdict = verdicts.GOOD
        if not (self._weigh_by_angle() if self.by_angle else self._weigh_by_time()):
            return
        stroke.first_mnm = curve.torque_mnm(start)
        stroke.breakaway_mnm = curve.torque_mnm(max(start, y[knee]))
        stroke.line_end_mnm = curve.torque_mnm(self.slide.at(x[self.line_end]))
        stroke.marks_ms = ms[reach(x, self.cross, 0, knee)], ms[self.line_end], ms[knee], ms[end]
        if self.way > 0 and y[end] * 100 < min(start, max(y[self.first :])) * (
            100 - limits.STRIP_PCT
        ):
            stroke.verdict = verdicts.STRIPPED
        elif ms[knee] - ms[reach(y, y[knee] // 2, 0, knee)] < limits.JERK_MS:
            stroke.verdict = verdicts.JERKED

    def _past_peak(self) -> int:
        """A loosening against time is no straight line, since the bolt jumps from its peak. So read
        it where static friction has gone, and go back to the corner at the slide's mean slope."""
        x, y, first = self.x, self.y, self.first
        lowest = y[first]
        for at in range(first, self.end + 1):
            lowest = min(lowest, y[at])
            self.rebound = max(self.rebound, y[at] - lowest)
        fallen = chord(x, y, self.knee, self.end) * (x[first] - x[self.knee]) // SLOPE_ONE
        return y[first] - fallen + self.rebound // 2  # a jump swings about the sliding torque

    def _scatter_ppm(self, line: Line, share_pct: int = limits.SCATTER_PCT) -> int:
        return line.scatter * (PPM // FINE) // self.start * share_pct // 100

    def _weigh_by_angle(self) -> bool:
        """Whether the bolt slid; if so, how far its start can be trusted."""
        x, y, climb, slide, stroke = self.x, self.y, self.climb, self.slide, self.stroke
        run = x[self.end] - x[self.knee]
        if climb.slope * (limits.WIND_UP_MDEG // TRAVEL_MDEG) < y[self.knee] * SLOPE_ONE:
            # So gentle a climb was the bolt turning already. If it then levels off, it gives way.
            gained = (max(y) - y[self.knee]) * SLOPE_ONE // run
            level = gained * 100 < climb.slope * limits.YIELD_SLOPE_PCT
            gave = level and self.way > 0 and run * TRAVEL_MDEG > limits.LINE_MDEG
            stroke.verdict = verdicts.YIELDED if gave else verdicts.NO_BREAKAWAY
            return False
        self.held, stroke.clear = max(1, self.tail.at(x[self.end])), True
        stroke.wind_up_mnm = self.per_unit_mnm(climb)
        turned = max(climb.slope - slide.slope * limits.TWIST_PCT // 100, 1)
        slope = slide.slope * climb.slope // turned
        stroke.gradient_ppm = slope * self.unit * PPM // SLOPE_ONE // max(self.start, self.held)
        at = reach(y, self.start * limits.CORNER_PCT // 100, 0, self.knee)
        late_ppm = (climb.at(x[at]) - y[at]) * PPM // self.start * abs(slide.slope) // climb.slope
        stroke.corner_ppm = max(0, late_ppm) * limits.ROUNDING_PCT // 100
        mdeg_per_s = slide.pace * TRAVEL_MDEG * (PPM // FINE) // self.period_us
        stroke.lag_ppm = abs(stroke.gradient_ppm) * mdeg_per_s // 1000 * limits.LAG_DOUBT_US // PPM
        stroke.first_doubt_ppm = combined_ppm(
            self._scatter_ppm(slide),
            self.peak_ppm * limits.PEAK_DOUBT_PCT // 100,
            stroke.corner_ppm * limits.CORNER_DOUBT_PCT // 100,
        )
        return True

    def _read_sides(self) -> None:
        x, end, stroke = self.x, self.end, self.stroke
        if not stroke.first_mnm:
            # The bolt may have turned from too low down to show a knee. The next stroke will tell.
            self._fit_tail(0, limits.LINE_MDEG // TRAVEL_MDEG)
            self.held = max(1, self.tail.at(x[end]))
        paces = Paces(self, self.start)
        stroke.last_side, sums = paces.along(self.tail, x[end], end, self.tail_start)
        if stroke.first_mnm:
            stroke.first_side, sums = paces.along(self.slide, self.cross, self.first, self.line_end)
        stroke.pace_sums = sums

    def _weigh_by_time(self) -> bool:
        """Whether the bolt may have slid; if so, how far its ends can be trusted."""
        stroke, start, blunt_pct = self.stroke, self.start, self.bluntness_pct()
        swing_ppm = (self.held - start) * self.way * PPM // max(start, self.held)
        stroke.clear = not blunt_pct and max(self.y[self.first : self.line_end + 1]) * 100 < self.y[
            self.knee
        ] * (100 - limits.PEAK_PCT)
        if self.way < 0 and (
            swing_ppm + self.peak_ppm < limits.FALL_PCT * 10_000 + stroke.last_doubt_ppm
            or self.is_arc()
        ):
            stroke.verdict = verdicts.NO_BREAKAWAY
            return False
        if self.way > 0:
            stroke.first_doubt_ppm = self._scatter_ppm(self.slide, limits.KNEE_SCATTER_PCT)
            return True
        # A blunt corner hides the start of the fall, but a gentle, smooth one has little to hide.
        jumpy_ppm = self._scatter_ppm(self.slide, limits.HAND_SCATTER_PCT)
        hidden_ppm = abs(swing_ppm) * limits.CORNER_SHARE_PCT // 100 + jumpy_ppm
        hidden_ppm = min(limits.BLUNT_PPM, hidden_ppm) * blunt_pct // 100
        # A bolt that jumps from its peak slides fast, and so more easily than a slow one would.
        jump_ppm = self.peak_ppm * min(jumpy_ppm, limits.JUMP_PPM) // limits.JUMP_PPM
        stroke.corner_ppm = hidden_ppm + jump_ppm * limits.JUMP_PCT // 100
        stroke.first_doubt_ppm = combined_ppm(
            self._scatter_ppm(self.slide), hidden_ppm // 3, limits.PAST_PEAK_PPM
        )
        # The next knee is hard to place after a jump, or on a stiff joint with blunt corners.
        stroke.last_doubt_ppm = combined_ppm(
            stroke.last_doubt_ppm,
            self.rebound * PPM // start,
            swing_ppm * blunt_pct // 100 * limits.HIDDEN_KNEE_PCT // 100,
        )
        return True
