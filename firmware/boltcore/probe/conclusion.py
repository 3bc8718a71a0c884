"""What a probe's strokes come to: both ratios, the interval, and a target or a reason."""

from boltcore.bolt import reasons
from boltcore.bolt.readings import ratio_ppm
from boltcore.bolt.target import set_target
from boltcore.fixed import PPM, combined_ppm
from boltcore.formats.job import MODEL_LINEAR, PROCEDURE_MARK, PROCEDURE_PUBLISHED, Joint
from boltcore.formats.packing import pack, unpack
from boltcore.formats.records import Probed
from boltcore.probe import limits
from boltcore.probe.estimate import Estimate, plain_readings
from boltcore.probe.uncertainty import (
    dry_loss_ppm,
    readings_disagree,
    readings_uncertainty_ppm,
    sensitivity_ppm,
    unequal_ppm,
)
from boltcore.probe.verdicts import drop_unproven, fault, first_excess_ppm, proven

TYPE_CHECKING = False
if TYPE_CHECKING:
    from boltcore.probe.stroke import Stroke


def conclude(
    strokes: "list[Stroke]",
    joint: Joint,
    settings: "list[int]",
    max_mnm: int,
    estimate: "Estimate | None",
) -> Probed:
    """`settings` are those that the trace stores. A joint without a thread gets no target."""
    procedure, scale_mnm, mismatch_ppm, gain_error_ppm, aged, zero_doubt_mnm = settings
    if not proven(strokes):
        drop_unproven(strokes)
    estimate, probed = estimate or Estimate(strokes, joint.prevailing_mnm), Probed()
    probed.reason, ratio = fault(strokes, estimate, joint.manual_torque_mnm), estimate.ratio_ppm
    excess_ppm = first_excess_ppm(strokes, scale_mnm)
    if excess_ppm > limits.ADHESIVE_PPM and probed.reason not in (
        reasons.YIELDED,
        reasons.STRIPPED,
    ):
        probed.reason = reasons.THREAD_LOCKED
    probed.breakaways_mnm = [s.breakaway_mnm * s.direction for s in strokes if s.breakaway_mnm]
    tighten, loosen = plain_readings(strokes)
    if tighten and loosen:
        probed.breakaway_ratio_ppm = ratio_ppm(
            sum(loosen) // len(loosen), sum(tighten) // len(tighten), joint.prevailing_mnm
        )
    reached_mnm = max([stroke.last_mnm for stroke in strokes] + [1])
    # A wrong zero adds to one direction what it takes from the other.
    zero_ppm = zero_doubt_mnm * (PPM + PPM * PPM // (ratio or PPM)) // reached_mnm
    gain, friction_ppm = sensitivity_ppm(joint, ratio or probed.breakaway_ratio_ppm)
    own_ppm = shared_ppm = 0

    if procedure == PROCEDURE_PUBLISHED and probed.breakaway_ratio_ppm:
        joint = Joint.from_values(unpack(pack(joint)))
        joint.model, probed.ratio_ppm = MODEL_LINEAR, probed.breakaway_ratio_ppm
        own_ppm = combined_ppm(
            readings_uncertainty_ppm(tighten, loosen, joint), zero_ppm * gain // PPM
        )
        if probed.reason not in (reasons.YIELDED, reasons.STRIPPED):
            probed.reason = readings_disagree(tighten, loosen) * reasons.REPEATS_DISAGREE
    elif procedure == PROCEDURE_PUBLISHED:
        probed.reason = probed.reason or reasons.TOO_FEW_STROKES
    elif ratio:
        # The ratio that this bolt would show, were its thread no rougher than its head.
        probed.ratio_ppm = ratio = ratio + ratio * dry_loss_ppm(friction_ppm) // gain
        own_ppm = 2 * estimate.own_ppm
        if procedure == PROCEDURE_MARK:
            by_angle = any(stroke.first_side for stroke in strokes)
            own_ppm = own_ppm * (limits.SAME_GRAIN_PCT if by_angle else limits.SAME_MARK_PCT) // 100
        own_ppm = combined_ppm(own_ppm, zero_ppm) * gain // PPM
        own_ppm = combined_ppm(own_ppm, unequal_ppm(friction_ppm))
        shared_ppm = combined_ppm(2 * estimate.shared_ppm, mismatch_ppm) * gain // PPM
        shared_ppm = combined_ppm(shared_ppm, gain_error_ppm, limits.BEARING_PPM)
    _aim(probed, own_ppm, shared_ppm, joint, max_mnm)

    if not probed.reason and excess_ppm > limits.STICKY_PPM and not aged:
        # Whatever held the bolt may still drag, and a drag does not grow with the clamp force.
        further_mnm = (
            abs(probed.target_mnm - reached_mnm) if probed.target_mnm else reached_mnm // 4
        )
        drag_ppm = further_mnm * limits.DRAG_PPM // reached_mnm + limits.LEAST_DRAG_PPM
        _aim(probed, combined_ppm(own_ppm, drag_ppm), shared_ppm, joint, max_mnm)
        if probed.reason == reasons.TOO_UNCERTAIN:
            probed.reason = reasons.THREAD_LOCKED
    if probed.reason == reasons.TOO_UNCERTAIN and estimate.spread_ppm > limits.DISAGREE_PPM:
        probed.reason = reasons.REPEATS_DISAGREE
    probed.ratio_ppm = ratio
    return probed


def _aim(probed: Probed, own_ppm: int, shared_ppm: int, joint: Joint, max_mnm: int) -> None:
    probed.own_uncertainty_ppm, probed.shared_uncertainty_ppm = own_ppm, shared_ppm
    probed.uncertainty_ppm = combined_ppm(own_ppm, shared_ppm)
    if joint.thread:
        set_target(probed, joint, max_mnm)
