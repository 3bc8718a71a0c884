"""What a group of bolts shows as a whole."""

import math
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from boltcore.bolt import reasons
from evenbolt.records.report.model import Bolt

MIN_CAPABILITY_BOLTS = 10
ROUGH_FRICTION_PPM = 210_000  # the top of the range for clean, oiled bolts

_REPLACE = (reasons.YIELDED, reasons.STRIPPED, reasons.GALLING)
_CLEAN = (
    reasons.RATIO_HIGH,
    reasons.FRICTION_HIGH,
    reasons.TOO_UNCERTAIN,
    reasons.REPEATS_DISAGREE,
    reasons.FRICTION_DRIFTS,
    reasons.SEIZED,
)


@dataclass(frozen=True)
class Spread:
    """Of clamp forces as deviations from their targets, so that unlike bolts can be pooled."""

    count: int
    within: int
    lowest_pct: float
    highest_pct: float
    mean_pct: float
    sd_pct: float | None
    cp: float | None
    cpk: float | None


def usual_error_pct(bolts: Sequence[Bolt]) -> float:
    """The standard error of one estimate: half of its 95% interval, as the group's RMS."""
    halves = [b.probe.uncertainty_ppm / 2e4 for b in bolts if b.probe and b.manual_preload_n]
    return math.hypot(*halves) / math.sqrt(len(halves) or 1)


def spread(
    deviations_pct: Iterable[float | None], limits_pct: tuple[int, int], error_pct: float = 0
) -> Spread | None:
    """The wrench aims by its own estimate, so Cp and Cpk would flatter without `error_pct`."""
    values = [value for value in deviations_pct if value is not None]
    if not values:
        return None
    low, high = limits_pct
    mean = statistics.fmean(values)
    sd = statistics.stdev(values) if len(values) > 1 else None
    cp = cpk = None
    sigma = math.hypot(sd or 0, error_pct)
    if sigma and len(values) >= MIN_CAPABILITY_BOLTS:
        cp, cpk = (high - low) / (6 * sigma), min(high - mean, mean - low) / (3 * sigma)
    within = sum(low <= value <= high for value in values)
    return Spread(len(values), within, min(values), max(values), mean, sd, cp, cpk)


def to_replace(bolts: Sequence[Bolt]) -> list[Bolt]:
    return [bolt for bolt in bolts if bolt.status == "damaged" or bolt.reason in _REPLACE]


def to_clean(bolts: Sequence[Bolt]) -> list[Bolt]:
    replaced = {bolt.index for bolt in to_replace(bolts)}
    return [
        bolt
        for bolt in bolts
        if bolt.index not in replaced
        and (bolt.reason in _CLEAN or (bolt.probe and bolt.probe.friction_ppm > ROUGH_FRICTION_PPM))
    ]
