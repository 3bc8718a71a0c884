"""Finds the parts of a stroke: the climb, the corner, the slide and the release. Runs at rest."""

from boltcore.compat import const
from boltcore.probe import limits
from boltcore.probe.line import SLOPE_ONE, Line, chord, reach, series, tangent
from boltcore.probe.stroke import ANGLE_STEP_MDEG, Curve

TRAVEL_MDEG = const(5)  # finer than the stored angle, which is shifted by part of a sample
_PARTS = const(16)
_STILL_MDEG = const(40)  # the gyro's noise


class Landmarks:
    """Travel `x` is the angle, or else the time in ms; `unit` is a degree or a second of it.
    `knee` is the sample at the corner, and `end` the last one before the hand let go."""

    def __init__(self, curve: Curve, floor: int, lag_us: int) -> None:
        """The stroke does not slide under `floor`. Its torque is `lag_us` older than its angle."""
        self.curve = curve
        self.y = y = curve.levels
        self.way, self.period_us, self.by_angle = curve.direction, curve.period_us, len(curve.turns)
        whole_ms = len(y) * curve.period_us // 1000
        self.x = self.ms = ms = series(len(y), whole_ms, lambda at: at * curve.period_us // 1000)
        self.unit, final = 1000, len(y) - 1
        self.end = end = self._release()
        drop_ms = ms[reach(y, y[end] // 4, final, 0)] - ms[reach(y, y[end] * 7 // 8, final, 0)]
        self.slipped = drop_ms < limits.SLIP_MS
        if self.by_angle:
            lag, part = divmod(lag_us * _PARTS // curve.period_us, _PARTS)
            turns, per = curve.turns, _PARTS * TRAVEL_MDEG // ANGLE_STEP_MDEG

            def travel(at: int) -> int:
                before, then = turns[max(0, at - lag - 1)], turns[max(0, at - lag)]
                return (before * part + then * (_PARTS - part)) // per

            self.x = x = series(len(y), max(max(turns), -min(turns)) * _PARTS // per + 1, travel)
            self.unit //= TRAVEL_MDEG
            if not self.slipped:
                self.end = reach(x, max(x) - _STILL_MDEG // TRAVEL_MDEG, 0, final)
        self.knee = self._knee(floor)

    def samples(self, ms: int) -> int:
        return max(1, (ms * 1000 + self.period_us // 2) // self.period_us)

    def per_unit_mnm(self, line: Line) -> int:
        return self.curve.torque_mnm(line.slope * self.unit) // SLOPE_ONE

    def _release(self) -> int:
        """The corner at the top of the final fall."""
        ms, y = self.ms, self.y
        peak, final = max(y), len(y) - 1
        high, low = reach(y, peak * 3 // 8, final, 0), reach(y, peak // 6, final, 0)
        per_s = peak * SLOPE_ONE // 100_000  # the slope of 1% a second
        fall = max(chord(ms, y, max(0, high - 1), low) * 3 // 4, -per_s * limits.RELEASE_PCT_PER_S)
        end = tangent(ms, y, 0, high, fall)
        # A gentler tangent goes back over the rounding of that corner.
        back, fall = max(0, end - self.samples(limits.LINE_MS)), 0
        if self.way < 0:
            back = max(back, tangent(ms, y, 0, end, 0))
            fall = min(0, chord(ms, y, back, (back + end * 2) // 3))
        return tangent(ms, y, back, end, fall - per_s * limits.EASE_PCT_PER_S)

    def _knee(self, floor: int) -> int:
        x, y, end = self.x, self.y, self.end
        top = tangent(x, y, 0, end, 0)
        foot = reach(y, floor * 3 // 4 or y[top] // 3, 0, top)
        if self.way < 0:
            # Not simply the top, since grain may lift a soft joint's slide above its corner.
            return tangent(x, y, foot, end, chord(x, y, foot, top) // 8)
        knee = tangent(x, y, foot, end, chord(x, y, foot, end))
        if self.by_angle:
            return knee
        # A hand's speed changes by shares, so take the corner that loses the greatest share of it.
        near, usual, best = self.samples(limits.TREMOR_MS), max(0, chord(x, y, foot, knee)) // 6, 0
        calm = series(
            end + 1,
            max(y) * (near + 1),
            lambda at: sum(y[max(0, at - near // 2) : at + near // 2 + 1]),
        )
        last, usual = end - near, usual * (near | 1) + 1
        for at in range(reach(y, floor, foot, top), last - near, 1 + near // 6):
            score = 0
            for far in (near, 2 * near, 4 * near):
                before = chord(x, calm, max(0, at - far), at)
                after = chord(x, calm, at, min(last, at + far * 2))
                score += (before - after) * 256 // (max(0, before) + usual)
            if score > best:
                best, knee = score, at
        back, on = max(0, knee - near), min(end, knee + near)
        return tangent(x, y, back, on, max(0, chord(x, y, back, on)))

    def bluntness_pct(self) -> int:
        """Seen from a quarter of the distance, a corner is as sharp, and an arc is not."""
        y, knee = self.y, self.knee
        far = max(1, min(self.samples(limits.LEAST_MS), knee, len(y) - 1 - knee))
        near = (far + 3) // 4
        bends = [
            2 * y[knee] - y[max(0, knee - n)] - y[min(knee + n, len(y) - 1)] for n in (near, far)
        ]
        return max(0, min(100, 100 - bends[0] * far * 100 // max(1, bends[1] * near)))

    def is_arc(self) -> bool:
        """Whether a fall only gathers speed, as when a hand eases off with nothing turning.

        A parabola falls a quarter of the way in half of the time, and has no corner at its end.
        """
        x, y, knee, end = self.x, self.y, self.knee, self.end
        beyond = min(end + self.samples(limits.LEAST_MS), len(y) - 1)
        late = (y[knee] - y[(knee + end) // 2]) * 3 < y[knee] - y[end]
        return late and chord(x, y, knee, end) * 5 < chord(x, y, end, beyond)
