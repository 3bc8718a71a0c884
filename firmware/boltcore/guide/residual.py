"""Guides an audit's first pull, which only just moves the bolt, and reads the torque it holds."""

from boltcore.compat import const
from boltcore.guide.prompts import QUIET, STOP, WRONG_WAY, Guide
from boltcore.guide.watch import Watch

_SURE_MS = const(350)  # without an angle, a shorter knee may be the hand's own


class Residual(Guide):
    def __init__(self, manual_mnm: int, limit_mnm: int, has_angle: bool) -> None:
        self.mark_mnm = manual_mnm
        self.watch = Watch(has_angle)
        self.watch.start(manual_mnm)
        self.turned = False
        self.prompt = QUIET
        self._has_angle = has_angle
        self._stop_mnm = min(limit_mnm - (limit_mnm >> 3), 2 * manual_mnm)

    def feed(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> int:
        watch = self.watch
        if not self.turned:
            watch.feed(dt_us, torque_mnm, angle_mdeg)
            self.turned = watch.sliding and (self._has_angle or watch.slide_ms > _SURE_MS)
        if torque_mnm * 4 < -self.mark_mnm:
            self.prompt = WRONG_WAY
        elif self.turned or torque_mnm >= self._stop_mnm:
            self.prompt = max(self.prompt, STOP)
        return self.prompt
