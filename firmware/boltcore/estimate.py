"""From a probe's strokes to its ratio, the ratio's error, and what the strokes speak against."""

from boltcore import reasons
from boltcore.compat import const
from boltcore.fixed import PPM, isqrt, median
from boltcore.ratio import ratio_ppm
from boltcore.stroke import GOOD, STRIPPED, TOO_SHORT, YIELDED, Stroke

K = [2500, 30, 2, 3]
_PRIOR_REPEATS = const(2)  # what the strokes say of their own error counts as this many repeats
_UNIT = 10**12  # the weight of a variance of 1 ppm²
_DISAGREE_PPM = const(30_000)
_DRIFT_PPM = const(5000)  # of the ratio, per stroke


class Estimate:
    """`error_ppm` is a standard error and `trend_ppm` a change per stroke, relative to the ratio."""

    def __init__(self, strokes: "list[Stroke]", prevailing_mnm: int) -> None:
        self.ratio_ppm = self.trend_ppm = self.scatter_ppm = self.pairs = 0
        self.error_ppm = PPM
        # The thread stands still across a reversal, so the torques on both sides share a force.
        places = [
            at
            for at in range(1, len(strokes))
            if strokes[at - 1].verdict == strokes[at].verdict == GOOD
            and strokes[at - 1].direction != strokes[at].direction
            and min(strokes[at - 1].last_mnm, strokes[at].first_mnm) > prevailing_mnm
        ]
        peaks: dict[int, list[int]] = {1: [], -1: []}
        for at in places:
            after = strokes[at]
            peak = ratio_ppm(after.breakaway_mnm, strokes[at - 1].last_mnm, prevailing_mnm)
            peaks[after.direction].append(peak)
        # Static friction adds one share s of the tightening torque either way. So breakaway over
        # last torque is r + s into a loosening, and (1 + s) / r into a tightening.
        static = 0
        if peaks[1] and peaks[-1]:
            loosening = median(peaks[-1])
            static = loosening - (PPM + loosening) * PPM // (PPM + median(peaks[1]))
        ratios, weights = [], []
        for at in places:
            after = strokes[at]
            ratio = ratio_ppm(after.first_mnm, strokes[at - 1].last_mnm, prevailing_mnm)
            peak, weight = peaks[after.direction].pop(0), _UNIT // after.doubt_ppm**2 + 1
            if after.direction > 0:
                ratio, peak = PPM * PPM // ratio, (PPM + static) * PPM // peak
            else:
                peak -= static
            if static:
                trust = _UNIT // (K[0] ** 2 + (static // K[1]) ** 2 + after.rough_ppm**2 // K[2])
                ratio, weight = (
                    (ratio * weight * K[3] // 10 + peak * trust) // (weight * K[3] // 10 + trust),
                    weight * K[3] // 10 + trust,
                )
            ratios.append(ratio)
            weights.append(weight)
        if ratios:
            self._combine(places, ratios, weights, len(strokes))
        self.reason = self._objection(strokes)

    def _combine(
        self, places: "list[int]", ratios: "list[int]", weights: "list[int]", end: int
    ) -> None:
        middle = median(ratios)
        offsets = [(ratio - middle) * PPM // middle for ratio in ratios]
        self.pairs = count = len(ratios)
        self.scatter_ppm = scatter = median([abs(offset) for offset in offsets])
        total = sum_x = sum_y = sum_xx = sum_xy = sum_yy = 0
        for place, offset, weight in zip(places, offsets, weights):
            usual = 4 * _UNIT // weight + 8 * scatter**2
            if offset**2 > usual:
                weight = weight * usual // offset**2 + 1  # a stray counts less the farther it lies
            place -= end
            total += weight
            sum_x += weight * place
            sum_y += weight * offset
            sum_xx += weight * place**2
            sum_xy += weight * place * offset
            sum_yy += weight * offset**2
        spread, shared = sum_xx - sum_x**2 // total, sum_xy - sum_x * sum_y // total
        misfit = sum_yy - sum_y**2 // total
        variance = (_PRIOR_REPEATS * _UNIT + misfit) // (_PRIOR_REPEATS + count - 1)
        ahead = 0
        if count > 3:
            # Only what stands out of the scatter is a trend. It is carried on to the last pull.
            slope = shared // spread
            left = (_PRIOR_REPEATS * _UNIT + misfit - slope * shared) // (
                _PRIOR_REPEATS + count - 2
            )
            excess = slope**2 - 4 * left // spread
            if excess > 0:
                self.trend_ppm = excess // slope
                ahead = -sum_x * self.trend_ppm // total
        self.ratio_ppm = middle + middle * (sum_y // total + ahead) // PPM
        self.error_ppm = isqrt(variance // total + ahead**2 // 4)

    def _objection(self, strokes: "list[Stroke]") -> int:
        verdicts = [stroke.verdict for stroke in strokes]
        if STRIPPED in verdicts:
            return reasons.STRIPPED
        if YIELDED in verdicts:
            return reasons.YIELDED
        if not any(stroke.breakaway_mnm for stroke in strokes):
            return reasons.NO_BREAKAWAY
        if not self.pairs:
            return reasons.TOO_FEW_STROKES
        if abs(self.trend_ppm) > _DRIFT_PPM:
            return reasons.GALLING if self.trend_ppm > 0 else reasons.FRICTION_DRIFTS
        return reasons.REPEATS_DISAGREE if self.scatter_ppm > _DISAGREE_PPM else reasons.NONE


def plain_readings(strokes: "list[Stroke]") -> "tuple[list[int], list[int]]":
    """The tightening and the loosening breakaways; of mark strokes, those that left the mark."""
    turned = [stroke for stroke in strokes if stroke.breakaway_mnm]
    left_mark = [
        stroke
        for at, stroke in enumerate(turned)
        if stroke.direction == (turned[at - 1].direction if at else 1)
    ]
    marked = len(left_mark) * 3 > len(turned) and any(s.direction < 0 for s in left_mark)
    read = [stroke for stroke in (left_mark if marked else turned) if stroke.verdict <= TOO_SHORT]
    return (
        [stroke.breakaway_mnm for stroke in read if stroke.direction > 0],
        [stroke.breakaway_mnm for stroke in read if stroke.direction < 0],
    )
