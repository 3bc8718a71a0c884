"""The clamp force to aim for, by the joint's rule, and the most that its bolt may carry."""

from boltcore.bolt.threads import Thread, yield_mpa
from boltcore.compat import const
from boltcore.fixed import PPM, divide, median
from boltcore.formats.job import RULE_EVEN, RULE_GIVEN, RULE_TIGHTNESS, STEEL_CARBON, Joint

LIMIT_PPM = const(800_000)  # of the yield strength, in plain tension


def strength_n(joint: Joint, share_ppm: int = PPM) -> int:
    """The tension that uses this share of the yield strength."""
    thread = Thread(joint.thread)
    return thread.force_n(divide(yield_mpa(joint.grade, thread.diameter_um) * share_ppm, 1000))


def rule_factors_ppm(joint: Joint) -> "tuple[int, int, int]":
    """The strength rule's K, and the tightness rule's load share and safety, with defaults."""
    return (
        joint.strength_ppm or (600_000 if joint.steel == STEEL_CARBON else 500_000),
        joint.load_share_ppm or 250_000,
        joint.safety_ppm or 2_000_000,
    )


def target_preload_n(joint: Joint) -> int:
    """Never clamped to the limit. 0 under the even rule, which needs the whole group."""
    strength_ppm, load_share_ppm, safety_ppm = rule_factors_ppm(joint)
    if joint.rule == RULE_GIVEN:
        return joint.preload_n
    if joint.rule == RULE_TIGHTNESS:
        return divide((PPM - load_share_ppm) * safety_ppm * joint.external_load_n, PPM * PPM)
    return 0 if joint.rule == RULE_EVEN else strength_n(joint, strength_ppm)


def preload_n(torque_mnm: int, torque_per_kn_unm: int, prevailing_mnm: int = 0) -> int:
    """The clamp force at a running torque; 0 where the torque per kN is unknown."""
    if torque_per_kn_unm <= 0 or torque_mnm <= prevailing_mnm:
        return 0
    return divide((torque_mnm - prevailing_mnm) * PPM, torque_per_kn_unm)


def even_preload_n(joint: Joint, torques_per_kn_unm: "list[int]") -> int:
    """The median clamp force at the manual's torque. Zeros (no result) are left out."""
    forces_n = [
        preload_n(joint.manual_torque_mnm, per_kn_unm, joint.prevailing_mnm)
        for per_kn_unm in torques_per_kn_unm
        if per_kn_unm
    ]
    return median(forces_n) if forces_n else 0
