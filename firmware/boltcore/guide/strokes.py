"""Guides a probe's strokes: puts the probe's states as prompts, and hears a stop that is missed.

It also watches the pull up to the probe's torque, which a stripped bolt never reaches.
"""

from boltcore.compat import const
from boltcore.guide.prompts import ALARM, CLOSING, QUIET, STOP, TOO_FAR, WRONG_WAY, Guide
from boltcore.probe.procedure import STEP_READ, Probe

_PROMPTS = (QUIET, QUIET, CLOSING, STOP, WRONG_WAY)  # by the probe's state
_LATE_PCT = const(125)  # of the torque at the stop: more than a hand adds while it reacts
_STALL_MS = const(2500)
_FLEX_MDEG = const(1200)  # over a quarter of the torque: the stiffest joint turns further


class Strokes(Guide):
    def __init__(
        self, probe: Probe, scale_mnm: int, manual_mnm: int, limit_mnm: int, has_angle: bool
    ) -> None:
        self.mark_mnm = scale_mnm
        self.progress_ppm, self.ended = 0, False
        self.peak_mnm = self._too_far_mnm = 0  # tightening
        self.last_mnm = 0  # at an ALARM
        self._probe, self._manual_mnm, self._has_angle = probe, manual_mnm, has_angle
        self._top_mnm = self._still_ms = self._turns_mnm = self._turned_mdeg = self._angle_mdeg = 0
        probe.limit_mnm = min(probe.limit_mnm, limit_mnm * 7 >> 3)  # the hand stops a little late

    def expect_turning(self, standing_mnm: int) -> None:
        """The bolt was left at this torque, or at 0 for unknown."""
        if self._has_angle and 0 < standing_mnm * 5 < self.mark_mnm * 3:
            self._turns_mnm = max(standing_mnm * 5 >> 2, self.mark_mnm >> 2)

    def was_tight(self) -> bool:
        """Once the probe's torque is reached: it held where it should have turned."""
        return self._turns_mnm > 0 and self._turned_mdeg < _FLEX_MDEG

    def feed(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> int:
        probe = self._probe
        prompt = _PROMPTS[probe.feed(dt_us, torque_mnm, angle_mdeg)]
        self.progress_ppm, self.ended = probe.progress_ppm, probe.stroke_ended
        if probe.staging and prompt < STOP and self._stalls(dt_us, torque_mnm, angle_mdeg):
            return ALARM
        self.peak_mnm = max(self.peak_mnm, torque_mnm)
        if abs(torque_mnm) >= probe.limit_mnm:
            prompt = max(prompt, STOP)
        if prompt < STOP:
            self._too_far_mnm = 0
            return prompt if probe.step == STEP_READ else QUIET
        if not self._too_far_mnm:
            self._too_far_mnm = max(torque_mnm, self._manual_mnm) // 100 * _LATE_PCT
        return TOO_FAR if torque_mnm > self._too_far_mnm else prompt

    def _stalls(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> bool:
        """With an angle, the stroke's curve will tell. Without, only the mechanic can."""
        quarter_mnm = self.mark_mnm >> 2
        if 0 < torque_mnm - self._turns_mnm < quarter_mnm and self._turned_mdeg < _FLEX_MDEG:
            self._turned_mdeg += max(0, angle_mdeg - self._angle_mdeg)
        self._angle_mdeg = angle_mdeg
        if torque_mnm * 4 < quarter_mnm or torque_mnm > self._top_mnm + (quarter_mnm >> 4):
            self._top_mnm, self._still_ms = torque_mnm, 0
        elif self._still_ms < _STALL_MS and self._top_mnm > quarter_mnm and not self._has_angle:
            self._still_ms += dt_us // 1000
            self.last_mnm = torque_mnm
        return self._still_ms >= _STALL_MS
