"""The best target that is still safe for a bolt whose probe gave it none, and the advice."""

from boltcore.bolt import reasons
from boltcore.bolt.preload import friction_band_ppm, middle_per_kn_unm, preload_n, running_mnm
from boltcore.bolt.ratio import MAX_FRICTION_PPM, Helix, torque_per_kn_unm
from boltcore.bolt.strength import highest_force_n
from boltcore.bolt.target import ratio_holds, torque_reason
from boltcore.compat import const
from boltcore.fixed import PPM, median
from boltcore.formats.job import Joint
from boltcore.formats.packing import pack, unpack
from boltcore.formats.records import Probed

_TORQUE_ALONE_PPM = const(400_000)  # how far sound bolts lie from their group at one torque
_DOUBTFUL_PPM = const(250_000)  # the least interval of a ratio from strokes that were refused
_UNKNOWN_PPM = const(999_000)
_USED_PPM = const(50_000)  # a used bolt's friction may lie so far above the band, though clean

# The strokes say little, but nothing speaks against the bolt.
_UNCLEAR = (
    reasons.TOO_UNCERTAIN,
    reasons.LOAD_TOO_LOW,
    reasons.NO_BREAKAWAY,
    reasons.TOO_FEW_STROKES,
    reasons.REPEATS_DISAGREE,
    reasons.FRICTION_DRIFTS,
)
_FROM_FRICTION = (
    reasons.TOO_UNCERTAIN,
    reasons.ABOVE_MANUAL,
    reasons.NEAR_YIELD,
    reasons.REPEATS_DISAGREE,
    reasons.FRICTION_DRIFTS,
)
# The method does not fit, but the manual's torque does.
_UNFIT = (reasons.INTO_YIELD, reasons.THREAD_LOCKED, reasons.PREVAILING_UNKNOWN)


def best_estimate(
    probed: Probed, joint: Joint, group_ratios_ppm: "list[int]", force_n: int, max_mnm: int
) -> Probed:
    """A copy of a refused probe, with its reason, and with a target unless none is safe.

    `group_ratios_ppm` are the group's sound ratios, and `force_n` is its force or 0. The copy's
    force is the one to expect at its target, which is less than the group's where a limit holds it
    back. With nothing to go by, the target is the manual's torque and the force is 0.
    """
    best = Probed.from_values(unpack(pack(probed)))
    best.target_mnm = best.target_preload_n = best.torque_per_kn_unm = 0
    manual_mnm, lock_mnm, reason = joint.manual_torque_mnm, joint.prevailing_mnm, probed.reason
    if not (ratio_holds(reason) or reason in _UNCLEAR or reason in _UNFIT):
        return best
    per_kn_unm, best.uncertainty_ppm = _weigh(probed, joint, group_ratios_ppm)
    target_mnm = running_mnm(force_n, per_kn_unm, lock_mnm) if force_n * per_kn_unm else manual_mnm
    if per_kn_unm:
        helix = Helix(joint)
        friction_ppm = helix.friction_ppm(probed.ratio_ppm)
        if not ratio_holds(reason):  # the roughest witness, since friction twists the shank
            others_ppm = helix.friction_ppm(max([0] + group_ratios_ppm))
            friction_ppm = max(friction_ppm, others_ppm) or friction_band_ppm(joint)[2]
        at_top_mnm, at_middle_mnm = (
            running_mnm(
                highest_force_n(joint, friction_ppm or MAX_FRICTION_PPM, per_kn_unm, doubt_ppm),
                per_kn_unm,
                lock_mnm,
            )
            for doubt_ppm in (best.uncertainty_ppm, 0)
        )
        if best.uncertainty_ppm >= _DOUBTFUL_PPM:
            # So wide an interval is no worse than the manual's torque has on any wrench.
            at_top_mnm = max(at_top_mnm, min(manual_mnm, at_middle_mnm))
        target_mnm = min(target_mnm, at_top_mnm)
    most_mnm = manual_mnm * (PPM + joint.max_deviation_ppm) // PPM
    target_mnm = min(target_mnm, most_mnm or target_mnm, max_mnm or target_mnm)
    if torque_reason(Joint(), target_mnm, max_mnm) != reasons.BELOW_RANGE:
        best.target_mnm, best.torque_per_kn_unm = target_mnm, per_kn_unm
        best.target_preload_n = preload_n(target_mnm, per_kn_unm, lock_mnm)
    return best


def needs_cleaning(probed: Probed, joint: Joint) -> bool:
    """Whether the bolt is rougher than a clean one, and that may be why it was refused."""
    clean_ppm = friction_band_ppm(joint)[2] + _USED_PPM
    return probed.friction_ppm > clean_ppm and probed.reason in _FROM_FRICTION


def _weigh(probed: Probed, joint: Joint, group_ratios_ppm: "list[int]") -> "tuple[int, int]":
    """The torque per kN and its 95% interval, from the bolt's own strokes and its neighbours'."""
    if probed.reason in _UNFIT:
        return 0, _UNKNOWN_PPM
    own_unm, own_ppm = torque_per_kn_unm(joint, probed.ratio_ppm), probed.uncertainty_ppm
    if own_unm and ratio_holds(probed.reason):
        return own_unm, own_ppm
    if probed.reason != reasons.TOO_UNCERTAIN:
        own_ppm = max(own_ppm, _DOUBTFUL_PPM)
    middle_unm = middle_per_kn_unm(joint, group_ratios_ppm)
    if not middle_unm:
        return own_unm, own_ppm if own_unm else _UNKNOWN_PPM
    group_unm = median(middle_unm)
    if not own_unm:
        return group_unm, _TORQUE_ALONE_PPM
    # Each counts by the other's variance.
    for_own, for_group = _TORQUE_ALONE_PPM**2, own_ppm**2
    both_unm = (own_unm * for_own + group_unm * for_group) // (for_own + for_group)
    # A refused bolt may well be unlike its neighbours, so the interval still covers its own.
    return both_unm, min(own_ppm + abs(both_unm - own_unm) * PPM // own_unm, _UNKNOWN_PPM)
