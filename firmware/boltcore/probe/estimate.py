"""From a probe's strokes to its ratio, and to the two parts of that ratio's error."""

from boltcore.bolt.readings import ratio_ppm
from boltcore.compat import const
from boltcore.fixed import PPM, combined_ppm, isqrt, median
from boltcore.probe import limits
from boltcore.probe.stroke import GOOD, Stroke

_UNIT = 10**14  # the weight of a variance of 1 ppm²
_PRIOR_REPEATS = const(5)  # what the fits say of their own error counts as this many repeats
_STRAY_VARIANCES = const(4)  # a reversal further out counts less, the further it lies


def reversals(strokes: "list[Stroke]") -> "list[tuple[Stroke, Stroke]]":
    """The strokes around each. The thread stands still across one, so they share a clamp force."""
    found = []
    before: Stroke | None = None
    unseen: list[Stroke] = []  # the pulls since, in which no slide was seen
    for after in strokes:
        if not after.first_mnm:
            unseen.append(after)
            continue
        if before and after.verdict == GOOD:
            # A tightening with no knee to see has slid if it left the bolt tighter.
            gained = after.first_mnm * 100 > before.last_mnm * (100 + limits.GUESS_PCT)
            if before.direction != after.direction:
                sliding = {before.direction: before.last_mnm, after.direction: after.first_mnm}
                if all(pull.peak_mnm < sliding[pull.direction] for pull in unseen):
                    found.append((before, after))
            elif unseen and unseen[-1].direction > after.direction and gained and not after.pace:
                found.append((unseen[-1], after))
        before, unseen = after, []
    return found


def _between(one: "list[int]", other: "list[int]") -> int:
    """A line that the grain tilts errs one way at its start and the other at its end. So both kinds
    of reversal count alike, unless one needed far more put back, as on a stiff joint."""
    one_off, other_off = (limits.TILT_PPM**2 + means[2] ** 2 for means in (one, other))
    return (one[1] * other_off + other[1] * one_off) // (one_off + other_off)


class Estimate:
    """`own_ppm` and `shared_ppm` are standard errors, relative to the ratio. More strokes lessen
    the first. The second comes from the bolts' make, the oil, the gasket, the wrench and the hand.
    """

    def __init__(self, strokes: "list[Stroke]", prevailing_mnm: int) -> None:
        self.ratio_ppm = self.spread_ppm = self.shared_ppm = 0
        self.own_ppm = PPM
        paces = [stroke.pace for stroke in strokes if stroke.pace]
        # The change of friction for each step of pace, in ppm.
        self._per_pace = sum(p[3] for p in paces) // (sum(p[2] for p in paces) + limits.PACE_PRIOR)
        found = [self._read(*pair, prevailing_mnm) for pair in reversals(strokes)]
        self.found = found = [reversal for reversal in found if reversal[0]]
        self.pairs = len(found)
        if not found:
            return
        # A loosening's peak is never misplaced, as a tightening's knee may be.
        loosened = [one[0] for one in found if one[3] < 0] or [one[0] for one in found]
        middle = median(loosened)
        for _ in range(3):
            # For each kind of reversal: the sums of the weights, the ratios and the corrections.
            sums, misfit = [[0, 0, 0], [0, 0, 0]], 0
            for ratio, doubt, added, way in found:
                off = ((ratio - middle) * PPM // middle) ** 2
                weight = _UNIT // max(doubt**2, off // _STRAY_VARIANCES) + 1
                misfit += weight * off
                for at, value in enumerate((1, ratio, added)):
                    sums[way > 0][at] += weight * value
            total = sums[0][0] + sums[1][0]
            if paces and sums[0][0] and sums[1][0]:
                middle = _between(*([value // each[0] for value in each] for each in sums))
            else:
                middle = (sums[0][1] + sums[1][1]) // total
        self.ratio_ppm = middle
        self.spread_ppm = median([abs(one[0] - middle) for one in found]) * PPM // middle
        variance = (_PRIOR_REPEATS * _UNIT + misfit) // (_PRIOR_REPEATS + len(found) - 1)
        # A ratio that rises from stroke to stroke may be galling, which will go on.
        rise_ppm = max(0, loosened[-1] - loosened[0]) * PPM // middle
        self.own_ppm = combined_ppm(isqrt(variance // total), rise_ppm * limits.RISE_PCT // 100)
        swings = [
            PPM - s.last_mnm * PPM // s.first_mnm for s in strokes if s.first_mnm > 0 > s.direction
        ]
        self.shared_ppm = combined_ppm(
            (sums[0][2] + sums[1][2]) // total * limits.CORRECTION_DOUBT_PCT // 100,
            limits.UNSEEN_PPM if paces else limits.UNSEEN_NO_ANGLE_PPM,
            0 if paces else median(swings or [0]) * limits.STIFF_PCT // 100,
        )

    def _read(
        self, before: Stroke, after: Stroke, prevailing_mnm: int
    ) -> "tuple[int, int, int, int]":
        """One reversal's ratio, its standard deviation, what was put back, and its direction."""
        way, added_ppm, crept_ppm = after.direction, after.corner_ppm, limits.CREEP_NO_ANGLE_PPM
        tighten, loosen, paced_ppm = after.first_mnm, before.last_mnm, 0
        if way < 0:
            tighten, loosen = loosen, tighten
        if before.pace and after.pace:
            lost_mnm = max(0, before.first_mnm - before.last_mnm)
            crept_ppm = lost_mnm * limits.CREEP_PPM // before.last_mnm
            # Friction is more than all of a loosening's torque, and less than a tightening's.
            first, last = after.pace[0] - limits.SLOW_PACE, before.pace[1] - limits.SLOW_PACE
            faster = first * 11 - last * 7 if way < 0 else last * 11 - first * 7
            paced_ppm = self._per_pace * faster // 8
        added_ppm += crept_ppm
        ratio = ratio_ppm(loosen, tighten, prevailing_mnm)
        doubt = combined_ppm(
            after.first_doubt_ppm, before.last_doubt_ppm, crept_ppm, limits.LEAST_DOUBT_PPM
        )
        # A few strokes teach the speed's effect only roughly, which tells where it outweighs the
        # other corrections. Nor are corrections that cancel any surer for it.
        doubt = combined_ppm(doubt, max(0, paced_ppm - added_ppm))
        ratio += ratio * (added_ppm - paced_ppm) // PPM
        return max(0, ratio), doubt, added_ppm + abs(paced_ppm), way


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
