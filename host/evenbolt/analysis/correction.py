"""The error that a load washer finds in all bolts of one kind, and the correction for it."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev
from typing import Any, NamedTuple

from boltcore.formats.jobcheck import RANGES_OF_FIELDS

MIN_BOLTS = 3
_STUDENT_95 = (12.706, 4.303, 3.182, 2.776, 2.571)  # for 1 to 5 degrees of freedom


class Measured(NamedTuple):
    measured_n: float
    estimate_n: float  # with the correction that its job had
    correction_ppm: int


def _student_95(freedom: int) -> float:
    if freedom <= len(_STUDENT_95):
        return _STUDENT_95[freedom - 1]
    return 1.96 + 2.372 / freedom + 2.823 / freedom**2 + 2.556 / freedom**3  # Fisher's series


def _percent(log_factor: float) -> float:
    return round(100 * math.expm1(log_factor), 2)


def find_correction(bolts: Sequence[Measured], washer_pct: float) -> dict[str, Any]:
    """The correction replaces any that the jobs had, so theirs is taken out of each estimate.

    Errors are factors, so they are averaged as logarithms. More bolts narrow the interval, but
    never below the washer's own accuracy.
    """
    had = [math.log1p(bolt.correction_ppm / 1e6) for bolt in bolts]
    errors = [math.log(bolt.estimate_n / bolt.measured_n) for bolt in bolts]
    needed = [old - error for old, error in zip(had, errors, strict=True)]
    best, count = fmean(needed), len(bolts)
    spread = _student_95(count - 1) * stdev(needed) / math.sqrt(count) if count > 1 else math.inf
    margin = math.hypot(spread, washer_pct / 100)
    least, most = next(limits for field, *limits in RANGES_OF_FIELDS if field == "correction_ppm")
    reason = None
    if count < MIN_BOLTS:
        reason = f"it takes {MIN_BOLTS} bolts at least"
    elif all(abs(best - old) <= margin for old in had):
        reason = "the shared error may be chance; keep the job as it is"
    elif not least <= math.expm1(best) * 1e6 <= most:
        reason = "the error is too large; check the washer, the calibration and the thread"
    return {
        "bolts": count,
        "shared_error_pct": _percent(fmean(errors)),
        "confidence_pct": round(100 * margin, 2) if count > 1 else None,
        "previous_correction_pct": sorted({_percent(old) for old in had}),
        "correction_pct": None if reason else round(_percent(best), 1),
        "reason": reason,
    }
