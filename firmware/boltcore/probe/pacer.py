"""Decides, sample by sample and without allocating, when a stroke has slid far enough.

A stuck bolt makes the torque climb steeply, against angle or else against time. The knee is the
last sample that kept up that climb, and the slide is what has been pulled since.
"""

from boltcore.compat import const
from boltcore.probe import limits

DONE = const(1000)
_SCALE = const(1000)  # the level of the manual's torque
_HOME = _SCALE - limits.LEAD_PCT * 10
_LONGEST = const(10_000)  # runs saturate here, which keeps their products small


class Pacer:
    """Torque and angle are positive along the pull. Travel is in centidegrees, or else in ms."""

    def __init__(self, scale_mnm: int, has_angle: bool) -> None:
        self._unit_mnm, self._has_angle = scale_mnm // 100 + 1, has_angle
        self._slide = limits.SLIDE_MDEG // 10 if has_angle else limits.SLIDE_MS
        self._floor = self._ceiling = 0
        self.stiff = False  # then a loosening ends at its first fall
        self.restart()

    def restart(self) -> None:
        self._level = self._knee = self._top = self._climb = self._run = self._still_ms = 0
        self._knee_mdeg = 0

    def expect(self, floor_mnm: int, ceiling_mnm: int) -> None:
        """The next tightening cannot slide before it has reached `floor`. With a `ceiling`, at
        which it has surely slid, it is to end near the scale."""
        self._floor = floor_mnm * 10 // self._unit_mnm
        self._ceiling = ceiling_mnm * 10 // self._unit_mnm

    def has_fallen(self) -> bool:
        """Before the stop tone, so it was the bolt that gave way and not the hand."""
        return self.stiff or (self._top - self._level) * 2 >= limits.SWING_PCT * 10

    def towards_scale(self, torque_mnm: int) -> int:
        """Per mille of a plain pull's last half."""
        return max(0, min(DONE + 2 * (torque_mnm * 10 // self._unit_mnm - _HOME), DONE))

    def feed(self, dt_ms: int, torque_mnm: int, angle_mdeg: int, direction: int) -> int:
        """Per mille of the slide that this stroke needs."""
        # Smoothed, so that tremor makes neither a knee nor a fall.
        self._level = level = (self._level * 2 + torque_mnm * 10 // self._unit_mnm + 1) // 3
        self._top = max(self._top, level)
        if level * 100 < self._top * limits.COLLAPSE_PCT:
            dt_ms *= limits.PATIENCE_MS // limits.COLLAPSE_MS
        self._still_ms = min(self._still_ms + dt_ms, _LONGEST)
        run = (angle_mdeg - self._knee_mdeg) // 10 if self._has_angle else self._still_ms
        self._run = run = max(self._run, min(run, _LONGEST))
        gain, climbed = level - self._knee, self._knee - limits.CLIMB_FROM_PCT * 10
        steep = gain * self._climb >= climbed * run // 100 * limits.SLIDE_SLOPE_PCT
        if gain > 0 and (steep or (direction < 0 and not self._has_angle)):
            self._climb = min(self._climb + run, _LONGEST) if climbed > 0 else 0
            self._knee, self._knee_mdeg = level, angle_mdeg
            self._run = self._still_ms = run = 0
        if self._still_ms > limits.PATIENCE_MS:
            return DONE
        # The bolt turns on while the mechanic reacts, and the further the faster it moves.
        run += run * limits.REACTION_MS // max(self._still_ms, limits.REACTION_MS // 2)
        slid = run * DONE // self._slide if climbed > 0 else 0
        if direction > 0:
            return self._tightened(slid)
        fall = self._top - level
        if self.stiff and climbed > 0 and fall >= limits.FALL_PCT * 10:
            return DONE
        if fall < limits.FALL_PCT * 10 and not self._has_angle:
            slid //= 4
        return min(max(slid, min(slid * 2, fall * 100 // limits.SWING_PCT)), DONE)

    def _tightened(self, slid: int) -> int:
        """Back to where the bolt stood, after half a slide at least and two at most."""
        if self._level >= self._ceiling > 0:
            return DONE
        if self._top < self._floor:
            return min(slid // 3, DONE)
        if not self._ceiling:
            return min(slid, DONE)
        short = (_HOME - self._level) * 100 // limits.SWING_PCT
        return min(max(slid // 2, min(slid * 3 // 2, DONE - short)), DONE)
