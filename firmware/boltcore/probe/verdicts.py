"""What only several strokes together can say: which of them count, and what ails the bolt."""

from boltcore.bolt import reasons
from boltcore.compat import const
from boltcore.fixed import PPM, median
from boltcore.probe.stroke import AGED, GOOD, NO_BREAKAWAY, STRIPPED, YIELDED, Stroke

TYPE_CHECKING = False
if TYPE_CHECKING:
    from boltcore.probe.estimate import Estimate


_ADHESIVE_PPM = const(600_000)  # age alone adds up to half
_PEAKED_PPM = const(55_000)
_GALLING_PPM = const(1500)  # of the torque, per degree


def _flattens(tightening: Stroke, loosening: Stroke, share: int) -> bool:
    """An elastic joint gains torque as fast as it lost it."""
    return (
        tightening.gradient_ppm != 0
        and tightening.gradient_ppm * share < -loosening.gradient_ppm > 0
    )


def static_ppm(strokes: "list[Stroke]") -> int:
    """How far the loosenings' static peaks stand above their sliding torque."""
    return median(
        [
            s.breakaway_mnm * PPM // s.first_mnm - PPM
            for s in strokes
            if s.direction < 0 and s.verdict == GOOD
        ]
        or [0]
    )


def _unprove(stroke: Stroke) -> None:
    stroke.breakaway_mnm = stroke.first_mnm = stroke.last_mnm = 0
    stroke.verdict = NO_BREAKAWAY


def judge(stroke: Stroke, earlier: "list[Stroke]", has_angle: bool) -> None:
    if earlier and not stroke.first_mnm:
        # A bolt comes loose at once only on its first pull; after that, it is the bit camming out.
        stroke.breakaway_mnm, stroke.clear = 0, False
    if stroke.breakaway_mnm * 3 > stroke.first_mnm * 4 > 0 and not any(
        other.breakaway_mnm for other in earlier
    ):
        stroke.verdict = AGED
    if stroke.fades and any(other.last_mnm for other in earlier):
        stroke.verdict = STRIPPED
    if stroke.direction < 0 or not earlier or earlier[-1].direction > 0:
        return
    faked = stroke.vague and stroke.trembles and stroke.verdict != STRIPPED
    if faked and static_ppm(earlier) > _PEAKED_PPM:
        _unprove(stroke)  # a bolt that shows a static peak one way shows it both ways
    # Without angle, one such stroke may be the hand's doing. Two are the bolt's.
    twice = len(earlier) > 2 and earlier[-2].direction > 0 > earlier[-3].direction
    if stroke.sags and twice and earlier[-2].sags and stroke.peak_mnm < earlier[-2].peak_mnm:
        stroke.verdict = STRIPPED
    elif stroke.verdict == GOOD == earlier[-1].verdict and (
        _flattens(stroke, earlier[-1], 3)
        if has_angle
        else twice and _flattens(stroke, earlier[-1], 6) and _flattens(earlier[-2], earlier[-3], 6)
    ):
        stroke.verdict = YIELDED


def drop_unproven(strokes: "list[Stroke]", estimate: "Estimate", has_angle: bool) -> bool:
    """A hand can fake a slight knee, but neither a sharp one nor a ratio that repeats.

    Returns whether any stroke may have changed.
    """
    turned = sum(stroke.breakaway_mnm > 0 for stroke in strokes)
    clear = sum(stroke.clear for stroke in strokes)
    # A trembling hand fakes more: now and then even one sharp knee, or a few like ratios.
    suspect = not has_angle and len(strokes) > 3 and estimate.trembling > 0
    repeats = estimate.pairs > (5 if suspect else 3) and estimate.scatter_ppm < 25_000
    if clear > 2 or (turned * 3 >= len(strokes) * 2 and (clear > 1 or repeats)):
        return False
    for at, stroke in enumerate(strokes):
        vouched = any(other.clear for other in strokes[max(0, at - 1) : at + 2])
        if stroke.breakaway_mnm and (not vouched or (suspect and clear == 1)):
            _unprove(stroke)
    return True


def fault(strokes: "list[Stroke]", manual_mnm: int) -> int:
    """The reason, if the strokes show a bolt that the method does not fit."""
    verdicts = [stroke.verdict for stroke in strokes]
    if STRIPPED in verdicts:
        return reasons.STRIPPED
    if YIELDED in verdicts:
        return reasons.YIELDED
    if not any(stroke.breakaway_mnm for stroke in strokes):
        forced = any(stroke.peak_mnm * 10 > manual_mnm * 13 > 0 for stroke in strokes)
        return reasons.SEIZED if forced else reasons.NO_BREAKAWAY
    if first_excess_ppm(strokes) > _ADHESIVE_PPM:
        return reasons.THREAD_LOCKED
    return reasons.GALLING if _roughens(strokes) else reasons.NONE


def first_excess_ppm(strokes: "list[Stroke]") -> int:
    """How much harder the first loosening was than any later one."""
    loosenings = [stroke for stroke in strokes if stroke.direction < 0]
    if len(loosenings) < 2:
        return 0
    first, later = loosenings[0], max(loosenings[1:], key=lambda stroke: stroke.peak_mnm)
    excess = first.peak_mnm * PPM // later.peak_mnm
    if first.first_mnm and later.first_mnm:
        # The later ones may have begun from less force: see whether the peak itself stands out.
        excess = min(
            excess,
            first.peak_mnm * later.first_mnm * PPM // (first.first_mnm * later.peak_mnm) + 50_000,
        )
    return excess - PPM


def _roughens(strokes: "list[Stroke]") -> bool:
    """Rising friction steepens every tightening and flattens every loosening."""
    gradients = []
    for way in (1, -1):
        slides = [
            after
            for before, after in zip(strokes, strokes[1:])
            if -before.direction == after.direction == way
            and before.last_mnm
            and after.verdict == GOOD
            and after.turn_mdeg > 3000
        ]
        if len(slides) < 2:
            return False
        # Against the torque at the tight end, where the two directions share a clamp force.
        change = sum(
            (s.last_mnm - s.first_mnm) * PPM // max(s.first_mnm, s.last_mnm) for s in slides
        )
        gradients.append(change * 1000 // sum(s.turn_mdeg for s in slides))
    return sum(gradients) > _GALLING_PPM + gradients[0] // 8
