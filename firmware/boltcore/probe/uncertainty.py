"""How well a ratio fixes the clamp force. Everything is relative, in ppm; intervals are 95%."""

from boltcore.bolt.ratio import Helix
from boltcore.compat import const
from boltcore.fixed import PPM, combined_ppm, isqrt
from boltcore.formats.job import Joint
from boltcore.probe import limits

_STEP_PPM = const(2000)


def sensitivity_ppm(joint: Joint, ratio_ppm: int) -> "tuple[int, int]":
    """The relative change of clamp force for each relative change of ratio, and the friction."""
    helix = Helix(joint if joint.thread else Joint("M12"))
    friction_ppm = helix.friction_ppm(ratio_ppm)
    if not friction_ppm:
        return 100 * PPM, 0
    torque, rougher = helix.torque_unm(friction_ppm), helix.torque_unm(friction_ppm + _STEP_PPM)
    next_ratio = helix.torque_unm(friction_ppm + _STEP_PPM, -1) * PPM // rougher
    ratio_ppm = helix.torque_unm(friction_ppm, -1) * PPM // torque
    gain = (rougher - torque) * PPM // torque * ratio_ppm // max(1, next_ratio - ratio_ppm)
    return gain, friction_ppm


def dry_loss_ppm(friction_ppm: int) -> int:
    """The force that a bolt this rough is likely to lose to a thread rougher than its head."""
    return max(0, friction_ppm - limits.OILED_PPM) * limits.DRY_PCT // 100


def unequal_ppm(friction_ppm: int) -> int:
    """What remains unknown of that."""
    return friction_ppm**2 // PPM * limits.UNEQUAL_PCT // 100 + dry_loss_ppm(friction_ppm)


def _readings_error_ppm(readings: "list[int]") -> int:
    """The standard error of their mean. The usual scatter counts as two more repeats."""
    count, total = len(readings), max(1, sum(readings))
    squares = sum(((value * count - total) * PPM // total) ** 2 for value in readings)
    return isqrt((squares + 2 * limits.READING_SCATTER_PPM**2) // (count + 1) // count)


def readings_disagree(tighten_mnm: "list[int]", loosen_mnm: "list[int]") -> bool:
    return any(
        (max(row) - min(row)) * PPM > max(row) * limits.READINGS_APART_PPM
        for row in (tighten_mnm, loosen_mnm)
    )


def readings_uncertainty_ppm(
    tighten_mnm: "list[int]", loosen_mnm: "list[int]", joint: "Joint | None" = None
) -> int:
    """For plain breakaway readings. It leaves out the bias that a shank's wind-up gives them."""
    ratio_ppm = sum(loosen_mnm) * len(tighten_mnm) * PPM // (sum(tighten_mnm) * len(loosen_mnm))
    error = combined_ppm(_readings_error_ppm(tighten_mnm), _readings_error_ppm(loosen_mnm))
    gain, friction_ppm = sensitivity_ppm(joint or Joint(), ratio_ppm)
    unequal = unequal_ppm(friction_ppm) + dry_loss_ppm(friction_ppm)
    return combined_ppm(2 * error * gain // PPM, unequal, limits.PUBLISHED_PPM)
