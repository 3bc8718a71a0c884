"""What only several strokes together can say: which of them count, and what ails the bolt."""

from boltcore import reasons
from boltcore.stroke import AGED, GOOD, NO_BREAKAWAY, STRIPPED, YIELDED, Stroke

TYPE_CHECKING = False
if TYPE_CHECKING:
    from boltcore.estimate import Estimate


def _flattens(tightening: Stroke, loosening: Stroke, share: int) -> bool:
    """An elastic joint gains torque as fast as it lost it."""
    return (
        tightening.gradient_ppm != 0
        and tightening.gradient_ppm * share < -loosening.gradient_ppm > 0
    )


def judge(stroke: Stroke, earlier: "list[Stroke]", has_angle: bool) -> None:
    if stroke.breakaway_mnm * 3 > stroke.first_mnm * 4 > 0 and not any(
        other.breakaway_mnm for other in earlier
    ):
        stroke.verdict = AGED
    if stroke.direction < 0 or not earlier or earlier[-1].direction > 0:
        return
    # Without angle, one such stroke may be the hand's doing. Two are the bolt's.
    twice = len(earlier) > 2 and earlier[-2].direction > 0 > earlier[-3].direction
    if (
        stroke.sags
        and twice
        and earlier[-2].sags
        and stroke.peak_mnm * 21 < earlier[-2].peak_mnm * 20
    ):
        stroke.verdict = STRIPPED
    elif stroke.verdict == GOOD == earlier[-1].verdict and (
        _flattens(stroke, earlier[-1], 3)
        if has_angle
        else twice and _flattens(stroke, earlier[-1], 4) and _flattens(earlier[-2], earlier[-3], 4)
    ):
        stroke.verdict = YIELDED


def drop_unproven(strokes: "list[Stroke]", estimate: "Estimate") -> None:
    """A hand can fake a slight knee, but neither a sharp one nor a ratio that repeats."""
    turned = sum(stroke.breakaway_mnm > 0 for stroke in strokes)
    clear = sum(stroke.clear for stroke in strokes)
    if turned * 3 >= len(strokes) * 2 and (
        clear > 1 or (estimate.pairs > 3 and estimate.scatter_ppm < 25_000)
    ):
        return
    for at, stroke in enumerate(strokes):
        if stroke.breakaway_mnm and not any(
            other.clear for other in strokes[max(0, at - 1) : at + 2]
        ):
            stroke.breakaway_mnm = stroke.first_mnm = stroke.last_mnm = 0
            stroke.verdict = NO_BREAKAWAY


def fault(strokes: "list[Stroke]", manual_mnm: int) -> int:
    """The reason, if the strokes show a bolt that the method does not fit."""
    verdicts = [stroke.verdict for stroke in strokes]
    if STRIPPED in verdicts:
        return reasons.STRIPPED
    if YIELDED in verdicts:
        return reasons.YIELDED
    turned = [stroke for stroke in strokes if stroke.breakaway_mnm]
    if not turned:
        forced = any(stroke.peak_mnm * 10 > manual_mnm * 13 > 0 for stroke in strokes)
        return reasons.SEIZED if forced else reasons.NO_BREAKAWAY
    # Age only raises the first peak. Adhesive goes on breaking up for some degrees.
    later = [-s.gradient_ppm for s in turned[1:] if s.direction < 0 and s.gradient_ppm]
    first = turned[0]
    if later and first.direction < 0 and first.breakaway_mnm * 4 > first.last_mnm * 5:
        if -first.gradient_ppm > 2 * max(later):
            return reasons.THREAD_LOCKED
    return reasons.NONE
