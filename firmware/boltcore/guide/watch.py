"""Tells, sample by sample and without allocating, whether the bolt under the wrench is turning.

A stuck bolt makes the torque climb steeply, against angle or else against time. The knee is the
last sample that kept up that climb; a bolt slides once the pull has gone on well past its knee.
"""

from boltcore.compat import const

_FULL = const(4096)  # the level of the expected torque
_LONGEST = const(20_000)  # runs saturate here, which keeps their products small
_SOFT_RUN = const(2200)  # centidegrees: no stuck bolt needs this much to reach its torque
_WINDOW_MDEG = const(5000)
_FLAT = const(50)  # a gain in two windows: an elastic joint would need over 800° for its torque
_STALL_MS = const(2500)
_LEAST_GAIN = const(_FULL // 40)  # in that time: the softest elastic joint, at 2.5° a second
_SLOWING = const(_FULL * 7 // 8)  # from here the beeps slow the hand, which gets twice as long
_SETTLING_MS = const(70)  # the converter needs this long to follow the drop from a static peak


class Watch:
    """Torque and angle are positive in the wanted direction. Each new grip starts afresh."""

    def __init__(self, has_angle: bool) -> None:
        self._has_angle = has_angle
        self._base = self._knee = self._top = self._reach_mdeg = self._knee_mdeg = self._climb = 0
        self._still_ms = self._settled = self._window_mdeg = self._window_level = 0
        self._window_top = self._last_gain = 0
        self.start(_FULL)

    def start(self, expected_mnm: int) -> None:
        self._unit = max(1, expected_mnm >> 6)
        self.slid = self.yielded = self.stripped = False
        self.peak_mnm = self.breakaway_mnm = self.residual_mnm = self._best_gain = 0
        self._let_go()

    def _let_go(self) -> None:
        self.sliding = self.stalled = self._pulling = False
        self.slide_ms = self.slide_mdeg = self.change_ppm = 0

    def feed(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> None:
        if torque_mnm > self.peak_mnm:
            self.peak_mnm = torque_mnm
        level = min(torque_mnm, self._unit << 8) * 64 // self._unit
        if level < _FULL // 4:
            self._let_go()
        elif not self._pulling:
            self._pulling = True
            self._base = self._knee = self._top = level
            self._reach_mdeg = self._knee_mdeg = angle_mdeg
            self._climb = self._still_ms = self._settled = self._window_mdeg = 0
        else:
            dt_ms = (dt_us + 500) // 1000
            self.slide_ms = min(self.slide_ms + dt_ms, _LONGEST)
            if level > _SLOWING:
                dt_ms >>= 1
            self._still_ms = min(self._still_ms + dt_ms, _STALL_MS)
            if level > self._top + _LEAST_GAIN:
                self._top, self._still_ms = level, 0
            self.stalled = self._still_ms == _STALL_MS
            if self._has_angle and angle_mdeg > self._reach_mdeg:
                self._reach_mdeg = angle_mdeg
                self.slide_mdeg = angle_mdeg - self._knee_mdeg
            self._track_knee(level)

    def _track_knee(self, level: int) -> None:
        run = min(self.slide_mdeg // 10, _LONGEST) if self._has_angle else self.slide_ms
        gain = level - self._knee
        if gain > 0 and (
            level < _FULL * 3 // 8
            or (
                gain * self._climb * 5 >= (self._knee - self._base) * run * 2
                and (not self._has_angle or gain * _SOFT_RUN >= _FULL * run)
            )
        ):
            self._climb = min(self._climb + run, _LONGEST >> 1)
            self._knee, self._knee_mdeg = level, self._reach_mdeg
            self.slide_ms = self.slide_mdeg = self._settled = self._window_mdeg = run = 0
        self.sliding = (
            run >= (120 if self._has_angle else 100 + (self._climb >> 4))
            and self.slide_ms >= _SETTLING_MS
            and level * 5 > self._knee * 2
        )
        if self.sliding:
            self._follow(level)

    def _follow(self, level: int) -> None:
        if not self._settled:
            self._settled = self._window_top = level
            self.slid = True
            self.breakaway_mnm = self._knee * (self._unit >> 2) >> 4
            self.residual_mnm = level * (self._unit >> 2) >> 4
        self.change_ppm = (level - self._settled) * 10_000 // self._settled * 100
        self._window_top = max(self._window_top, level)
        if self._has_angle and self.slide_mdeg >= self._window_mdeg + _WINDOW_MDEG:
            self._end_window()

    def _end_window(self) -> None:
        """Compares the tops of stretches of angle, since a bolt may stick and slip within one."""
        if self._window_mdeg > 2 * _WINDOW_MDEG - 1:  # the first holds the static peak
            gain = self._window_top - self._window_level
            gains = gain + self._last_gain
            self._best_gain = max(self._best_gain, min(gain, self._last_gain))
            if gains * 5 < self._best_gain * 2 and self._best_gain > _FULL // 80:
                self.yielded = self.yielded or self._window_top > _FULL // 2
            if gains < _FLAT and gain > -_FLAT // 2 and self._window_mdeg > 3 * _WINDOW_MDEG - 1:
                # It may have been yielding from the start, with no elastic stretch to compare.
                self.yielded = self.yielded or self._window_top > _FULL * 3 // 4
            if max(gain, self._last_gain) < -self._window_top // 32:
                self.stripped = True
            self._last_gain = gain
        else:
            self._last_gain = max(0, self._best_gain)
        self._window_mdeg, self._window_level = self.slide_mdeg, self._window_top
        self._window_top = 0
