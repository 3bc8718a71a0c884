"""Follows the bridge's zero as it drifts, and never takes a load for it."""

from boltcore.compat import const

_WINDOW = const(16)  # samples


class Zero:
    """The limits are shares of `range_counts`, the counts at the rated torque."""

    def __init__(self, calibrated_counts: int, range_counts: int) -> None:
        self.counts = calibrated_counts
        self.found = False
        self.held = False  # set while a standing load, such as a lever, must not be zeroed
        self.windows = self.mean_counts = self.spread_counts = 0  # of the latest window
        self._calibrated_counts = calibrated_counts
        self._range_counts = range_counts
        self._allowance_counts = self._peak_counts = 0
        self._samples = self._sum = self._lowest = self._highest = 0

    def feed(self, counts: int) -> None:
        if not self._samples:
            self._sum = 0
            self._lowest = self._highest = counts
            if not self.windows:
                self.mean_counts = counts  # so that the first window can give the zero
        elif counts < self._lowest:
            self._lowest = counts
        elif counts > self._highest:
            self._highest = counts
        self._sum += counts
        self._samples = (self._samples + 1) % _WINDOW
        if not self._samples:
            self._end_window()

    def _end_window(self) -> None:
        mean, span = self._sum // _WINDOW, self._range_counts
        creep = abs(mean - self.mean_counts)
        self.mean_counts = mean
        self.spread_counts = self._highest - self._lowest
        self.windows = self.windows + 1 & 0xFFFF
        move = abs(mean - self.counts)
        self._peak_counts = max(self._peak_counts, move)
        # A hand cannot hold a load this still.
        if self.held or creep > span // 5000 or self.spread_counts > span // 500:
            return
        from_calibrated = abs(mean - self._calibrated_counts)
        if from_calibrated > span * 3 // 100:
            return
        # The zero may move as fast as drift does, and after a pull by 0.5% of that pull. So a
        # slowly rising load outruns it.
        self._allowance_counts += span // 30_000
        if (
            not self.found
            or move <= self._allowance_counts + self._peak_counts // 200
            or from_calibrated < abs(self.counts - self._calibrated_counts)
        ):
            self.counts = mean
            self.found = True
            self._allowance_counts = max(0, min(self._allowance_counts - move, span // 400))
            self._peak_counts = 0
