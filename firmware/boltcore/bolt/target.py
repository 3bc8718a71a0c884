"""A bolt's own target torque, or the reason why it gets none. Torques are at the bolt.

`max_mnm` is the top of the calibrated range, or 0 where no wrench is involved.
"""

from boltcore.bolt import reasons
from boltcore.bolt.preload import LIMIT_PPM, strength_n, target_preload_n
from boltcore.bolt.ratio import MAX_FRICTION_PPM, Helix, torque_per_kn_unm
from boltcore.compat import const
from boltcore.fixed import PPM, divide, isqrt
from boltcore.formats.job import MODEL_LINEAR, Joint

TYPE_CHECKING = False
if TYPE_CHECKING:
    from boltcore.formats.records import Probed

_MIN_RATIO_PPM = const(500_000)
_MIN_PROBE_STRESS_KPA = const(45_000)  # on a test rig, the models were up to 17% off below this
_RANGE_SPAN = const(20)  # the range ends at this fraction of its top
_YIELD_USE_PPM = const(900_000)
_ROUGH_THREAD_PCT = const(130)  # torsion with twice the head's friction in the thread
_USUAL_FRICTION_PPM = const(140_000)


def range_mnm(joint: Joint, rated_mnm: int) -> int:
    """The wrench's rated torque as it arrives at the bolt."""
    return rated_mnm * joint.extension_ppm // PPM


def yield_use_ppm(joint: Joint, force_n: int, thread_torque_mnm: int) -> int:
    """Von Mises stress at the surface of the minor diameter, over the yield strength."""
    shear_n = divide(4 * PPM * thread_torque_mnm, Helix(joint).thread.d1_nm)
    return divide(isqrt((force_n**2 + 3 * shear_n**2) * PPM * PPM), strength_n(joint))


def nears_yield(joint: Joint, force_n: int, thread_torque_mnm: int, uncertainty_ppm: int) -> bool:
    """Over 90% of yield at the top of the interval, or over all of it with a rough thread.

    The ratio cannot see how friction divides between thread and head. On a dry bolt, where torsion
    dominates, a margin of 10% does not cover that: hence the second test.
    """
    top_ppm = PPM + uncertainty_ppm
    rough_mnm = thread_torque_mnm * _ROUGH_THREAD_PCT // 100
    return (
        yield_use_ppm(joint, force_n, thread_torque_mnm) * top_ppm > _YIELD_USE_PPM * PPM
        or yield_use_ppm(joint, force_n * top_ppm // PPM, rough_mnm) > PPM
    )


def unfit_reason(joint: Joint) -> int:
    """Why the method does not fit this kind of bolt, whatever a probe finds."""
    if joint.into_yield:
        return reasons.INTO_YIELD
    if joint.thread_locked:
        return reasons.THREAD_LOCKED
    return reasons.PREVAILING_UNKNOWN if joint.prevailing_nut and not joint.prevailing_mnm else 0


def torque_reason(joint: Joint, torque_mnm: int, max_mnm: int) -> int:
    """Why this torque is too far from the manual's, or outside the calibrated range."""
    excess_mnm = torque_mnm - joint.manual_torque_mnm
    if abs(excess_mnm) * PPM > joint.max_deviation_ppm * joint.manual_torque_mnm > 0:
        return reasons.ABOVE_MANUAL if excess_mnm > 0 else reasons.BELOW_MANUAL
    if torque_mnm > max_mnm > 0:
        return reasons.ABOVE_RANGE
    return reasons.BELOW_RANGE if torque_mnm * _RANGE_SPAN < max_mnm else 0


def set_target(probed: "Probed", joint: Joint, max_mnm: int, preload_n: int = 0) -> None:
    """Fill in what follows from `ratio_ppm` and `uncertainty_ppm`; may be called again.

    `preload_n` replaces the rule's clamp force. The even rule needs it: until it is given, a sound
    probe has neither a target nor a reason. A reason that the probe already has is kept.
    """
    helix = Helix(joint)
    probed.friction_ppm = friction_ppm = helix.friction_ppm(probed.ratio_ppm)
    probed.torque_per_kn_unm = (
        torque_per_kn_unm(joint, probed.ratio_ppm)
        if joint.model == MODEL_LINEAR
        else friction_ppm and helix.torque_unm(friction_ppm)
    )
    probed.target_preload_n = force_n = preload_n or target_preload_n(joint)
    probed.target_mnm = 0
    probed.reason = unfit_reason(joint) or probed.reason or _probe_reason(probed, joint, helix)
    if probed.reason or not force_n:
        return
    target_mnm = divide(force_n * probed.torque_per_kn_unm, PPM) + joint.prevailing_mnm
    if force_n > strength_n(joint, LIMIT_PPM):
        probed.reason = reasons.PRELOAD_HIGH
    elif nears_yield(joint, force_n, _twist_mnm(probed, joint, target_mnm), probed.uncertainty_ppm):
        probed.reason = reasons.NEAR_YIELD
    else:
        probed.reason = torque_reason(joint, target_mnm, max_mnm)
    if not probed.reason:
        probed.target_mnm = target_mnm


def _twist_mnm(probed: "Probed", joint: Joint, torque_mnm: int) -> int:
    """The part of a torque that goes through the shank. A lock nut's share all does."""
    helix = Helix(joint)
    friction_ppm = probed.friction_ppm or MAX_FRICTION_PPM
    running_mnm = torque_mnm - joint.prevailing_mnm
    twist_mnm = running_mnm * helix.thread_unm(friction_ppm) // helix.torque_unm(friction_ppm)
    return twist_mnm + joint.prevailing_mnm


def _probe_reason(probed: "Probed", joint: Joint, helix: Helix) -> int:
    if probed.ratio_ppm >= PPM:
        return reasons.RATIO_HIGH
    if probed.ratio_ppm < _MIN_RATIO_PPM:
        return reasons.RATIO_LOW
    if not probed.torque_per_kn_unm:
        return reasons.FRICTION_HIGH
    if probed.breakaways_mnm:
        load_mnm = max(abs(torque) for torque in probed.breakaways_mnm) - joint.prevailing_mnm
        if load_mnm * PPM < helix.thread.force_n(_MIN_PROBE_STRESS_KPA) * probed.torque_per_kn_unm:
            return reasons.LOAD_TOO_LOW
    return reasons.TOO_UNCERTAIN if probed.uncertainty_ppm > joint.max_uncertainty_ppm else 0


def breaking_mnm(joint: Joint) -> int:
    """The torque at which tension alone yields a bolt of usual friction. No manual asks for it."""
    per_kn_unm = Helix(joint).torque_unm(_USUAL_FRICTION_PPM)
    return strength_n(joint) * per_kn_unm // PPM


def safe_limit_mnm(joint: Joint, probed: "Probed | None", max_mnm: int) -> int:
    """The torque that no cue may pass: where this bolt starts to yield, within the range.

    Without a target, friction is unknown, and `breaking_mnm` stands in. Without a thread, only the
    range limits.
    """
    if not joint.thread:
        return max_mnm
    if probed and probed.target_mnm:
        twist_mnm = _twist_mnm(probed, joint, probed.target_mnm)
        use_ppm = yield_use_ppm(joint, probed.target_preload_n, twist_mnm)
        running_mnm = probed.target_mnm - joint.prevailing_mnm
        limit_mnm = probed.target_mnm + running_mnm * (PPM - use_ppm) // use_ppm
    else:
        limit_mnm = breaking_mnm(joint)
    return min(limit_mnm, max_mnm or limit_mnm)
