"""The thread stands still across a reversal, so the strokes around it share a clamp force."""

from boltcore.bolt.readings import ratio_ppm
from boltcore.fixed import PPM, combined_ppm
from boltcore.probe import limits
from boltcore.probe.stroke import GOOD, Stroke


def paired(strokes: "list[Stroke]") -> "list[tuple[Stroke, Stroke]]":
    """The stroke before and the stroke after each reversal at which both slid."""
    found = []
    before: Stroke | None = None
    unseen: list[Stroke] = []  # the pulls since, in which no slide was seen
    for after in strokes:
        if not after.first_mnm:
            unseen.append(after)
            continue
        if unseen and _slid_without_knee(before, unseen[-1], after):
            found.append((unseen[-1], after))
        elif before and before.direction != after.direction:
            sliding = {before.direction: before.last_mnm, after.direction: after.first_mnm}
            if all(pull.peak_mnm < sliding[pull.direction] for pull in unseen):
                found.append((before, after))
        before, unseen = after, []
    return [pair for pair in found if pair[1].verdict == GOOD and not _opened(pair[0])]


def _opened(stroke: Stroke) -> bool:
    """A loosening that went so far has no straight line left at its end."""
    return bool(stroke.last_side) and stroke.last_mnm * 100 < stroke.first_mnm * limits.OPEN_PCT


def _slid_without_knee(before: "Stroke | None", pull: Stroke, after: Stroke) -> bool:
    """A tightening did if it ended flatter than a wind-up, or else left the bolt tighter."""
    if pull.direction <= after.direction:
        return False
    if after.first_side:
        steepest_mnm = after.wind_up_mnm * limits.TURNED_SLOPE_PCT // 100
        return pull.last_side is not None and 0 < pull.last_side[2] < steepest_mnm
    if before is None or before.direction > 0:
        return False
    return after.first_mnm * 100 > before.last_mnm * (100 + limits.GUESS_PCT)


class Reversal:
    """Its ratio, and how much of that was put back. `doubt_ppm` is a standard deviation.

    `per_pace_ppm` is the change of friction for each step of pace.
    """

    def __init__(self, before: Stroke, after: Stroke, per_pace_ppm: int, lock_mnm: int) -> None:
        self.direction = after.direction
        self.apart_mdeg = 0  # how far the bolt slid between its two readings
        self.faster = 0  # the pace by which the loosening outran the tightening
        torques_mnm = before.last_mnm, after.first_mnm
        crept_ppm, short_ppm = limits.CREEP_NO_ANGLE_PPM, 0
        if after.first_side:
            loosening = before if after.direction > 0 else after
            torques_mnm = self._meet(before, after, loosening.wind_up_mnm)
            first_mnm, last_mnm = loosening.first_mnm, loosening.last_mnm
            crept_ppm = (
                2 * max(0, first_mnm - last_mnm) * limits.CREEP_PPM // (first_mnm + last_mnm)
            )
            short_ppm = limits.SHORT_PPM_DEG * 1000 // self.apart_mdeg
        loosen_mnm, tighten_mnm = torques_mnm if after.direction > 0 else reversed(torques_mnm)
        ratio = ratio_ppm(loosen_mnm, tighten_mnm, lock_mnm)
        self.added_ppm = after.corner_ppm + crept_ppm
        self.ratio_ppm = max(
            0, ratio + ratio * (self.added_ppm - per_pace_ppm * self.faster) // PPM
        )
        self.doubt_ppm = combined_ppm(
            after.first_doubt_ppm,
            before.last_doubt_ppm,
            crept_ppm * limits.CORNER_DOUBT_PCT // 100,
            short_ppm,
            limits.LEAST_DOUBT_PPM,
        )

    def _meet(self, before: Stroke, after: Stroke, wind_up_mnm: int) -> "tuple[int, int]":
        """Read both lines in the middle of the thread that both slid over.

        The grain that tilts one line tilts the other alike, so it cancels there.
        """
        assert before.last_side and after.first_side
        _, back_mdeg, back_mnm, end_pace, back_pace = before.last_side
        near_mdeg, far_mdeg, on_mnm, start_pace, far_pace = after.first_side
        on_mdeg = (near_mdeg + min(far_mdeg, back_mdeg)) // 2 + 1
        # The wrench turns further than the thread while the shank winds up, and less as it unwinds.
        on, back = (
            max(1, wind_up_mnm * 100 - mnm * limits.TWIST_PCT) for mnm in (on_mnm, back_mnm)
        )
        ago_mdeg = min(on_mdeg * on // back, back_mdeg)
        self.apart_mdeg = on_mdeg + ago_mdeg
        tighten = end_pace + (back_pace - end_pace) * ago_mdeg // back_mdeg - limits.SLOW_PACE
        loosen = start_pace + (far_pace - start_pace) * on_mdeg // far_mdeg - limits.SLOW_PACE
        if after.direction > 0:
            loosen, tighten = tighten, loosen
        faster = loosen * limits.LOOSEN_FRICTION_PCT - tighten * limits.TIGHTEN_FRICTION_PCT
        self.faster = faster // 100
        before_mnm = before.last_mnm - back_mnm * ago_mdeg // 1000
        return before_mnm, after.first_mnm + on_mnm * on_mdeg // 1000
