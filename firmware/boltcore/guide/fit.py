"""Whether the first pull of a visit fits a bolt: the socket may be on the wrong one.

A bolt starts to slide at the torque where it was left, or at its ratio of that when loosened.
"""

from boltcore.compat import const
from boltcore.fixed import PPM
from boltcore.guide.backoff import MOST_STATIC_PCT
from boltcore.guide.bolt import FINGER_TIGHT_MNM, Bolt

_SLACKEST_PCT = const(68)  # of where it was left, after its neighbours and the gasket have worked
_TIGHTEST_PCT = const(120)  # a neighbour that was loosened gives force back
_LOWEST_RATIO_PPM = const(600_000)  # of a bolt that has had no probe
_HIGHEST_RATIO_PPM = const(920_000)
_JUST_LEFT_PCT = const(6)  # how closely a bolt repeats the torque that it has only just had
_SAGGED_PCT = const(10)  # what a stiff joint may have lost by then, as its gasket creeps
_HARMFUL_PCT = const(12)  # less than this off its target, a bolt is still near its interval


class Fit:
    def __init__(self, bolt: Bolt, ratio_holds: bool) -> None:
        known = bolt.standing_mnm > FINGER_TIGHT_MNM
        self.standing_mnm = bolt.standing_mnm if known else 0
        ratio_ppm = bolt.ratio_ppm if ratio_holds else 0
        self._least_mnm = self.standing_mnm * (ratio_ppm or _LOWEST_RATIO_PPM) // PPM
        self._most_mnm = self.standing_mnm * (ratio_ppm or _HIGHEST_RATIO_PPM) // PPM

    def most_loosening_mnm(self) -> int:
        """A bolt that holds more than this is another one; 0 where nothing is known."""
        return self._most_mnm * _TIGHTEST_PCT * MOST_STATIC_PCT // 10_000

    def loosens(self, peak_mnm: int, sliding_mnm: int) -> bool:
        """`sliding_mnm` is 0 where no slide was seen."""
        return not self.standing_mnm or (
            peak_mnm * 100 >= self._least_mnm * _SLACKEST_PCT
            and sliding_mnm * 100 <= self._most_mnm * _TIGHTEST_PCT
        )

    def tightens(self, sliding_mnm: int) -> bool:
        return sliding_mnm * 100 >= self.standing_mnm * _SLACKEST_PCT

    def must_slide_by(self, torque_mnm: int) -> bool:
        return 0 < self.standing_mnm * MOST_STATIC_PCT * _TIGHTEST_PCT < torque_mnm * 10_000

    def loosens_like_just_left(self, peak_mnm: int, sliding_mnm: int) -> bool:
        """The peak reads high, and a slide that is seen late reads low."""
        high_enough = peak_mnm * 100 > self._least_mnm * (100 - _SAGGED_PCT)
        return high_enough and 0 < sliding_mnm * 100 < self._most_mnm * (100 + _JUST_LEFT_PCT)

    def tightens_like_just_left(self, sliding_mnm: int) -> bool:
        """A soft arm carries the static peak on into the slide."""
        low_mnm = self.standing_mnm * (100 - _JUST_LEFT_PCT // 2)
        return low_mnm < sliding_mnm * 100 < self.standing_mnm * MOST_STATIC_PCT

    def is_far_from(self, torque_mnm: int) -> bool:
        return abs(torque_mnm - self.standing_mnm) * 100 > self.standing_mnm * _HARMFUL_PCT
