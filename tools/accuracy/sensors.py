"""What the wrench's sensors make of a hand's true torque and angle, at a fraction of the cost of
the simulated board. Spikes and zero are dealt with by the firmware's own filters."""

import random
from collections import deque

from evenbolt.sim.world import Hand
from wrench.measure.spikes import SpikeFilter
from wrench.measure.zero import Zero

_RANGE_COUNTS = 2_000_000
_NOISE_COUNTS = 200  # four times a real idle HX711's
_SPIKES_PER_SAMPLE = 0.003
_GYRO_PERIOD_S = 1 / 104

# The calibration's 95% bounds, which the wrench knows, for errors that it does not.
MISMATCH_PPM = 2000
GAIN_ERROR_PPM = 4000

Sample = tuple[int, int, int]  # µs since the last, mN·m, mdeg


class Sensors:
    def __init__(self, hand: Hand, rated_nm: float, rng: random.Random) -> None:
        self.period_s = 1 / rng.uniform(70, 94)
        self.raw_nm = 0.0  # before the firmware's filters
        self.angle_deg = 0.0
        self._hand, self._rng = hand, rng
        self._counts_per_nm = _RANGE_COUNTS / rated_nm
        self._gain = 1 + rng.gauss(0, GAIN_ERROR_PPM / 2e6)
        self._loosening_gain = self._gain * (1 + rng.gauss(0, MISMATCH_PPM / 2e6))
        self._zero_counts = rng.uniform(-0.005, 0.005) * _RANGE_COUNTS
        self._drift_counts_per_s = rng.uniform(-2e-5, 2e-5) * _RANGE_COUNTS
        self._conversions = deque([0.0] * 4, maxlen=4)
        self._gyro_gain = rng.uniform(0.99, 1.01)
        self._gyro_bias_deg_per_s = rng.gauss(0, 0.03)  # what re-zeroing at rest leaves
        self._gyro_error_deg = self._gyro_age_s = 0.0
        self._spikes = SpikeFilter(_RANGE_COUNTS)
        self._zero = Zero(0, _RANGE_COUNTS)

    def convert(self) -> int:
        """Advance the hand by one conversion, and return its counts."""
        hand, rng, period_s = self._hand, self._rng, self.period_s
        torque_before, angle_before = hand.torque_nm, hand.angle_deg
        hand.advance(period_s)
        self._conversions.append((torque_before + hand.torque_nm) / 2)
        torque_nm = sum(self._conversions) / 4
        self._zero_counts += self._drift_counts_per_s * period_s
        counts = torque_nm * (self._gain if torque_nm > 0 else self._loosening_gain)
        counts = counts * self._counts_per_nm + rng.gauss(self._zero_counts, _NOISE_COUNTS)
        if rng.random() < _SPIKES_PER_SAMPLE:
            counts = rng.uniform(-1.2, 1.2) * _RANGE_COUNTS
        self.raw_nm = counts / self._counts_per_nm

        # The gyro runs on its own clock, so its latest word is up to one period old.
        self._gyro_age_s = (self._gyro_age_s + period_s) % _GYRO_PERIOD_S
        angle_deg = hand.angle_deg - (hand.angle_deg - angle_before) * self._gyro_age_s / period_s
        self._gyro_error_deg += rng.gauss(self._gyro_bias_deg_per_s, 0.04) * period_s
        self.angle_deg = angle_deg * self._gyro_gain + self._gyro_error_deg
        return round(counts)

    def step(self) -> list[Sample]:
        """One conversion through the firmware's filters, which may hold a sample back a while."""
        samples, spikes, zero = [], self._spikes, self._zero
        counts = self.convert()
        spikes.put(counts, round(self.period_s * 1e6), round(self.angle_deg * 1000))
        while spikes.waiting and spikes.take():
            zero.feed(spikes.counts)
            if zero.found:
                torque_mnm = round((spikes.counts - zero.counts) * 1000 / self._counts_per_nm)
                samples.append((spikes.gap_us, torque_mnm, spikes.angle_mdeg))
        return samples
