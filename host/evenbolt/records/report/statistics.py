"""What a group of bolts shows as a whole."""

import math
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from boltcore.bolt import reasons
from boltcore.bolt.preload import friction_band_ppm
from evenbolt.records.report.model import Bolt

MIN_CAPABILITY_BOLTS = 10
_USED_PPM = 50_000  # a used bolt's friction may lie so far above its band, though clean

_STICKING = (reasons.RATIO_HIGH, reasons.FRICTION_HIGH, reasons.SEIZED)
_GRAVEST_FIRST = (
    "replace",
    "high",
    "low",
    "not_done",
    "skipped",
    "kept",
    "manual_torque",
    "estimated",
    "clean",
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
    return [bolt for bolt in bolts if bolt.told_to_replace]


def _is_rough(bolt: Bolt) -> bool:
    friction_ppm = bolt.probe.friction_ppm if bolt.probe else 0
    return friction_ppm > friction_band_ppm(bolt.joint)[2] + _USED_PPM or bolt.reason in _STICKING


def to_clean(bolts: Sequence[Bolt]) -> list[Bolt]:
    return [bolt for bolt in bolts if _is_rough(bolt) and not bolt.told_to_replace]


def needing_attention(bolts: Sequence[Bolt]) -> dict[str, list[Bolt]]:
    """Each bolt that needs some, under its gravest cause, and the gravest causes first."""
    causes = {bolt.index: "clean" for bolt in to_clean(bolts)}
    causes |= {bolt.index: bolt.status for bolt in bolts if bolt.status in _GRAVEST_FIRST}
    causes |= {bolt.index: "replace" for bolt in to_replace(bolts)}
    groups = {cause: [b for b in bolts if causes.get(b.index) == cause] for cause in _GRAVEST_FIRST}
    return {cause: members for cause, members in groups.items() if members}
