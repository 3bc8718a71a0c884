"""Removes wild samples without delaying the ordinary ones."""

from boltcore.compat import const

_HELD = const(3)
MOST_REPLACED = const(6)
_LONGEST_PERIOD_US = const(20_000)


def _beyond(counts: int, one: int, two: int, three: int) -> int:
    """How far `counts` lies outside the span of the other three; 0 or less when inside."""
    return max(counts - max(one, two, three), min(one, two, three) - counts)


class SpikeFilter:
    """A sample that leaves the trend waits for the next two, which confirm or replace it.

    The converter averages four conversions, so a true move lasts that long. A spike lasts one
    sample, and a miscounted read spoils two.
    """

    def __init__(self, range_counts: int, expected_counts: int = 0) -> None:
        self.counts = expected_counts
        self.gap_us = self.angle_mdeg = 0
        self.replaced = 0  # samples in a row, up to the latest
        self.rough = False  # the latest sample bent the trend by more than noise does
        self.waiting = 0
        self._tolerance_counts = range_counts // 400
        self._impossible_counts = range_counts * 5 // 4  # no hand does this in three samples
        self._slope_counts = 0
        self._held = [0] * 3 * _HELD  # counts, gap_us and angle_mdeg by turns

    def full(self) -> bool:
        return self.waiting == _HELD

    def put(self, counts: int, gap_us: int, angle_mdeg: int) -> None:
        at, held = 3 * self.waiting, self._held
        held[at], held[at + 1], held[at + 2] = counts, gap_us, angle_mdeg
        self.waiting += 1

    def take(self) -> bool:
        """True when `counts` holds the next sample. Call it only while `waiting`."""
        held, last, tolerance = self._held, self.counts, self._tolerance_counts
        counts = held[0]
        trend = last + self._slope_counts
        bend = abs(counts - trend)
        if bend > tolerance and _beyond(counts, last, trend, last) > tolerance:
            if self.waiting < _HELD:
                return False
            counts = self._judge(trend)
        self.replaced = min(self.replaced + 1, MOST_REPLACED) if counts != held[0] else 0
        self.rough = bend > tolerance >> 1
        self._slope_counts = counts - last
        self.counts, self.gap_us, self.angle_mdeg = counts, held[1], held[2]
        self.waiting -= 1
        for at in range(3 * self.waiting):
            held[at] = held[at + 3]
        return True

    def _judge(self, trend: int) -> int:
        last, tolerance = self.counts, self._tolerance_counts
        first, second, third = self._held[0], self._held[3], self._held[6]
        move = min(abs(third - last), 3 * abs(second - last))
        if move > self._impossible_counts and abs(third) > abs(last):
            return last
        if self.replaced == MOST_REPLACED:
            return first
        if _beyond(second, last, trend, third) <= tolerance < _beyond(first, last, trend, second):
            lone = abs(second - trend - self._slope_counts) < abs(first - trend) >> 2
            return last + second >> 1 if lone else last
        # A large true move goes on growing for two more samples, unless samples were missed.
        sign = 1 if first > trend else -1
        growth = min(sign * (second - first), sign * (third - second)) - sign * self._slope_counts
        sudden = abs(first - trend) > 8 * tolerance + 2 * (max(0, growth) + abs(self._slope_counts))
        sudden = sudden and self._held[1] < _LONGEST_PERIOD_US
        return last if sudden or _beyond(first, last, trend, third) > tolerance else first
