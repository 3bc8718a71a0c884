"""The geometry of the report's small charts. The templates draw them."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from evenbolt.records.report.model import Bolt, Trace

BIN_PPM = 20_000
_LEAST_BINS = 10
_RATIO_RANGE_PPM = (400_000, 1_099_999)
_MOST_DEVIATION_PCT = 100
TRACE_WIDTH, TRACE_HEIGHT = 260, 100


@dataclass
class Axis:
    low: float
    high: float
    step: float
    start: float = 16
    end: float = 344

    def at(self, value: float) -> float:
        share = (min(max(value, self.low), self.high) - self.low) / (self.high - self.low)
        return round(self.start + share * (self.end - self.start), 1)

    @property
    def ticks(self) -> list[float]:
        first, last = math.ceil(self.low / self.step), math.floor(self.high / self.step)
        return [number * self.step for number in range(first, last + 1)]


def deviation_axis(bolts: Sequence[Bolt], limits_pct: tuple[int, int]) -> Axis:
    values = [v for bolt in bolts for v in (bolt.deviation_pct, bolt.manual_deviation_pct) if v]
    low = min([*values, limits_pct[0]]) - 3
    high = min(max([*values, limits_pct[1]]), _MOST_DEVIATION_PCT) + 3
    return Axis(low, high, next(step for step in (5, 10, 20, 50) if (high - low) / step < 8))


def swarm(axis: Axis, values: Iterable[float | None]) -> list[tuple[float, float]]:
    """Each value's x, and a y from -1 to 1 that keeps equal ones apart."""
    seen: Counter[int] = Counter()
    dots = []
    for x in (axis.at(value) for value in values if value is not None):
        count = seen[int(x // 7)]
        seen[int(x // 7)] += 1
        dots.append((x, (count + 1) // 2 * (-1) ** count))
    reach = max([3, *(abs(level) for _, level in dots)])
    return [(x, level / reach) for x, level in dots]


def ratio_histogram(bolts: Sequence[Bolt]) -> tuple[Axis, dict[int, int]] | None:
    """The axis in ppm, and the number of bolts by the start of each bin."""
    low, high = _RATIO_RANGE_PPM
    ratios = [bolt.probe.ratio_ppm for bolt in bolts if bolt.probe and bolt.probe.ratio_ppm]
    if len(ratios) < 2:
        return None
    counts = Counter(min(max(ratio, low), high) // BIN_PPM for ratio in ratios)
    spare = max(0, _LEAST_BINS - (max(counts) - min(counts) + 1) + 1) // 2
    first, end = min(counts) - spare, max(counts) + 1 + spare
    step = BIN_PPM * (2 if end - first <= 16 else 5)
    axis = Axis(first * BIN_PPM, end * BIN_PPM, step)
    return axis, {number * BIN_PPM: count for number, count in sorted(counts.items())}


def trace_line(trace: Trace) -> tuple[str, int]:
    """A polyline that keeps each column's extremes, and the torque at the frame's edge."""
    top_nm = max(1, math.ceil(max(map(abs, trace.torque_nm))))
    per_s, per_nm = TRACE_WIDTH / (trace.time_s[-1] or 1), TRACE_HEIGHT / 2 / top_nm
    columns: dict[int, list[float]] = {}
    for time_s, torque_nm in zip(trace.time_s, trace.torque_nm, strict=True):
        columns.setdefault(int(time_s * per_s), []).append(torque_nm)
    points = []
    for x, torques in columns.items():
        for torque_nm in sorted({min(torques), max(torques)}, key=torques.index):
            points.append(f"{x},{TRACE_HEIGHT / 2 - torque_nm * per_nm:.1f}")
    return " ".join(points), top_nm
