"""What the wrench's sensors make of a hand's true torque and angle, at a fraction of the cost of
the simulated board."""

import random
from collections import deque

from evenbolt.sim.world import Hand

_RANGE_COUNTS = 2_000_000
_NOISE_COUNTS = 200  # four times a real idle HX711's
_SPIKES_PER_SAMPLE = 0.003
_GYRO_PERIOD_S = 1 / 104

# The calibration's 95% bounds, which the wrench knows, for errors that it does not.
MISMATCH_PPM = 2000
GAIN_ERROR_PPM = 4000
ZERO_DOUBT_PPM = 250  # of the range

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
        self._zero_error_nm = rng.gauss(0, ZERO_DOUBT_PPM / 2e6 * rated_nm)
        self._period_us = round(self.period_s * 1e6)

    def _measure_nm(self) -> float:
        """Advance the hand by one conversion, and return what a sound, zeroed converter reads."""
        hand, rng, period_s = self._hand, self._rng, self.period_s
        torque_before, angle_before = hand.torque_nm, hand.angle_deg
        hand.advance(period_s)
        self._conversions.append(torque_before + hand.torque_nm)
        torque_nm = sum(self._conversions) / 8
        torque_nm *= self._gain if torque_nm > 0 else self._loosening_gain

        # The gyro runs on its own clock, so its latest word is up to one period old.
        self._gyro_age_s = (self._gyro_age_s + period_s) % _GYRO_PERIOD_S
        angle_deg = hand.angle_deg - (hand.angle_deg - angle_before) * self._gyro_age_s / period_s
        self._gyro_error_deg += rng.gauss(self._gyro_bias_deg_per_s, 0.04) * period_s
        self.angle_deg = angle_deg * self._gyro_gain + self._gyro_error_deg
        return torque_nm + rng.gauss(0, _NOISE_COUNTS) / self._counts_per_nm

    def convert(self) -> int:
        """One conversion in raw counts, with the converter's offset, drift and spikes."""
        self._zero_counts += self._drift_counts_per_s * self.period_s
        counts = self._measure_nm() * self._counts_per_nm + self._zero_counts
        if self._rng.random() < _SPIKES_PER_SAMPLE:
            counts = self._rng.uniform(-1.2, 1.2) * _RANGE_COUNTS
        self.raw_nm = counts / self._counts_per_nm
        return round(counts)

    def step(self) -> list[Sample]:
        """One conversion as the gauge hands it on: without spikes, and with a nearly true zero.

        As on the simulated board, the gyro's filter delays the angle by one period.
        """
        angle_mdeg = round(self.angle_deg * 1000)
        torque_mnm = round((self._measure_nm() + self._zero_error_nm) * 1000)
        return [(self._period_us, torque_mnm, angle_mdeg)]
