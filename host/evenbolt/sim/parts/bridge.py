"""The strain-gauge bridge, and the analogue side of the HX711 behind it."""

import math
from collections import deque
from dataclasses import dataclass
from random import Random

from boltcore.calibration.curve import Calibration

RAIL_COUNTS = 0x7FFFFF
COUNTS_PER_MV_V = 128 * 2**24 / 1000
NOISE_COUNTS = 64  # RMS at 80 samples a second
FILTER_CONVERSIONS = 4
SLOW_RATE_DIVIDER = 8
_CALIBRATION_POINTS = (0.2, 0.6, 1.0)
_WARM_UP_S = 300
_DRIFT_CYCLE_S = 1800


@dataclass
class Bridge:
    """One wrench's beam and gauges. Any field may be changed while it runs."""

    rated_nm: float
    mv_per_v: float = 1.0  # at the rated torque, clockwise
    anticlockwise_gain: float = 1.0
    bow: float = 0.0  # the gain at the rated torque less that at zero, as a fraction
    sign: int = 1
    zero_counts: float = 0.0
    warm_up_counts: float = 0.0
    wander_counts: float = 0.0
    drift_nm: float = 0.0  # how far the zero has moved since the calibration

    @classmethod
    def drawn(cls, rng: Random, rated_nm: float) -> "Bridge":
        return cls(
            rated_nm,
            mv_per_v=rng.uniform(0.8, 1.3),
            anticlockwise_gain=1 + rng.uniform(-0.02, 0.02),
            bow=rng.uniform(-0.008, 0.008),
            sign=rng.choice((1, -1)),
            zero_counts=rng.uniform(-400_000, 400_000),
            warm_up_counts=rng.uniform(-2_000, 2_000),
            wander_counts=rng.uniform(-1_000, 1_000),
        )

    def signal_counts(self, torque_nm: float) -> float:
        share = torque_nm / self.rated_nm
        gain = (1 + self.bow * abs(share)) * (1 if share >= 0 else self.anticlockwise_gain)
        return share * gain * self.sign * self.mv_per_v * COUNTS_PER_MV_V

    def offset_counts(self, time_s: float) -> float:
        warm = 1 - math.exp(-time_s / _WARM_UP_S)
        wander = math.sin(math.tau * time_s / _DRIFT_CYCLE_S)
        zero_counts = self.zero_counts + self.signal_counts(self.drift_nm)
        return zero_counts + self.warm_up_counts * warm + self.wander_counts * wander

    def calibration(self, rng: Random) -> Calibration:
        """What a careful owner gets with weights and a lever, on another day."""
        lever_error = rng.gauss(0, 0.002)
        result = Calibration()
        result.identifier = 1
        result.zero_counts = round(self.zero_counts + rng.gauss(0, 2_000))
        for direction in (1, -1):
            hanging_error = rng.gauss(0, 0.0007)
            for share in _CALIBRATION_POINTS:
                stated_nm = share * self.rated_nm
                true_nm = stated_nm * (1 + lever_error + hanging_error + rng.gauss(0, 0.0004))
                result.counts.append(round(self.signal_counts(direction * true_nm)))
                result.torques_mnm.append(round(stated_nm * 1000))
        result.mismatch_ppm = 2_000
        result.error_ppm = 5_000
        result.repeatability_ppm = result.hysteresis_ppm = 1_000
        return result


class Converter:
    """Turns the torque of each period into the counts that the HX711 puts out."""

    def __init__(self, bridge: Bridge, rng: Random, faults: set[str]) -> None:
        self.bridge = bridge
        self.next_spike_counts = 0  # added to the next conversion only
        self._rng = rng
        self._faults = faults
        self._inputs: deque[float] = deque(maxlen=FILTER_CONVERSIONS)
        self._gathered: list[float] = []
        self._open_input_counts = 0.0
        self._since_spike = 0

    def convert(self, torque_nm: float, time_s: float) -> int | None:
        """Take one fast period's mean torque. At the slow rate only every eighth gives counts."""
        signal = self.bridge.signal_counts(torque_nm)
        # The filter halves this noise, and makes neighbouring samples share it.
        noise = self._rng.gauss(0, 2 * NOISE_COUNTS)
        counts = signal + self.bridge.offset_counts(time_s) + noise
        if self._faults:
            counts = self._spoil(counts, signal, noise)
            if "slow-rate" in self._faults:
                self._gathered.append(counts)
                if len(self._gathered) < SLOW_RATE_DIVIDER:
                    return None
                counts = sum(self._gathered) / SLOW_RATE_DIVIDER
                self._gathered.clear()
        self._inputs.append(counts)
        output = round(sum(self._inputs) / len(self._inputs)) + self.next_spike_counts
        self.next_spike_counts = 0
        if "spikes" in self._faults:
            output += self._spike()
        return max(-RAIL_COUNTS - 1, min(output, RAIL_COUNTS))

    def _spoil(self, counts: float, signal: float, noise: float) -> float:
        if "bridge-wire-broken" in self._faults:
            # Leakage charges the open input's capacitor within a few conversions.
            self._open_input_counts += 3_000_000
            return counts - signal + min(self._open_input_counts, 2 * RAIL_COUNTS)
        self._open_input_counts = 0
        if "bridge-unpowered" in self._faults:
            return noise
        if "bridge-reversed" in self._faults:
            counts = -counts
        if "bridge-noisy" in self._faults:
            counts += 99 * noise
        if "saturation" in self._faults:
            counts += 1.5 * RAIL_COUNTS
        return counts

    def _spike(self) -> int:
        """Lone, of either sign, and of any size from 15 times the noise up to the rail."""
        self._since_spike += 1
        if self._since_spike < 10 or self._rng.random() > 1 / 90:
            return 0
        self._since_spike = 0
        return self._rng.choice((1, -1)) * round(2 ** self._rng.uniform(10, 24))
