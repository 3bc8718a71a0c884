"""From converter counts to torque: calibrated, zeroed and free of spikes, or else a fault."""

from boltcore.calibration.curve import Calibration, Scale
from boltcore.compat import const
from wrench.drivers.hx711 import FULL_SCALE_COUNTS, Hx711
from wrench.drivers.ticks import ticks_diff, ticks_ms
from wrench.measure.spikes import MOST_REPLACED, SpikeFilter
from wrench.measure.zero import Zero

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.measure.angle import Angle

FAULT_MISSING = const(1)
FAULT_SLOW_RATE = const(2)  # or too fast a rate
FAULT_BRIDGE = const(3)
FAULT_SATURATED = const(4)
FAULT_UNCALIBRATED = const(5)
FAULT_NO_ZERO = const(6)
FAULT_ZERO_SHIFTED = const(7)

_SLOWEST_PERIOD_US = const(20_000)
_FASTEST_PERIOD_US = const(9000)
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
    """Under a fault, `torque_mnm` and `loaded` go on as well as the counts allow."""

    def __init__(self, converter: Hx711, rated_mnm: int, calibration: "Calibration | None") -> None:
        self.converter = converter
        self.torque_mnm = self.counts = self.gap_us = self.period_us = self.fault = 0
        self.angle_mdeg = 0
        self.loaded = False  # by a hand: the wrench's own weight on a bolt does not count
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
        self.zero = Zero(zero_counts if calibration else None, self._range_counts)
        has_offset = abs(zero_counts) > self._range_counts // 100
        self._unpowered_counts = _UNPOWERED_COUNTS if has_offset else 0
        self.filter = SpikeFilter(self._range_counts, zero_counts)
        self._unzeroed_samples = 0

    @property
    def zero_doubt_mnm(self) -> int:
        """How wrong the zero may be."""
        return abs(self._torque_mnm(self.zero.doubt_counts()))

    def lifted(self) -> bool:
        """The mechanic says that the wrench hangs free. False if it is not still enough."""
        return self.zero.lifted()

    def poll(self, angle: "Angle | None") -> bool:
        """True when `torque_mnm`, `gap_us` and `angle_mdeg` hold a new sample that is sound."""
        converter, spike_filter = self.converter, self.filter
        if not spike_filter.full() and converter.poll():
            if angle:
                angle.poll(self.loaded)
            spike_filter.put(converter.counts, converter.gap_us, angle.angle_mdeg if angle else 0)
        elif converter.missing:
            return self._go_blind(FAULT_MISSING)
        elif 0 < converter.period_us < _FASTEST_PERIOD_US:
            self.fault = FAULT_SLOW_RATE
        if not (spike_filter.waiting and spike_filter.take()):
            return False
        fault = self._check(spike_filter.counts)
        counts = self.counts = spike_filter.counts
        self.gap_us, self.angle_mdeg = spike_filter.gap_us, spike_filter.angle_mdeg
        zero = self.zero
        dead = self._dead_samples > MOST_REPLACED  # the filter also repeats a sample
        if fault == FAULT_BRIDGE and (dead or abs(counts) >= FULL_SCALE_COUNTS):
            return self._go_blind(fault)
        zero.feed(counts, self.angle_mdeg)
        if fault:
            zero.lose()
        self.fault = fault or self._check_zero()
        # Until the zero is found, the calibration's own stands in for it.
        self.torque_mnm = self._torque_mnm(counts - zero.counts) if self._scale or zero.found else 0
        self._weigh(abs(self.torque_mnm), fault == FAULT_BRIDGE or not zero.found)
        return zero.found and not self.fault

    def _torque_mnm(self, counts: int) -> int:
        if self._scale:
            return self._scale.torque_mnm(counts)
        # A bridge of the usual sensitivity, whose direction nobody knows.
        return counts // (_UNCALIBRATED_RANGE_COUNTS // 1000) * (self._rated_mnm // 1000)

    def _check_zero(self) -> int:
        if not self._scale:
            return FAULT_UNCALIBRATED
        if self.zero.found:
            return FAULT_ZERO_SHIFTED if self.zero.shifted else 0
        self._unzeroed_samples = min(self._unzeroed_samples + 1, _ZERO_WAIT_SAMPLES)
        return FAULT_NO_ZERO if self._unzeroed_samples == _ZERO_WAIT_SAMPLES else 0

    def _check(self, counts: int) -> int:
        """What is wrong with the converter or the bridge, if anything."""
        self.period_us = self.converter.period_us
        if self.period_us > _SLOWEST_PERIOD_US or 0 < self.period_us < _FASTEST_PERIOD_US:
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
        elif self.filter.rough and (
            self.fault == FAULT_BRIDGE or abs(counts - self.zero.counts) < self._range_counts >> 5
        ):
            score += _NOISY_COST
        if self._dead_samples == _DEAD_SAMPLES:
            score = _WILD_LIMIT
        self._wild_score = max(0, min(score, _WILD_LIMIT))
        broken = score >= _WILD_LIMIT or (score > 0 and self.fault == FAULT_BRIDGE)
        return FAULT_BRIDGE if broken else 0

    def _weigh(self, size_mnm: int, coarsely: bool) -> None:
        """Noise, or a zero that is not yet found, must not pass for a pull."""
        least_mnm = self._rated_mnm // (25 if coarsely else 150 if self.loaded else 100)
        if size_mnm > least_mnm and not self.zero.resting:
            self.loaded = True
            self._loaded_ms = ticks_ms()
            if size_mnm > self._rated_mnm * 5 >> 2:
                self.overloaded = True
        elif self.loaded and ticks_diff(ticks_ms(), self._loaded_ms) > _UNLOADED_MS:
            self.loaded = self.overloaded = False

    def _go_blind(self, fault: int) -> bool:
        self.fault, self.loaded, self.torque_mnm = fault, False, 0
        self.zero.lose()
        return False
