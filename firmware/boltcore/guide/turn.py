"""Guides a step that goes by angle, over as many grips as it takes."""

from boltcore.compat import const
from boltcore.formats import records
from boltcore.guide.prompts import ALARM, CLOSING, NEAR, QUIET, STOP, TOO_FAR, WRONG_WAY, Guide

_LEAD_MDEG = const(1000)
_NEAR_MDEG = const(6000)
_CLOSING_MDEG = const(25_000)
_MARGIN_MDEG = const(5000)
_GIVING_WAY_MDEG = const(45_000)  # no wrench winds up this far on its way to the bolt's torque
# Even a stiff joint turns further than this before its torque has risen so much.
_STUCK_MDEG = const(4000)
_STUCK_PCT = const(180)


class ByEye(Guide):
    """The mechanic follows a paint mark, and the wrench watches only direction and limit."""

    def __init__(self, direction: int, standing_mnm: int, limit_mnm: int) -> None:
        self.mark_mnm = standing_mnm
        self.peak_mnm = 0
        self.wrongly_mnm = 0  # the most that tightened a bolt which was to be loosened
        self.prompt = QUIET
        self.outcome = records.OUTCOME_REFUSED  # what an ALARM means
        self._direction = direction
        self._stop_mnm = limit_mnm - (limit_mnm >> 4)  # so that the hand stops short of it

    def feed(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> int:
        torque_mnm *= self._direction
        self.peak_mnm = max(self.peak_mnm, torque_mnm)
        if torque_mnm >= self._stop_mnm:
            prompt = ALARM
        elif torque_mnm * 3 < -self.mark_mnm:
            prompt = WRONG_WAY
            self.wrongly_mnm = max(self.wrongly_mnm, torque_mnm * self._direction)
        else:
            prompt = self._follow(torque_mnm, angle_mdeg)
        self.prompt = prompt if self.prompt < STOP else max(self.prompt, prompt)
        return self.prompt

    def _follow(self, torque_mnm: int, angle_mdeg: int) -> int:
        return QUIET


class Turn(ByEye):
    """Only what turns near the bolt's torque counts, so letting go takes the wrench's flex off."""

    def __init__(self, target_mdeg: int, standing_mnm: int, limit_mnm: int) -> None:
        super().__init__(1, standing_mnm, limit_mnm)
        self.mark_mdeg = target_mdeg
        self.turned_mdeg = self.progress_ppm = self._angle_mdeg = self._slack_mdeg = 0
        self._counting = False

    def _follow(self, torque_mnm: int, angle_mdeg: int) -> int:
        step_mdeg, self._angle_mdeg = angle_mdeg - self._angle_mdeg, angle_mdeg
        counting = torque_mnm * 4 > self.mark_mnm * 3  # a bolt that has slackened still counts
        if counting and self._counting:
            self.turned_mdeg += step_mdeg
        self._counting = counting
        slack = not counting and torque_mnm * 4 > self.mark_mnm
        self._slack_mdeg = self._slack_mdeg + step_mdeg if slack else 0
        return self._alarm(torque_mnm) or self._beeps()

    def _alarm(self, torque_mnm: int) -> int:
        if self._slack_mdeg > _GIVING_WAY_MDEG:
            held = self.turned_mdeg > _STUCK_MDEG
            self.outcome = records.OUTCOME_STRIPPED if held else records.OUTCOME_MISFIT
        elif self.turned_mdeg < _STUCK_MDEG and torque_mnm > self.mark_mnm // 100 * _STUCK_PCT:
            self.outcome = records.OUTCOME_MISFIT
        else:
            return QUIET
        return ALARM

    def _beeps(self) -> int:
        left_mdeg = self.mark_mdeg - _LEAD_MDEG - self.turned_mdeg
        if left_mdeg <= 0:
            return TOO_FAR if self.too_far() else STOP
        if not self._counting or left_mdeg >= _CLOSING_MDEG:
            return QUIET
        self.progress_ppm = (_CLOSING_MDEG - left_mdeg) * 40
        return NEAR if left_mdeg < _NEAR_MDEG else CLOSING

    def too_far(self) -> bool:
        return self.turned_mdeg > self.mark_mdeg + _MARGIN_MDEG
