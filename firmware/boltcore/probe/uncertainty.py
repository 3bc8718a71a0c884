"""How well a ratio fixes the clamp force. Everything is relative, in ppm; intervals are 95%."""

from boltcore.bolt.ratio import Helix
from boltcore.compat import const
from boltcore.fixed import PPM, isqrt
from boltcore.formats.job import Joint

_UNKNOWN_PPM = const(999_000)
_OILED_PPM = const(182_000)
_STEP_PPM = const(2000)
_READING_SCATTER_PPM = const(6000)
_PUBLISHED_PPM = const(30_000)  # about what plain readings missed by on a test rig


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


def force_uncertainty_ppm(
    joint: Joint, ratio_ppm: int, ratio_error_ppm: int, other_ppm: int
) -> int:
    """Adds the unequal friction of thread and head, which no ratio can show."""
    gain, friction_ppm = sensitivity_ppm(joint, ratio_ppm)
    unequal_ppm = friction_ppm**2 // PPM * 2 // 5
    # Beyond what oil gives, the bolt may be dry, and a dry thread is far rougher than the head.
    unequal_ppm += max(0, min((friction_ppm - _OILED_PPM) * 7 // 4, friction_ppm // 4))
    total = isqrt((gain * ratio_error_ppm // PPM) ** 2 + unequal_ppm**2 + other_ppm**2)
    return min(total, _UNKNOWN_PPM)


def _readings_error_ppm(readings: "list[int]") -> int:
    """The standard error of their mean. The usual scatter counts as two more repeats."""
    count, total = len(readings), max(1, sum(readings))
    squares = sum(((value * count - total) * PPM // total) ** 2 for value in readings)
    return isqrt((squares + 2 * _READING_SCATTER_PPM**2) // (count + 1) // count)


def readings_disagree(tighten_mnm: "list[int]", loosen_mnm: "list[int]") -> bool:
    return any((max(row) - min(row)) * 8 > max(row) for row in (tighten_mnm, loosen_mnm))


def readings_uncertainty_ppm(
    tighten_mnm: "list[int]", loosen_mnm: "list[int]", joint: "Joint | None" = None
) -> int:
    """For plain breakaway readings. It leaves out the bias that a shank's wind-up gives them."""
    ratio_ppm = sum(loosen_mnm) * len(tighten_mnm) * PPM // (sum(tighten_mnm) * len(loosen_mnm))
    error = isqrt(_readings_error_ppm(tighten_mnm) ** 2 + _readings_error_ppm(loosen_mnm) ** 2)
    return force_uncertainty_ppm(joint or Joint(), ratio_ppm, 2 * error, _PUBLISHED_PPM)
