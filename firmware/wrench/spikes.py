"""Removes lone wild samples without delaying the ordinary ones."""


class SpikeFilter:
    """A sample that leaves the trend waits for the next, which confirms it or replaces it."""

    def __init__(self, tolerance_counts: int) -> None:
        self.tolerance_counts = tolerance_counts
        self.counts = self.gap_us = 0
        self.spikes = 0
        self.waiting = 0  # samples taken in and not yet given out
        self._slope = self._first = self._first_gap_us = self._second = self._second_gap_us = 0

    def put(self, counts: int, gap_us: int) -> None:
        if self.waiting:
            self._second, self._second_gap_us = counts, gap_us
        else:
            self._first, self._first_gap_us = counts, gap_us
        self.waiting += 1

    def take(self) -> bool:
        """True when `counts` and `gap_us` hold the next sample."""
        last, counts = self.counts, self._first
        if self.waiting == 2:
            second = self._second
            median = max(min(last, second), min(counts, max(last, second)))
            if abs(counts - median) > self.tolerance_counts >> 1:
                if abs(second - last) < abs(counts - last):
                    counts = last + second >> 1
                    self.spikes += 1
                else:
                    counts = median  # the second may be the wild one, so it must not leak in
        elif not self.waiting or abs(counts - last - self._slope) > self.tolerance_counts:
            return False
        self._slope = counts - last
        self.counts, self.gap_us = counts, self._first_gap_us
        self._first, self._first_gap_us = self._second, self._second_gap_us
        self.waiting -= 1
        return True
