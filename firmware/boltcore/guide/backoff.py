"""Says when a bolt has been loosened enough for the next tightening to slide before its stop."""

from boltcore.compat import const
from boltcore.guide.prompts import CLOSING, QUIET, STOP
from boltcore.guide.watch import Watch

MOST_STATIC_PCT = const(122)  # the torque that starts a bolt, of that which keeps it going

_STEADY_MS = const(100)  # a hand that lets go drops the torque faster than most bolts do


class BackOff:
    """Torque and angle are positive when loosening. `feed` never allocates."""

    def __init__(self, watch: Watch, has_angle: bool) -> None:
        """The caller feeds the watch."""
        self._watch = watch
        self._has_angle = has_angle
        self.start(0, 0)

    def start(self, expected_mnm: int, level_mnm: int) -> None:
        """The bolt should turn at `expected_mnm`. Without static friction, `level_mnm` will do."""
        self._expected_mnm, self._level_mnm = expected_mnm, level_mnm
        self.progress_ppm = self._peak_mnm = self._steady_ms = self._angle_mdeg = 0
        self.sure = False  # that the bolt fell to the level, and not just the hand's pull

    def feed(self, dt_ms: int, torque_mnm: int, angle_mdeg: int) -> int:
        turning = angle_mdeg > self._angle_mdeg
        self._angle_mdeg = angle_mdeg
        self._peak_mnm = max(self._peak_mnm, torque_mnm)
        if self._peak_mnm * 8 < self._expected_mnm:
            return QUIET
        return self._follow(dt_ms, torque_mnm, turning)

    def _follow(self, dt_ms: int, torque_mnm: int, turning: bool) -> int:
        enough_mnm = self._enough_mnm()
        if torque_mnm > enough_mnm:
            self._steady_ms = 0
        elif turning or not self._has_angle:
            self._steady_ms += dt_ms * (4 if self._has_angle else 1)
        peaked = self._peak_mnm * 8 > self._expected_mnm * 7
        # Short of its torque, a hand that lets go slowly is likelier than a slack bolt.
        self.sure = self._steady_ms >= _STEADY_MS * (1 if peaked or self._has_angle else 2)
        if not (self.sure or self._has_angle) and torque_mnm * 4 < enough_mnm * 3:
            # A very stiff joint, or a hand that let go. Either way, the bolt must not come off.
            self.sure = peaked
            return STOP
        if torque_mnm * 8 < self._peak_mnm and not self.sure:
            self._peak_mnm = self._steady_ms = 0
        fallen_pct = (self._peak_mnm - torque_mnm) * 100 // max(1, self._peak_mnm - enough_mnm)
        self.progress_ppm = min(fallen_pct, 100) * 10_000
        return STOP if self.sure else CLOSING if self._watch.sliding else QUIET

    def _enough_mnm(self) -> int:
        """This bolt's own static peak shows how far below the stop it has to start from."""
        if not self._watch.slid:
            return min(self._level_mnm, self._peak_mnm >> 1)
        static_pct = min(self._peak_mnm * 100 // self._watch.residual_mnm, MOST_STATIC_PCT)
        return min(self._level_mnm * 100 // max(102, static_pct), self._peak_mnm * 15 >> 4)
