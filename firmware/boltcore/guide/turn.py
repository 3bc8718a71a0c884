"""Counts the angle of a torque-plus-angle step, over as many grips as it takes."""

from boltcore.compat import const
from boltcore.guide.prompts import ALARM, CLOSING, NEAR, QUIET, STOP, TOO_FAR, WRONG_WAY

_LEAD_MDEG = const(1000)
_NEAR_MDEG = const(6000)
_CLOSING_MDEG = const(25_000)
_MARGIN_MDEG = const(5000)


class Turn:
    """Only what turns above the snug torque counts, so letting go takes the wrench's flex off."""

    def __init__(self, snug_mnm: int, target_mdeg: int, limit_mnm: int) -> None:
        self.target_mdeg = target_mdeg
        self.turned_mdeg = self.peak_mnm = self.progress_ppm = 0
        self.prompt = QUIET
        self._counts_mnm = snug_mnm * 3 // 4  # a bolt that slackens a little still counts
        self._limit_mnm = limit_mnm
        self._angle_mdeg = 0
        self._counting = False

    def feed(self, torque_mnm: int, angle_mdeg: int) -> int:
        """Tightening is positive. Gives one of boltcore.prompts, and never allocates."""
        counting = torque_mnm > self._counts_mnm
        if counting and self._counting:
            self.turned_mdeg += angle_mdeg - self._angle_mdeg
        self._counting, self._angle_mdeg = counting, angle_mdeg
        self.peak_mnm = max(self.peak_mnm, torque_mnm)
        left_mdeg = self.target_mdeg - _LEAD_MDEG - self.turned_mdeg
        if torque_mnm >= self._limit_mnm:
            prompt = ALARM
        elif torque_mnm < -self._counts_mnm // 2:
            prompt = WRONG_WAY
        elif left_mdeg <= 0:
            prompt = TOO_FAR if self.too_far() else STOP
        elif counting and left_mdeg < _CLOSING_MDEG:
            self.progress_ppm = (_CLOSING_MDEG - left_mdeg) * 40
            prompt = NEAR if left_mdeg < _NEAR_MDEG else CLOSING
        else:
            prompt = QUIET
        self.prompt = prompt if self.prompt < STOP else max(self.prompt, prompt)
        return self.prompt

    def too_far(self) -> bool:
        return self.turned_mdeg > self.target_mdeg + _MARGIN_MDEG
