"""The bridge's zero, and how wrong it may be.

One steady reading cannot tell drift from the wrench's own weight on a bolt: they are of one size.
So the zero is sure only once the wrench is known to have hung free. From then on they differ, for
drift creeps, while a weight comes as a step, and goes whenever the wrench is lifted.
"""

from boltcore.compat import const

# Samples in a row that lie flat.
_GLIMPSE_SAMPLES = const(3)  # as the play is crossed, when the gauge bears nothing
_LEVEL_SAMPLES = const(8)  # their mean is a level
_RESTING_SAMPLES = const(12)
_SETTLED_SAMPLES = const(24)
_STANDING_SAMPLES = const(400)  # five seconds: no hand holds a load so still for so long

# Shares of the range, as divisors. The torques are those of a 200 N·m wrench.
_FLAT = const(2000)  # 0.1 N·m: well above the noise
_FLOOR = const(2500)  # 0.08 N·m: the doubt that hysteresis and the ratchet's drag leave
_NEAR = const(600)  # 0.33 N·m: more than drag and hysteresis, less than the lightest weight
_SURE = const(800)  # 0.25 N·m: with more doubt than this, a weight could pass for the zero
_REACH = const(33)  # 6 N·m: neither the wrench's weight nor a sound gauge's drift is more
_BENT = const(7)  # 29 N·m: more is a load, such as a calibration's lightest weight
_DRIFT = const(250_000)  # in a window: 0.25 N·m a minute, as when warming by 2 °C a minute

_WINDOW_SAMPLES = const(16)
_SWING_MDEG = const(2000)  # in one level's time
_PULLS_UNSEEN = const(4)


class Zero:
    """`range_counts` are the counts at the rated torque. No calibration has None for its zero."""

    def __init__(self, calibrated_counts: "int | None", range_counts: int) -> None:
        self.counts = calibrated_counts or 0
        self.found = False
        self.shifted = False  # beyond what a sound gauge drifts; `counts` has followed it
        self.resting = False  # the reading is too still for a hand
        self.windows = self.mean_counts = 0  # of the latest window, flat or not, for a calibration
        self._calibrated_counts = calibrated_counts
        self._range_counts = range_counts
        self._leeway_counts = range_counts // _REACH  # how far it may have drifted unseen
        self._level_counts = self._anchor_counts = self._sum_counts = self._from_mdeg = 0
        self._window_samples = self._window_counts = self._flat_samples = 0
        self._peak_counts = self._overload_counts = self._pulls_unseen = 0
        self._swings_counts = [range_counts << 2, -range_counts << 2]  # the latest level each way

    def doubt_counts(self) -> int:
        doubt_counts = self._leeway_counts + self._range_counts // _FLOOR
        # A weight would have come off by now, so this may be a step of the zero itself.
        if self._pulls_unseen == _PULLS_UNSEEN:
            doubt_counts += min(abs(self._level_counts - self.counts), self._range_counts // _REACH)
        return doubt_counts

    def lose(self) -> None:
        """Something has happened that can move the zero at a stroke."""
        self._leeway_counts = self._range_counts // _REACH

    def lifted(self) -> bool:
        """The wrench hangs free. False if it is not still enough to tell."""
        if self._flat_samples < _LEVEL_SAMPLES:
            return False
        self._take(self._level_counts, 0)
        return True

    def feed(self, counts: int, angle_mdeg: int = 0) -> None:
        span = self._range_counts
        self._window_counts += counts
        self._window_samples = (self._window_samples + 1) % _WINDOW_SAMPLES
        if not self._window_samples:
            self.mean_counts, self._window_counts = self._window_counts // _WINDOW_SAMPLES, 0
            self.windows = self.windows + 1 & 0xFFFF
            self._leeway_counts = min(self._leeway_counts + span // _DRIFT + 1, span // _REACH)
        load_counts = abs(counts - self.counts)
        self._peak_counts = max(self._peak_counts, load_counts)
        if load_counts > span * 5 >> 2:
            self._overload_counts = self._peak_counts
            self.lose()
        if abs(counts - self._anchor_counts) > span // _FLAT:
            self._anchor_counts, self._flat_samples = counts, 0
        if not self._flat_samples % _LEVEL_SAMPLES:
            self._sum_counts, self._from_mdeg = 0, angle_mdeg
        self._sum_counts += counts
        flat = self._flat_samples = self._flat_samples + 1
        if flat == _GLIMPSE_SAMPLES and load_counts <= span // _NEAR:
            self._pulls_unseen = 0
        self.resting = flat >= (
            _RESTING_SAMPLES if load_counts <= span // _REACH else _STANDING_SAMPLES
        )
        if not flat % _LEVEL_SAMPLES:
            self._flat_samples = min(flat, _STANDING_SAMPLES)
            self._level_counts = self._sum_counts // _LEVEL_SAMPLES
            if abs(angle_mdeg - self._from_mdeg) < _SWING_MDEG:
                self._note_level()
            else:
                self._note_swing(angle_mdeg > self._from_mdeg)

    def _note_swing(self, clockwise: bool) -> None:
        """Friction changes its sign with the turn, so one level both ways is no load at all."""
        swings, span = self._swings_counts, self._range_counts
        swings[clockwise] = self._level_counts
        if abs(swings[0] - swings[1]) <= span // _NEAR and self.doubt_counts() > span // _SURE:
            self._take(swings[0] + swings[1] >> 1, span // _NEAR >> 1)

    def _note_level(self) -> None:
        span, leeway_counts = self._range_counts, self._leeway_counts
        move_counts = self._level_counts - self.counts
        size_counts, reach_counts = abs(move_counts), span // _REACH
        if size_counts <= span // _NEAR and self.found:
            # No faster than drift can have gone, so that a slow pull cannot take the zero along.
            if leeway_counts <= span // _SURE:
                self._leeway_counts -= leeway_counts >> 2
            else:
                leeway_counts = 2 * span // _DRIFT
            self.counts += max(-leeway_counts, min(move_counts, leeway_counts))
            self._pulls_unseen = self._peak_counts = self._overload_counts = 0
            return
        bent_counts = max(span // _BENT, self._overload_counts >> 1)
        if size_counts <= reach_counts:
            if self._peak_counts > reach_counts:
                self._pulls_unseen = min(self._pulls_unseen + 1, _PULLS_UNSEEN)
            self._peak_counts = 0
        elif self._flat_samples == _STANDING_SAMPLES and size_counts < bent_counts:
            self._take(self._level_counts, reach_counts)
        if self._flat_samples >= _SETTLED_SAMPLES and (
            leeway_counts == reach_counts or self.shifted
        ):
            self._guess()

    def _guess(self) -> None:
        """Of the levels that may be the zero, the nearest to the calibration's is the likeliest."""
        level_counts, reach_counts = self._level_counts, self._range_counts // _REACH
        if self._calibrated_counts is None:
            self._calibrated_counts = level_counts
        best_counts = abs(self.counts - self._calibrated_counts) if self.found else reach_counts
        if abs(level_counts - self._calibrated_counts) <= min(best_counts, reach_counts):
            self._take(level_counts, reach_counts)

    def _take(self, counts: int, leeway_counts: int) -> None:
        self.counts, self._leeway_counts, self.found = counts, leeway_counts, True
        self._pulls_unseen = self._peak_counts = 0
        if self._calibrated_counts is not None:
            self.shifted = abs(counts - self._calibrated_counts) > self._range_counts // _REACH
