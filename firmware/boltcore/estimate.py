"""From a probe's strokes to its ratio, the ratio's error, and what the strokes speak against."""

from boltcore import reasons
from boltcore.compat import const
from boltcore.fixed import PPM, isqrt, median
from boltcore.ratio import ratio_ppm
from boltcore.stroke import GOOD, TOO_SHORT, Stroke
from boltcore.verdicts import fault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from boltcore.job import Joint

_PEAK_PPM = const(2600)
_PRIOR_REPEATS = const(2)  # what the strokes say of their own error counts as this many repeats
_UNIT = 10**12  # the weight of a variance of 1 ppm²
_DISAGREE_PPM = const(30_000)
_TREMOR_PPM = const(11_000)
_SMOOTH_PPM = const(1600)
_DRIFT_PPM = const(4000)  # of the ratio, per stroke


def _reversals(strokes: "list[Stroke]", least_mnm: int) -> "list[tuple[int, Stroke, Stroke]]":
    """The place of each, and the strokes around it. The thread stands still across one."""
    found = []
    for at in range(1, len(strokes)):
        before, after = strokes[at - 1], strokes[at]
        if at > 1 and not before.breakaway_mnm and before.direction == after.direction:
            # A pull that stayed well under the sliding torque only wound the shank up.
            before = strokes[at - 1 - (before.peak_mnm * 100 < after.first_mnm * 97)]
        if (
            before.verdict == GOOD
            and after.verdict in (GOOD, TOO_SHORT)
            and before.direction != after.direction
            and min(before.last_mnm, after.first_mnm) > least_mnm * 9 // 8
        ):
            found.append((at, before, after))
    return found


