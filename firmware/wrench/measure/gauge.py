"""From converter counts to torque: calibrated, zeroed and free of spikes, or else a fault."""

from boltcore.calibration.curve import Calibration, Scale
from boltcore.compat import const
from wrench.drivers.hx711 import FULL_SCALE_COUNTS, Hx711
from wrench.measure.spikes import SpikeFilter
from wrench.measure.zero import Zero
from wrench.ticks import ticks_diff, ticks_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.drivers.gyro import Gyro

FAULT_MISSING = const(1)
FAULT_SLOW_RATE = const(2)
FAULT_BRIDGE = const(3)
FAULT_SATURATED = const(4)
FAULT_UNCALIBRATED = const(5)
FAULT_NO_ZERO = const(6)

_SLOWEST_PERIOD_US = const(20_000)
_UNCALIBRATED_RANGE_COUNTS = const(2_000_000)
_DEAD_SAMPLES = const(24)
_UNPOWERED_COUNTS = const(400)  # six times the converter's noise
# A score falls by 1 a sample, and rises by these for a wild sample and for a noisy one at rest.
_WILD_COST = const(9)
_NOISY_COST = const(3)
_WILD_LIMIT = const(60)
_ZERO_WAIT_SAMPLES = const(130)
_UNLOADED_MS = const(30)


class Gauge:
    def __init__(self, converter: Hx711, rated_mnm: int, calibration: "Calibration | None") -> None:
        self.converter = converter
        self.torque_mnm = self.counts = self.gap_us = self.period_us = self.fault = 0
        self.angle_mdeg = 0
        self.loaded = False
        self.overloaded = False  # past 125% of the rated torque, during this pull
        self._rated_mnm = rated_mnm
        self._wild_score = self._dead_samples = self._loaded_ms = self._unzeroed_samples = 0
        self.set_calibration(calibration)

    def set_calibration(self, calibration: "Calibration | None") -> None:
        """Raises ValueError for an impossible calibration, and then keeps the one it had."""
        scale = self._scale = Scale(calibration) if calibration else None
        self.calibration = calibration
        self.max_mnm = min(scale.max_mnm * 21 // 20, self._rated_mnm) if scale else 0
        self._range_counts = scale.max_counts if scale else _UNCALIBRATED_RANGE_COUNTS
        zero_counts = calibration.zero_counts if calibration else 0
        self.zero = Zero(zero_counts, self._range_counts)
        has_offset = abs(zero_counts) > self._range_counts // 100
        self._unpowered_counts = _UNPOWERED_COUNTS if has_offset else 0
        self.filter = SpikeFilter(self._range_counts, zero_counts)
        self._unzeroed_samples = 0

    def poll(self, gyro: "Gyro | None") -> bool:
        """True when `torque_mnm`, `gap_us` and `angle_mdeg` hold a new sample."""
        converter, spike_filter = self.converter, self.filter
        if not spike_filter.full() and converter.poll():
            if gyro and gyro.running:
                gyro.poll(self.loaded)
            spike_filter.put(converter.counts, converter.gap_us, gyro.angle_mdeg if gyro else 0)
        elif converter.missing:
            return self._refuse(FAULT_MISSING)
        if not (spike_filter.waiting and spike_filter.take()):
            return False
        fault = self._check(spike_filter.counts)
        counts = self.counts = spike_filter.counts
        self.gap_us, self.angle_mdeg = spike_filter.gap_us, spike_filter.angle_mdeg
        zero = self.zero
        if fault:
            return self._refuse(fault)
        zero.feed(counts)
        if not self._scale:
            return self._refuse(FAULT_UNCALIBRATED)
        if not zero.found:
            self._unzeroed_samples = min(self._unzeroed_samples + 1, _ZERO_WAIT_SAMPLES)
            # Until the zero is known, the calibration's own still tells a pull from rest.
            self._weigh(self._scale.torque_mnm(counts - zero.counts) >> 2)
            self.fault = FAULT_NO_ZERO if self._unzeroed_samples == _ZERO_WAIT_SAMPLES else 0
            return False
        self.fault = 0
        self.torque_mnm = self._scale.torque_mnm(counts - zero.counts)
        self._weigh(self.torque_mnm)
        return True

    def _check(self, counts: int) -> int:
        """What is wrong with the converter or the bridge, if anything."""
        self.period_us = self.converter.period_us
        if self.period_us > _SLOWEST_PERIOD_US:
            return FAULT_SLOW_RATE
        step = abs(counts - self.counts)
        if abs(counts) >= FULL_SCALE_COUNTS:
            # A pull passes the rated torque on its way to the rail; an open wire jumps there.
            pulled = self.fault == FAULT_SATURATED or (
                abs(self.torque_mnm) > self._rated_mnm and step < self._range_counts >> 3
            )
            self.overloaded = self.overloaded or pulled
            self._wild_score = 0 if pulled else _WILD_LIMIT
            return FAULT_SATURATED if pulled else FAULT_BRIDGE
        # A live bridge never repeats itself. One without excitation loses its offset too, and no
        # hand can hold the torque that cancels that offset so exactly.
        dead = not step or abs(counts) < self._unpowered_counts
        self._dead_samples = min(self._dead_samples + 1, _DEAD_SAMPLES) if dead else 0
        score = self._wild_score - 1
        if self.filter.replaced:
            score += _WILD_COST
        elif self.filter.rough and abs(counts - self.zero.counts) < self._range_counts >> 5:
            score += _NOISY_COST
        if self._dead_samples == _DEAD_SAMPLES:
            score = _WILD_LIMIT
        self._wild_score = max(0, min(score, _WILD_LIMIT))
        broken = score >= _WILD_LIMIT or (score > 0 and self.fault == FAULT_BRIDGE)
        return FAULT_BRIDGE if broken else 0

    def _weigh(self, torque_mnm: int) -> None:
        size_mnm = abs(torque_mnm)
        if size_mnm > self._rated_mnm // (150 if self.loaded else 100):
            self.loaded = True
            self._loaded_ms = ticks_ms()
            if size_mnm > self._rated_mnm * 5 >> 2:
                self.overloaded = True
        elif self.loaded and ticks_diff(ticks_ms(), self._loaded_ms) > _UNLOADED_MS:
            self.loaded = self.overloaded = False

    def _refuse(self, fault: int) -> bool:
        self.fault = fault
        self.loaded = fault == FAULT_SATURATED
        self.torque_mnm = 0
        return False
