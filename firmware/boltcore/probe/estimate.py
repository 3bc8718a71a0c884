"""From a probe's strokes to its ratio, the ratio's error, and what the strokes speak against."""

from boltcore.bolt import reasons
from boltcore.bolt.ratio import ratio_ppm
from boltcore.compat import const
from boltcore.fixed import PPM, isqrt, median
from boltcore.probe.stroke import GOOD, TOO_SHORT, Stroke
from boltcore.probe.verdicts import fault, static_ppm

TYPE_CHECKING = False
if TYPE_CHECKING:
    from boltcore.formats.job import Joint

_PEAK_PPM = const(2600)
_PRIOR_REPEATS = const(2)  # what the strokes say of their own error counts as this many repeats
_UNIT = 10**12  # the weight of a variance of 1 ppm²
_DISAGREE_PPM = const(30_000)
_TREMOR_PPM = const(11_000)
_VAGUE_PPM = const(30_000)
_SMOOTH_PPM = const(1600)
_SETBACK_PPM = const(3000)
_LIKELY_DRIFT_PPM = const(1500)
_MOST_REACH = const(5000)
_DRIFT_PPM = const(3200)  # of the ratio, per stroke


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
    pairs: "list[tuple[int, Stroke, Stroke]]", prevailing_mnm: int, shaken: bool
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
    vague = [shaken and after.vague for _, _, after in pairs]
    loosening, tightening = (
        [peaks[at] for at, pair in enumerate(pairs) if pair[2].direction == way and not vague[at]]
        for way in (-1, 1)
    )
    static = trust = 0
    if loosening and len(tightening) > sum(vague):
        static = median(loosening)
        static -= (PPM + static) * PPM // (PPM + median(tightening))
        trust = _UNIT // (_PEAK_PPM**2 + (static // 40) ** 2) + 1
    found = []
    for peak, unsure, (_, before, after) in zip(peaks, vague, pairs):
        line = ratio_ppm(after.first_mnm, before.last_mnm, prevailing_mnm)
        if after.direction > 0:
            line, peak = PPM * PPM // line, (PPM + static) * PPM // peak
        else:
            peak -= static
        # Line and peak share the last torque, so the line adds less than its own doubt suggests.
        sharp = 0 if unsure else trust
        weight = _UNIT // (after.doubt_ppm + unsure * _VAGUE_PPM) ** 2 // (3 if sharp else 1) + 1
        variance = (before.rough_ppm**2 + after.rough_ppm**2) * (1 if shaken else 3) // 2
        variance += _UNIT // (weight + sharp)
        found.append((max(1, (line * weight + peak * sharp) // (weight + sharp)), variance))
    return found


class Estimate:
    """Standard errors, relative to the ratio: more strokes lessen `error_ppm`, and may show whether
    `drift_error_ppm` is real, but leave `bias_ppm`. `trend_ppm` is a proven change per stroke."""

    def __init__(self, strokes: "list[Stroke]", joint: "Joint", has_angle: bool) -> None:
        self.ratio_ppm = self.trend_ppm = self.scatter_ppm = self.pairs = 0
        self.error_ppm, self.bias_ppm, self.drift_error_ppm = PPM, 0, 0
        self.uneven = False
        self.trembling = trembling = sum(stroke.trembles for stroke in strokes)
        pairs, count = _reversals(strokes, joint.prevailing_mnm), len(strokes)
        if pairs:
            self._shaken = trembling * 3 >= min(count, 6)
            tremor_ppm = _TREMOR_PPM * min(2, trembling) // 2
            found = _ratios(pairs, joint.prevailing_mnm, self._shaken)
            self._combine(
                [pair[0] - count for pair in pairs],
                [ratio for ratio, _ in found],
                [_UNIT // (variance + tremor_ppm**2) + 1 for _, variance in found],
            )
            # The faster the torque changes, the more a lag or a misplaced knee matters.
            change = max(abs(s.last_mnm - s.first_mnm) * 1000 // s.peak_mnm for _, _, s in pairs)
            self.bias_ppm = tremor_ppm * 3 // 10 + change * (
                6 if has_angle or not trembling else 15
            )
            # So few reversals cannot check each other.
            self.bias_ppm += (0, 10_000, 6000, 0 if has_angle else 2500, 0)[min(len(pairs), 4)]
            self._allow_for_sticking(strokes, has_angle)
        self.reason = fault(strokes, joint.manual_torque_mnm) or self._objection(count)

    def _allow_for_sticking(self, strokes: "list[Stroke]", has_angle: bool) -> None:
        setback_ppm = sum(stroke.setback_ppm for stroke in strokes) // len(strokes) - _SETBACK_PPM
        if self._shaken:
            # A bolt that keeps sticking ends each tightening with static friction in its torque.
            shift_ppm = min(static_ppm(strokes), 200_000) * max(0, min(setback_ppm, 8000))
            shift_ppm //= 100_000 if has_angle else 50_000
            self.ratio_ppm += self.ratio_ppm * shift_ppm // PPM
            self.bias_ppm += shift_ppm // 10
        else:
            # A thread that slides unevenly under a steady hand will not end where it was probed.
            rough_ppm = median([stroke.rough_ppm for stroke in strokes]) - _SMOOTH_PPM
            if rough_ppm < -_SMOOTH_PPM // 4 and self.pairs < 5:
                # With no grain to explain it, a slope in so few ratios is more likely to be real.
                self.drift_error_ppm = self.drift_error_ppm * 3 // 2
            self.uneven = rough_ppm > 0 or setback_ppm > 0
            self.bias_ppm += max(0, setback_ppm) + 2 * max(0, rough_ppm)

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
        ahead = 0
        if count > 2:
            # A trend is carried on to the last pull, as far as it stands out of the scatter.
            slope = shared // spread
            left = _PRIOR_REPEATS * _UNIT + misfit - slope * shared
            noise = left // (_PRIOR_REPEATS + count - 2) // spread
            # In millistrokes, and the shorter the less a likely drift could be told from the noise.
            reach = min(-sum_x * 1000 // total, _MOST_REACH)
            reach = reach * _LIKELY_DRIFT_PPM**2 // (_LIKELY_DRIFT_PPM**2 + noise)
            # Under a trembling hand, one misread stroke among a few looks like a trend. A rising
            # ratio may be galling, and so gets less benefit of that doubt.
            doubted = self.trembling and slope < 0
            margin = 30 if doubted else 10 if self._shaken else 3
            ahead = slope**3 // (slope**2 + margin * noise + 1) * reach // 1000
            unsure = isqrt(min(3 * slope**2, 9 * noise) + noise * 3 // 4) * reach // 1000
            self.drift_error_ppm = abs(ahead) if self._shaken else unsure
            if slope**2 > 12 * noise and count > (11 if doubted else 3):
                self.trend_ppm = slope
        self.ratio_ppm = middle + middle * (sum_y // total + ahead) // PPM
        self.error_ppm = isqrt(variance // total)

    def _objection(self, stroke_count: int) -> int:
        if not self.pairs or (self.pairs < 3 and stroke_count > 2 * self.pairs + 3):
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
