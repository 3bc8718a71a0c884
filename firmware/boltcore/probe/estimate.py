"""From a probe's strokes to its ratio, and to the two parts of that ratio's error."""

from boltcore.compat import const
from boltcore.fixed import PPM, combined_ppm, isqrt, median
from boltcore.probe import limits
from boltcore.probe.reversal import Reversal, paired
from boltcore.probe.stroke import GOOD, Stroke

_UNIT = 10**14  # the weight of a variance of 1 ppm²
_PRIOR_REPEATS = const(5)  # what the fits say of their own error counts as this many repeats
_STRAY_VARIANCES = const(4)  # a reversal further out counts less, the further it lies


def _weights(found: "list[Reversal]", ratio_ppm: int) -> "tuple[list[int], int]":
    """Each reversal's weight, and the misfit of all of them to this ratio."""
    weights, misfit = [], 0
    for one in found:
        off = ((one.ratio_ppm - ratio_ppm) * PPM // ratio_ppm) ** 2
        weights.append(_UNIT // max(one.doubt_ppm**2, off // _STRAY_VARIANCES) + 1)
        misfit += weights[-1] * off
    return weights, misfit


def _mean(values: "list[int]", weights: "list[int]") -> int:
    return sum(value * weight for value, weight in zip(values, weights)) // sum(weights)


class Estimate:
    """`own_ppm` and `shared_ppm` are standard errors, relative to the ratio. More strokes lessen
    the first. The second comes from the bolts' make, the oil, the gasket, the wrench and the hand.
    """

    def __init__(self, strokes: "list[Stroke]", prevailing_mnm: int) -> None:
        self.ratio_ppm = self.spread_ppm = self.shared_ppm = 0
        self.own_ppm, self.galls = PPM, False
        squares = sum(stroke.pace_sums[0] for stroke in strokes) + limits.PACE_PRIOR
        per_pace_ppm = sum(stroke.pace_sums[1] for stroke in strokes) // squares
        found = [Reversal(*pair, per_pace_ppm, prevailing_mnm) for pair in paired(strokes)]
        found = [one for one in found if one.ratio_ppm]
        self.pairs = len(found)
        if not found:
            return
        ratios = [one.ratio_ppm for one in found]
        loosened = [one.ratio_ppm for one in found if one.direction < 0]
        tightened = [one.ratio_ppm for one in found if one.direction > 0]
        ratio = median(loosened or ratios)  # a peak is never misplaced, as a knee may be
        for _ in range(3):
            weights, misfit = _weights(found, ratio)
            ratio = _mean(ratios, weights)
        self.ratio_ppm = ratio
        self.spread_ppm = median([abs(one - ratio) for one in ratios]) * PPM // ratio
        rise_ppm = max(0, loosened[-1] - loosened[0]) * PPM // ratio if loosened else 0
        loosenings = [stroke for stroke in strokes if stroke.first_mnm > 0 > stroke.direction]
        unseen_ppm = combined_ppm(limits.UNSEEN_PPM, median([s.lag_ppm for s in loosenings]))
        if not found[0].apart_mdeg:
            swing_ppm = median([PPM - s.last_mnm * PPM // s.first_mnm for s in loosenings])
            stiff_ppm = swing_ppm * limits.STIFF_PCT // 100
            unseen_ppm = combined_ppm(limits.UNSEEN_NO_ANGLE_PPM, stiff_ppm)
        elif loosened and tightened:
            # Friction that changes as the bolt slides moves the two kinds of reversal apart.
            gap_ppm = (median(loosened) - median(tightened)) * PPM // ratio
            per_deg_ppm = gap_ppm * 500 // median([one.apart_mdeg for one in found])
            elastic_ppm = median([-stroke.gradient_ppm for stroke in loosenings])
            per_deg_ppm -= elastic_ppm * limits.GRADIENT_DOUBT_PCT // 100
            self.galls = per_deg_ppm > limits.GALLING_PPM_PER_DEG
            rise_ppm = max(rise_ppm, abs(gap_ppm))
        variance = (_PRIOR_REPEATS * _UNIT + misfit) // (_PRIOR_REPEATS + len(found) - 1)
        pace_doubt_ppm = isqrt(limits.PACE_DOUBT_PPM**2 * limits.PACE_PRIOR // squares)
        self.own_ppm = combined_ppm(
            isqrt(variance // sum(weights)),
            rise_ppm * limits.RISE_PCT // 100,
            _mean([one.faster for one in found], weights) * pace_doubt_ppm,
        )
        added_ppm = _mean([one.added_ppm for one in found], weights)
        self.shared_ppm = combined_ppm(added_ppm * limits.CORRECTION_DOUBT_PCT // 100, unseen_ppm)


def plain_readings(strokes: "list[Stroke]") -> "tuple[list[int], list[int]]":
    """The tightening and the loosening breakaways; of mark strokes, those that left the mark."""
    # A return to the mark comes just before a pull the same way, or else ends the procedure.
    read = [
        stroke
        for stroke, way in zip(strokes, [s.direction for s in strokes[1:]] + [0])
        if way != stroke.direction and stroke.verdict == GOOD
    ]
    if len(read) > 2 and read[-1] is strokes[-1] and strokes[0].direction == read[-1].direction > 0:
        read.pop()
    return (
        [stroke.breakaway_mnm for stroke in read if stroke.direction > 0],
        [stroke.breakaway_mnm for stroke in read if stroke.direction < 0],
    )
