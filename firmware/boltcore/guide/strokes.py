"""Guides a probe's strokes: puts the probe's states as prompts, and hears a stop that is missed."""

from boltcore.compat import const
from boltcore.guide.prompts import CLOSING, QUIET, STOP, TOO_FAR, WRONG_WAY, Guide
from boltcore.probe.procedure import STEP_READ, Probe

_PROMPTS = (QUIET, QUIET, CLOSING, STOP, WRONG_WAY)  # by the probe's state
_LATE_PCT = const(125)  # of the torque at the stop: more than a hand adds while it reacts


class Strokes(Guide):
    def __init__(self, probe: Probe, scale_mnm: int, manual_mnm: int, limit_mnm: int) -> None:
        self.mark_mnm = scale_mnm
        self.progress_ppm, self.ended = 0, False
        self.peak_mnm = self._too_far_mnm = 0  # tightening
        self._probe, self._manual_mnm = probe, manual_mnm
        probe.limit_mnm = min(probe.limit_mnm, limit_mnm * 7 >> 3)  # the hand stops a little late

    def feed(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> int:
        probe = self._probe
        prompt = _PROMPTS[probe.feed(dt_us, torque_mnm, angle_mdeg)]
        self.progress_ppm, self.ended = probe.progress_ppm, probe.stroke_ended
        self.peak_mnm = max(self.peak_mnm, torque_mnm)
        if abs(torque_mnm) >= probe.limit_mnm:
            prompt = max(prompt, STOP)
        if prompt < STOP:
            self._too_far_mnm = 0
            return prompt if probe.step == STEP_READ else QUIET
        if not self._too_far_mnm:
            self._too_far_mnm = max(torque_mnm, self._manual_mnm) // 100 * _LATE_PCT
        return TOO_FAR if torque_mnm > self._too_far_mnm else prompt
