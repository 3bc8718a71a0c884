"""The wrench's own part in a calibration, guided from its menu or from a PC: read, and store."""

from boltcore.calibration.curve import Calibration
from boltcore.calibration.fit import CalibrationRecord
from boltcore.calibration.steps import Refused
from boltcore.compat import const
from boltcore.formats.packing import pack, unpack
from wrench.drivers.hx711 import FULL_SCALE_COUNTS
from wrench.drivers.ticks import ticks_diff, ticks_ms
from wrench.measure import gauge as gauges
from wrench.store.files import Damaged, StoreFull
from wrench.store.store import Store

COUNTER_VERSION = const(1)

_WINDOWS = const(8)  # of 16 samples: longer than a weight takes to swing
_NOISE_COUNTS = const(400)
_PATIENCE_MS = const(10_000)


class Reading:
    """Waits for the gauge to stand still, and averages it. It needs no calibration."""

    def __init__(self, gauge: gauges.Gauge, free_counts: "int | None") -> None:
        self._gauge = gauge
        self._free_counts = free_counts
        self._window = gauge.zero.windows
        self._means: list[int] = []
        self._started_ms = ticks_ms()
        self._steady_counts: int | None = None

    def is_over(self) -> bool:
        """Call it often, until the counts are steady or have taken too long."""
        gauge, means = self._gauge, self._means
        if self._is_broken():
            means.clear()
            # The filter does not know this bridge's range, and takes a large step for a break.
            gauge.filter.counts = gauge.converter.counts
        elif gauge.zero.windows != self._window:
            self._window = gauge.zero.windows
            means.append(gauge.zero.mean_counts)
            # The first window began before the owner asked for this reading.
            if len(means) > _WINDOWS:
                means.pop(0)
                mean = sum(means) // _WINDOWS
                load = 0 if self._free_counts is None else abs(mean - self._free_counts)
                if max(means) - min(means) <= _NOISE_COUNTS + load // 400:
                    self._steady_counts = mean
                    return True
        return ticks_diff(ticks_ms(), self._started_ms) >= _PATIENCE_MS

    def counts(self) -> int:
        """Raises Refused if they never got steady."""
        if self._steady_counts is not None:
            return self._steady_counts
        if abs(self._gauge.counts) >= FULL_SCALE_COUNTS:
            raise Refused("saturated")
        raise Refused("gauge" if self._is_broken() else "unsteady")

    def _is_broken(self) -> bool:
        return 0 < self._gauge.fault < gauges.FAULT_UNCALIBRATED


def keep(store: Store, gauge: gauges.Gauge, record: CalibrationRecord) -> None:
    """Number, log and store it, and use it from now on. Raises Refused when the log is full.

    The order leaves the old calibration or the new after a power cut, never one that the log
    lacks. The counter has its own file, so that a lost calibration's number is not given again.
    """
    last = gauge.calibration.identifier if gauge.calibration else 0
    try:
        last = max(last, unpack(store.load("calibrations") or pack([0, 0]))[1])
    except Damaged:
        pass
    record.identifier = last + 1
    record.unix_s = record.unix_s or store.unix_s()
    data = pack(record)
    try:
        store.save("calibrations", pack([COUNTER_VERSION, record.identifier]))
        store.append(record)
        store.save("calibration", data)
    except StoreFull:
        raise Refused("log_full")
    gauge.set_calibration(Calibration.from_values(unpack(data)))
