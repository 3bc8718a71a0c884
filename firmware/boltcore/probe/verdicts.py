"""What only several strokes together can say: which of them count, and what ails the bolt."""

from boltcore.bolt import reasons
from boltcore.fixed import PPM, median
from boltcore.probe import limits
from boltcore.probe.stroke import AGED, GOOD, NO_BREAKAWAY, STRIPPED, YIELDED, Stroke

TYPE_CHECKING = False
if TYPE_CHECKING:
    from boltcore.probe.estimate import Estimate


def judge(stroke: Stroke, earlier: "list[Stroke]", aged: bool) -> None:
    """`aged`: the joint has stood for years, so its first loosening is no measurement."""
    if stroke.verdict != GOOD:
        return
    if stroke.direction < 0:
        stuck = stroke.breakaway_mnm * 100 > stroke.first_mnm * limits.AGED_PCT
        if (aged or stuck) and not any(one.first_mnm and one.direction < 0 for one in earlier):
            stroke.verdict = AGED
    elif stroke.first_side and earlier and earlier[-1].verdict == GOOD:
        # An elastic joint gains torque as fast as it lost it.
        elastic_ppm = -earlier[-1].gradient_ppm - limits.GRAIN_PPM_PER_DEG
        tilt_ppm = stroke.first_doubt_ppm // 2 + stroke.last_doubt_ppm + earlier[-1].last_doubt_ppm
        if 0 < elastic_ppm * limits.YIELD_SLOPE_PCT > (stroke.gradient_ppm + tilt_ppm) * 100:
            stroke.verdict = YIELDED


def ran_away(loosening: Stroke, fell: bool) -> bool:
    """A stiff joint loses most of its force while the mechanic reacts, unless the pull is slow.

    Such a fall may run into the release with no corner. Then it counts that it `fell` unasked.
    """
    if not loosening.first_mnm:
        return fell and loosening.verdict == NO_BREAKAWAY
    ran = loosening.last_mnm * 100 < loosening.first_mnm * limits.RAN_PCT
    return ran and loosening.verdict != AGED  # which jumps on any joint


def proven(strokes: "list[Stroke]") -> bool:
    """Without the angle a hand can fake a knee, and now and then a slight fall. It does not fake
    more in nearly every loosening, nor a deep one that ends in a corner."""
    ways = [stroke.direction for stroke in strokes[1:]] + [1]
    loosenings = [s for s, following in zip(strokes, ways) if s.direction < 0 < following]
    left = [s.last_mnm * 100 // s.first_mnm for s in loosenings if s.first_mnm]
    deep = len(left) > 1 and median(left) < 100 - limits.SAG_PCT
    return deep and (
        len(left) * 100 >= len(loosenings) * limits.FELL_PCT or max(left) < 100 - limits.SWING_PCT
    )


def drop_unproven(strokes: "list[Stroke]") -> None:
    for stroke in strokes:
        if stroke.first_mnm and not stroke.clear:
            stroke.breakaway_mnm = stroke.first_mnm = 0
            stroke.verdict = NO_BREAKAWAY


def fault(strokes: "list[Stroke]", estimate: "Estimate", manual_mnm: int) -> int:
    """The reason, if the strokes show a bolt that the method does not fit."""
    for stroke in strokes:
        if stroke.verdict >= YIELDED:
            return reasons.STRIPPED if stroke.verdict == STRIPPED else reasons.YIELDED
    if not any(stroke.breakaway_mnm for stroke in strokes):
        forced = any(one.peak_mnm * 100 > manual_mnm * limits.SEIZED_PCT > 0 for one in strokes)
        return reasons.SEIZED if forced else reasons.NO_BREAKAWAY
    if estimate.galls:
        return reasons.GALLING
    return reasons.TOO_FEW_STROKES * (estimate.pairs < 2)


def first_excess_ppm(strokes: "list[Stroke]", scale_mnm: int) -> int:
    """How much harder the first loosening was than the later ones, for the torque that each had
    to undo."""
    tight_mnm = max([scale_mnm] + [s.last_mnm for s in strokes if s.direction > 0])
    peaks = []
    for stroke in strokes:
        if stroke.direction > 0:
            tight_mnm = max(stroke.last_mnm, scale_mnm // 2 + 1)
        elif stroke.first_mnm:
            peaks.append(stroke.peak_mnm * PPM // tight_mnm)
    return peaks[0] * PPM // max(peaks[1:]) - PPM if len(peaks) > 1 else 0
