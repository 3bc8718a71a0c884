"""A bolt's own target torque or the reason why it gets none, and its limit. All are at the bolt.

`max_mnm` is the top of the calibrated range, or 0 where no wrench is involved.
"""

from boltcore.bolt import reasons
from boltcore.bolt.preload import (
    LIMIT_PPM,
    friction_band_ppm,
    preload_n,
    running_mnm,
    strength_n,
    target_preload_n,
    we_choose_force,
)
from boltcore.bolt.ratio import MAX_FRICTION_PPM, Helix
from boltcore.bolt.strength import highest_force_n, yield_force_n, yield_load_n
from boltcore.compat import const
from boltcore.fixed import PPM
from boltcore.formats.job import Joint

TYPE_CHECKING = False
if TYPE_CHECKING:
    from boltcore.formats.records import Probed

_MIN_RATIO_PPM = const(500_000)
_MIN_PROBE_STRESS_KPA = const(45_000)  # on a test rig, the models were up to 17% off below this
_RANGE_SPAN = const(20)  # the range ends at this fraction of its top
_PEAK_PCT = const(120)  # static friction, which adds torque but no clamp force
_PROBE_PEAK_PCT = const(135)  # the same, after a probe's stroke has tightened the bolt a little
_STRETCHED_PCT = const(125)  # a bolt that is turned past yield hardens, and may be above its class
_DRY_PPM = const(240_000)
_PROOF_PPM = const(900_000)  # of the yield strength, which itself leaves a stretch of 0.2%


def range_mnm(joint: Joint, rated_mnm: int) -> int:
    """The wrench's rated torque as it arrives at the bolt."""
    return rated_mnm * joint.extension_ppm // PPM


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


def ratio_holds(reason: int) -> bool:
    """Whether a probe's ratio is sound: there is no reason, or one that is about the target."""
    return not reason or reasons.ABOVE_MANUAL <= reason <= reasons.PRELOAD_HIGH


def set_target(probed: "Probed", joint: Joint, max_mnm: int, force_n: int = 0) -> None:
    """Fill in what follows from `ratio_ppm` and `uncertainty_ppm`; may be called again.

    `force_n` is the group's. The manual and even rules need it: until it is given, a sound probe
    has neither a target nor a reason. A reason that the probe already has is kept.
    """
    helix, lock_mnm = Helix(joint), joint.prevailing_mnm
    probed.friction_ppm, per_kn_unm = helix.solve(probed.ratio_ppm)
    probed.torque_per_kn_unm = per_kn_unm
    probed.target_preload_n = force_n = force_n or target_preload_n(joint)
    probed.target_mnm = 0
    probed.reason = unfit_reason(joint) or probed.reason or _probe_reason(probed, joint, helix)
    if probed.reason or not force_n:
        return
    target_mnm = joint.manual_torque_mnm  # exactly, for the bolt that set the group's force
    if preload_n(target_mnm, per_kn_unm, lock_mnm) != force_n:
        target_mnm = running_mnm(force_n, per_kn_unm, lock_mnm)
    friction_ppm = probed.friction_ppm or MAX_FRICTION_PPM
    if we_choose_force(joint) and force_n > strength_n(joint, LIMIT_PPM):
        probed.reason = reasons.PRELOAD_HIGH
    elif force_n > highest_force_n(joint, friction_ppm, per_kn_unm, probed.uncertainty_ppm):
        probed.reason = reasons.NEAR_YIELD
    else:
        probed.reason = torque_reason(joint, target_mnm, max_mnm)
    if not probed.reason:
        probed.target_mnm = target_mnm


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


def safe_limit_mnm(
    joint: Joint, probed: "Probed | None", max_mnm: int, by_angle: bool = False, blind: bool = False
) -> int:
    """The torque that no cue or offer may pass, and past which the bolt may be damaged.

    That is where the bolt yields, at its measured friction or else at the usual one, but with room
    for the static peak of the torque that it is to get. A refused bolt with a sound ratio is held
    to the limit that refused it. A step `by_angle` may stretch the bolt on purpose. Without a
    thread, only the range limits. `blind` is for a bolt whose friction will never be known, and
    may be the slickest.
    """
    if not joint.thread:
        return max_mnm
    helix, lock_mnm, known = Helix(joint), joint.prevailing_mnm, yield_load_n(joint)
    aim_mnm = probed.target_mnm if probed else 0
    friction_ppm = friction_band_ppm(joint)[0 if blind else 1]
    per_kn_unm = helix.torque_unm(friction_ppm)
    room_mnm = max(aim_mnm, joint.manual_torque_mnm) * _PROBE_PEAK_PCT // 100
    force_n = 0
    if by_angle:
        if not known:
            return max_mnm
        per_kn_unm = helix.torque_unm(_DRY_PPM)
        force_n = yield_force_n(joint, _DRY_PPM) * _STRETCHED_PCT // 100
    elif probed and probed.ratio_ppm and ratio_holds(probed.reason):
        friction_ppm, per_kn_unm = helix.solve(probed.ratio_ppm)
        friction_ppm = friction_ppm or MAX_FRICTION_PPM
        if probed.reason and not aim_mnm:
            force_n = highest_force_n(joint, friction_ppm, per_kn_unm, probed.uncertainty_ppm)
            room_mnm = known = 0
        elif aim_mnm:
            room_mnm = max(aim_mnm * _PEAK_PCT // 100, 0 if known else joint.manual_torque_mnm)
    if known and not force_n:
        force_n = yield_force_n(joint, friction_ppm)
    limit_mnm = max(running_mnm(force_n, per_kn_unm, lock_mnm), room_mnm)
    return min(limit_mnm, max_mnm or limit_mnm)


def proof_mnm(joint: Joint, probed: "Probed") -> int:
    """The torque that surely leaves no stretch; 0 for a bolt of unknown strength."""
    if not (joint.thread and yield_load_n(joint)):
        return 0
    helix, friction_ppm, top_ppm = Helix(joint), friction_band_ppm(joint)[0], PPM
    if probed.ratio_ppm and ratio_holds(probed.reason):
        friction_ppm = probed.friction_ppm or helix.friction_ppm(probed.ratio_ppm)
        friction_ppm = friction_ppm or MAX_FRICTION_PPM
        top_ppm += probed.uncertainty_ppm
    force_n = yield_force_n(joint, friction_ppm) * _PROOF_PPM // top_ppm
    return running_mnm(force_n, helix.torque_unm(friction_ppm), joint.prevailing_mnm)
