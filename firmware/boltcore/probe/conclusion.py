"""What a probe's strokes come to: both ratios, the uncertainty, and a target or a reason."""

from boltcore.bolt import reasons
from boltcore.bolt.ratio import ratio_ppm
from boltcore.bolt.target import set_target
from boltcore.compat import const
from boltcore.fixed import isqrt
from boltcore.formats.job import MODEL_LINEAR, PROCEDURE_PUBLISHED, Joint
from boltcore.formats.packing import pack, unpack
from boltcore.formats.records import Probed
from boltcore.probe.estimate import Estimate, plain_readings
from boltcore.probe.uncertainty import (
    force_uncertainty_ppm,
    readings_disagree,
    readings_uncertainty_ppm,
)
from boltcore.probe.verdicts import drop_unproven, first_excess_ppm

TYPE_CHECKING = False
if TYPE_CHECKING:
    from boltcore.probe.stroke import Stroke

_BIAS_PPM = const(400)  # standard error of the ratio that repeats cannot show
_BIAS_NO_ANGLE_PPM = const(1300)
_STICKY_PPM = const(200_000)
_DRAG_PPM = const(280_000)  # of the torque: as much as old adhesive may go on taking
_DRAG_FLOOR_PPM = const(50_000)


def conclude(
    strokes: "list[Stroke]",
    joint: Joint,
    settings: "tuple[int, ...]",
    has_angle: bool,
    max_mnm: int,
) -> Probed:
    """`settings` are those that the trace stores. A joint without a thread gets no target."""
    procedure, _, mismatch_ppm, gain_error_ppm, aged = settings
    estimate = Estimate(strokes, joint, has_angle)
    if drop_unproven(strokes, estimate, has_angle):
        estimate = Estimate(strokes, joint, has_angle)
    probed = Probed()
    probed.reason, probed.ratio_ppm = estimate.reason, estimate.ratio_ppm
    probed.breakaways_mnm = [s.breakaway_mnm * s.direction for s in strokes if s.breakaway_mnm]
    tighten, loosen = plain_readings(strokes)
    if tighten and loosen:
        probed.breakaway_ratio_ppm = ratio_ppm(
            sum(loosen) // len(loosen), sum(tighten) // len(tighten), joint.prevailing_mnm
        )

    if procedure == PROCEDURE_PUBLISHED and probed.breakaway_ratio_ppm:
        joint = Joint.from_values(unpack(pack(joint)))
        joint.model, probed.ratio_ppm = MODEL_LINEAR, probed.breakaway_ratio_ppm
        probed.uncertainty_ppm = readings_uncertainty_ppm(tighten, loosen, joint)
        if probed.reason not in (reasons.YIELDED, reasons.STRIPPED):
            probed.reason = readings_disagree(tighten, loosen) * reasons.REPEATS_DISAGREE
    elif procedure == PROCEDURE_PUBLISHED:
        probed.reason = probed.reason or reasons.TOO_FEW_STROKES
    elif probed.ratio_ppm:
        bias_ppm = _BIAS_PPM if has_angle else _BIAS_NO_ANGLE_PPM
        variance = estimate.error_ppm**2 + estimate.drift_error_ppm**2
        variance += estimate.bias_ppm**2 + bias_ppm**2
        probed.uncertainty_ppm = force_uncertainty_ppm(
            joint, probed.ratio_ppm, isqrt(4 * variance + mismatch_ppm**2), gain_error_ppm
        )
    if joint.thread:
        set_target(probed, joint, max_mnm)
    if probed.reason == reasons.TOO_UNCERTAIN and estimate.trend_ppm:
        probed.reason = reasons.FRICTION_DRIFTS

    if probed.target_mnm and not aged and first_excess_ppm(strokes) > _STICKY_PPM:
        # Whatever held the bolt may still drag, and a drag does not grow with the clamp force.
        reached_mnm = max(stroke.last_mnm for stroke in strokes)
        drag_ppm = abs(probed.target_mnm - reached_mnm) * _DRAG_PPM // reached_mnm + _DRAG_FLOOR_PPM
        probed.uncertainty_ppm = isqrt(probed.uncertainty_ppm**2 + drag_ppm**2)
        set_target(probed, joint, max_mnm)
        if probed.reason == reasons.TOO_UNCERTAIN:
            probed.reason = reasons.THREAD_LOCKED
    probed.ratio_ppm = estimate.ratio_ppm
    return probed