def _ratios(
    pairs: "list[tuple[int, Stroke, Stroke]]", prevailing_mnm: int
) -> "list[tuple[int, int]]":
    """The ratio at each reversal and its variance, from the sliding line and the static peak.

    Static friction adds one share s of the tightening torque either way. So the breakaway over the
    last torque before it is r + s into a loosening, and (1 + s) / r into a tightening: two
    equations that give r with no line to extend.
    """
    peaks = [
        ratio_ppm(after.breakaway_mnm, before.last_mnm, prevailing_mnm)
        for _, before, after in pairs
    ]
    loosening, tightening = (
        [peak for peak, pair in zip(peaks, pairs) if pair[2].direction == way] for way in (-1, 1)
    )
    static = trust = 0
    if loosening and tightening:
        static = median(loosening)
        static -= (PPM + static) * PPM // (PPM + median(tightening))
        trust = _UNIT // (_PEAK_PPM**2 + (static // 40) ** 2) + 1
    found = []
    for peak, (_, before, after) in zip(peaks, pairs):
        line = ratio_ppm(after.first_mnm, before.last_mnm, prevailing_mnm)
        if after.direction > 0:
            line, peak = PPM * PPM // line, (PPM + static) * PPM // peak
        else:
            peak -= static
        # Line and peak share the last torque, so the line adds less than its own doubt suggests.
        weight = _UNIT // after.doubt_ppm**2 // (3 if trust else 1) + 1
        variance = _UNIT // (weight + trust) + (before.rough_ppm**2 + after.rough_ppm**2) // 2
        found.append((max(1, (line * weight + peak * trust) // (weight + trust)), variance))
    return found


class Estimate:
    """Relative to the ratio: `error_ppm` is the standard error that more strokes would lessen,
    `bias_ppm` the one that they would not, and `trend_ppm` the change per stroke."""

    def __init__(self, strokes: "list[Stroke]", joint: "Joint") -> None:
        self.ratio_ppm = self.trend_ppm = self.scatter_ppm = self.pairs = self.bias_ppm = 0
        self.error_ppm = PPM
        pairs = _reversals(strokes, joint.prevailing_mnm)
        if pairs:
            tremor_ppm = _TREMOR_PPM * min(2, sum(stroke.trembles for stroke in strokes)) // 2
            # The faster the torque changes, the more the converter's lag matters.
            change = max(abs(s.last_mnm - s.first_mnm) * 1000 // s.peak_mnm for _, _, s in pairs)
            self.bias_ppm = tremor_ppm * 9 // 20 + change * 6
            if not tremor_ppm:
                # A thread that slides unevenly will not end where it was probed.
                self.bias_ppm += 4 * max(0, median([s.rough_ppm for s in strokes]) - _SMOOTH_PPM)
            found = _ratios(pairs, joint.prevailing_mnm)
            self._combine(
                [pair[0] - len(strokes) for pair in pairs],
                [ratio for ratio, _ in found],
                [_UNIT // (variance + tremor_ppm**2) + 1 for _, variance in found],
            )
            # So few reversals cannot check each other.
            self.bias_ppm += (0, 10_000, 6000, 2500, 0)[min(len(pairs), 4)]
        self.reason = fault(strokes, joint.manual_torque_mnm) or self._objection()

    def _combine(self, places: "list[int]", ratios: "list[int]", weights: "list[int]") -> None:
        middle = median(ratios)
        offsets = [(ratio - middle) * PPM // middle for ratio in ratios]
        self.pairs = count = len(ratios)
        self.scatter_ppm = scatter = median([abs(offset) for offset in offsets])
        total = sum_x = sum_y = sum_xx = sum_xy = sum_yy = 0
        for place, offset, weight in zip(places, offsets, weights):
            usual = 4 * _UNIT // weight + 8 * scatter**2
            if offset**2 > usual:
                weight = weight * usual // offset**2 + 1  # a stray counts less the farther it lies
            total += weight
            sum_x += weight * place
            sum_y += weight * offset
            sum_xx += weight * place**2
            sum_xy += weight * place * offset
            sum_yy += weight * offset**2
        spread, shared = sum_xx - sum_x**2 // total, sum_xy - sum_x * sum_y // total
        misfit = sum_yy - sum_y**2 // total
        variance = (_PRIOR_REPEATS * _UNIT + misfit) // (_PRIOR_REPEATS + count - 1)
        ahead = unsure = 0
        if count > 3:
            # A trend is carried on to the last pull, as far as it stands out of the scatter.
            slope = shared // spread
            left = _PRIOR_REPEATS * _UNIT + misfit - slope * shared
            noise = left // (_PRIOR_REPEATS + count - 2) // spread
            unsure = -sum_x * slope**3 // (slope * slope + 3 * noise + 1) // total
            if slope * slope > 5 * noise:
                ahead = -sum_x * (slope - 5 * noise // slope) // total
            if slope * slope > 12 * noise:
                self.trend_ppm = slope
        self.ratio_ppm = middle + middle * (sum_y // total + ahead) // PPM
        self.error_ppm = isqrt(variance // total + unsure**2 * 4 // 5)

    def _objection(self) -> int:
        if not self.pairs:
            return reasons.TOO_FEW_STROKES
        if abs(self.trend_ppm) > _DRIFT_PPM:
            return reasons.GALLING if self.trend_ppm > 0 else reasons.FRICTION_DRIFTS
        return reasons.REPEATS_DISAGREE if self.scatter_ppm > _DISAGREE_PPM else reasons.NONE


def plain_readings(strokes: "list[Stroke]") -> "tuple[list[int], list[int]]":
    """The tightening and the loosening breakaways; of mark strokes, those that left the mark."""
    # A return to the mark comes just before a pull the same way, or else ends the procedure.
    read = [
        stroke
        for stroke, way in zip(strokes, [s.direction for s in strokes[1:]] + [0])
        if way != stroke.direction and stroke.breakaway_mnm and stroke.verdict <= TOO_SHORT
    ]
    if len(read) > 2 and read[-1] is strokes[-1] and strokes[0].direction == read[-1].direction > 0:
        read.pop()
    return (
        [stroke.breakaway_mnm for stroke in read if stroke.direction > 0],
        [stroke.breakaway_mnm for stroke in read if stroke.direction < 0],
    )
