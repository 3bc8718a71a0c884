"""Which approach a torque step gets, and what its first pull leaves in doubt."""

from boltcore.bolt.target import ratio_holds
from boltcore.compat import const
from boltcore.formats import records
from boltcore.formats.job import TOLERANCE_CRITICAL
from boltcore.guide.aim import Aim
from boltcore.guide.approach import Approach
from boltcore.guide.bolt import FINGER_TIGHT_MNM
from boltcore.guide.fit import Fit
from boltcore.guide.sequence import NO_BOLT

# An exact pull that ends higher than this over its target is made again.
_CRITICAL_EXCESS_PERMILLE = const(15)
_EXCESS_PERMILLE = const(35)
_PLAIN_TOO_FAR_PCT = const(105)
_SNUG_TOO_FAR_PCT = const(115)


def plan_pull(aim: Aim, has_angle: bool) -> Approach:
    sequence, bolt, target_mnm = aim.sequence, aim.bolt, aim.target_mnm
    if sequence.job.aged and not bolt.probed and bolt.outcome != records.OUTCOME_REDO:
        bolt.standing_mnm = 0
    fit = Fit(bolt, ratio_holds(bolt.reason))
    approach = Approach(target_mnm, aim.limit_mnm, has_angle, fit)
    approach.static_pct = bolt.static_pct or approach.static_pct
    approach.prevailing_mnm = aim.joint.prevailing_mnm
    if bolt.ratio_ppm and ratio_holds(bolt.reason):
        approach.ratio_ppm = bolt.ratio_ppm
    if not sequence.sweeps():
        snug = aim.phase == records.PHASE_STAGE
        approach.start_plain(_SNUG_TOO_FAR_PCT if snug else _PLAIN_TOO_FAR_PCT)
        approach.must_turn = bolt.standing_mnm == FINGER_TIGHT_MNM
    elif aim.phase == records.PHASE_STAGE:
        full_mnm = max(target_mnm, aim.probed.target_mnm or aim.joint.manual_torque_mnm)
        approach.start_stage(full_mnm, 0 < bolt.standing_mnm * 4 < target_mnm * 3)
    else:
        critical = sequence.job.tolerance == TOLERANCE_CRITICAL
        excess_permille = _CRITICAL_EXCESS_PERMILLE if critical else _EXCESS_PERMILLE
        approach.start_exact(fit.standing_mnm, excess_permille)
        # Without an angle, only a loosening tells which bolt the socket is on.
        matters = bolt.probed or sequence.place == len(sequence.bolts) - 1  # which gets no check
        if not has_angle and matters and aim.bolt_before() != NO_BOLT and fit.standing_mnm:
            approach.back_off(fit.standing_mnm)
    if bolt.outcome == records.OUTCOME_REDO and fit.standing_mnm:
        approach.back_off(fit.standing_mnm)
    return approach


def second_looks(aim: Aim, approach: Approach, result: records.Pull) -> "list[records.Pull]":
    """The records for a step, however it ended, whose first pull may fit the bolt before as well.

    Torque cannot tell two such bolts apart. So whichever a mix-up would have harmed is checked.
    """
    sequence, index, slide_mnm = aim.sequence, aim.bolt_before(), approach.first_slide_mnm
    if aim.phase not in records.AT_TARGET:
        return [result]
    doubts: list[records.Pull] = []
    unsure, needed_it = False, Fit(aim.bolt, False).is_far_from(aim.target_mnm)
    if index != NO_BOLT and sequence.checks <= 1:
        bolt, peak_mnm = sequence.bolt(index), approach.loosened_mnm
        other = Fit(bolt, ratio_holds(bolt.reason))
        if slide_mnm > 0 and other.tightens_like_just_left(slide_mnm):
            unsure = needed_it or other.is_far_from(aim.target_mnm)
            if result.outcome in (records.OUTCOME_YIELDED, records.OUTCOME_STRIPPED):
                doubts = aim.doubt(index, result.torque_mnm)
        elif bolt.done and bolt.probed and other.loosens_like_just_left(peak_mnm, -slide_mnm):
            doubts = [] if approach.slid_back else aim.doubt_before(peak_mnm)
            unsure = needed_it and bool(doubts)
    if unsure and sequence.sweeps() and aim.bolt.probed:
        result.steps_done, result.more = aim.step, True
    return missed_pull(aim, approach.found_mnm) + doubts + [result]


def missed_pull(aim: Aim, found_mnm: int, misfits: bool = False) -> "list[records.Pull]":
    """A second look that finds a bolt slack shows that the one before it got its pull.

    Neighbours slacken a bolt too, so only one that `misfits` counts as proof of that torque.
    """
    sequence, bolt = aim.sequence, aim.bolt
    was_unsure = bolt.outcome in records.TIGHTENED and bolt.steps_done == aim.step
    slack = misfits or (found_mnm and Fit(bolt, False).is_far_from(found_mnm))
    if sequence.checks == 1 and was_unsure and slack:
        index = sequence.job.bolt_at((sequence.place - 1) % len(sequence.bolts))
        return aim.doubt(index, bolt.standing_mnm * misfits)
    return []
