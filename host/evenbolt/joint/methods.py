"""The settings that give one clamp force by torque, angle, elongation and ratio."""

from dataclasses import dataclass

from boltcore.bolt import reasons
from boltcore.bolt.target import set_target
from boltcore.formats.records import Probed
from evenbolt.joint.bolt import Bolt, Friction, check_range
from evenbolt.joint.names import MODELS, parse_choice
from evenbolt.joint.reasons import explain

STEEL_MODULUS_MPA = 210_000.0
GRIP_DIAMETERS = 5
_PARTS_OVER_BOLT = 1 / 3  # the compliances at a load share of 0.25

# Published scatter of the clamp force, in %: from, to.
SCATTER_PCT = {"torque": (25, 38), "angle": (20, 20), "elongation": (5, 5), "ratio": (5, 5)}


@dataclass(frozen=True)
class Methods:
    torque_nm: float
    angle_deg: float  # from snug
    elongation_mm: float
    ratio: float  # what a probe would read at this friction
    grip_mm: float
    bolt_compliance_mm_per_n: float
    parts_compliance_mm_per_n: float


@dataclass(frozen=True)
class RatioTarget:
    friction: float | None
    torque_nm_per_kn: float | None
    target_nm: float | None
    reason: str | None


def method_settings(
    bolt: Bolt,
    preload_n: float,
    friction: Friction,
    *,
    grip_mm: float | None = None,
    modulus_mpa: float = STEEL_MODULUS_MPA,
    bolt_compliance_mm_per_n: float | None = None,
    parts_compliance_mm_per_n: float | None = None,
) -> Methods:
    """By default the bolt stretches over five diameters of its minor section."""
    torques = bolt.torques(preload_n, friction)
    grip_mm = GRIP_DIAMETERS * bolt.diameter_mm if grip_mm is None else grip_mm
    check_range("the grip length", grip_mm, 1, 5000, " mm")
    check_range("the modulus", modulus_mpa, 1000, 1_000_000, " MPa")
    own, parts = bolt_compliance_mm_per_n, parts_compliance_mm_per_n
    if own is None:
        own = grip_mm / (modulus_mpa * bolt.area_mm2)
    if parts is None:
        parts = own * _PARTS_OVER_BOLT
    check_range("the bolt's compliance", own, 1e-9, 1e-2, " mm/N")
    check_range("the parts' compliance", parts, 0, 1e-2, " mm/N")
    angle_deg = 360 * preload_n * (own + parts) / bolt.pitch_mm
    return Methods(
        torques.tighten_nm, angle_deg, preload_n * own, torques.ratio, grip_mm, own, parts
    )


def ratio_target(bolt: Bolt, preload_n: float, ratio: float, model: str = "helix") -> RatioTarget:
    """What the wrench makes of an exact ratio: a target, or the reason for none."""
    check_range("the ratio", ratio, -1, 10)
    check_range("the clamp force", preload_n, 1, 1e7, " N")
    joint = bolt.to_joint()
    joint.model = MODELS[parse_choice(model, MODELS, "model")]
    probed = Probed()
    probed.ratio_ppm = round(ratio * 1e6)
    set_target(probed, joint, 0, round(preload_n))
    return RatioTarget(
        probed.friction_ppm / 1e6 or None,
        probed.torque_per_kn_unm / 1e6 or None,
        probed.target_mnm / 1000 or None,
        None if probed.reason == reasons.NONE else str(explain(probed.reason)),
    )
