"""The clamp force to aim for, by the joint's rule."""

from boltcore.bolt.ratio import Helix, torque_per_kn_unm
from boltcore.bolt.threads import thread_of, yield_mpa
from boltcore.compat import const
from boltcore.fixed import PPM, divide, median
from boltcore.formats.job import (
    RULE_GIVEN,
    RULE_MANUAL,
    RULE_STRENGTH,
    RULE_TIGHTNESS,
    STEEL_CARBON,
    Joint,
)

LIMIT_PPM = const(800_000)  # of the yield strength, in plain tension


def strength_n(joint: Joint, share_ppm: int = PPM) -> int:
    """The tension that uses this share of the nominal yield strength on the minor diameter."""
    thread = thread_of(joint.thread)
    strength_mpa = joint.yield_mpa or yield_mpa(joint.grade, thread.diameter_um)
    return thread.force_n(divide(strength_mpa * share_ppm, 1000))


def we_choose_force(joint: Joint) -> bool:
    """Under the other rules the manufacturer has chosen it, and wider limits apply."""
    return joint.rule in (RULE_STRENGTH, RULE_TIGHTNESS)


def friction_band_ppm(joint: Joint) -> "tuple[int, int, int]":
    """The least, the usual and the most friction of sound bolts, oiled or dry."""
    return (140_000, 190_000, 240_000) if joint.dry else (80_000, 140_000, 160_000)


def rule_factors_ppm(joint: Joint) -> "tuple[int, int, int]":
    """The strength rule's K, and the tightness rule's load share and safety, with defaults."""
    return (
        joint.strength_ppm or (600_000 if joint.steel == STEEL_CARBON else 500_000),
        joint.load_share_ppm or 250_000,
        joint.safety_ppm or 2_000_000,
    )


def target_preload_n(joint: Joint) -> int:
    """Never clamped to the limit. 0 under the manual and even rules: see `group_force`."""
    strength_ppm, load_share_ppm, safety_ppm = rule_factors_ppm(joint)
    if joint.rule == RULE_GIVEN:
        return joint.preload_n
    if joint.rule == RULE_TIGHTNESS:
        return divide((PPM - load_share_ppm) * safety_ppm * joint.external_load_n, PPM * PPM)
    return strength_n(joint, strength_ppm) if joint.rule == RULE_STRENGTH else 0


def preload_n(torque_mnm: int, torque_per_kn_unm: int, prevailing_mnm: int = 0) -> int:
    """The clamp force at a running torque; 0 where the torque per kN is unknown."""
    if torque_per_kn_unm <= 0 or torque_mnm <= prevailing_mnm:
        return 0
    return divide((torque_mnm - prevailing_mnm) * PPM, torque_per_kn_unm)


def running_mnm(force_n: int, torque_per_kn_unm: int, prevailing_mnm: int = 0) -> int:
    """The running torque at a clamp force."""
    return divide(force_n * torque_per_kn_unm, PPM) + prevailing_mnm


def middle_per_kn_unm(joint: Joint, ratios_ppm: "list[int]") -> "list[int]":
    """The torque per kN of a group's middle one or two bolts. Zeros (no ratio) are left out."""
    # It rises with the ratio, so only the middle ones need the slow solving.
    ratios = sorted(ratio for ratio in ratios_ppm if ratio)
    middle = ratios[(len(ratios) - 1) // 2 : len(ratios) // 2 + 1]
    return [per_kn for per_kn in (torque_per_kn_unm(joint, ratio) for ratio in middle) if per_kn]


def group_force(joint: Joint, ratios_ppm: "list[int]") -> "tuple[int, int]":
    """The clamp force for a group with these sound ratios; 0 if the rule needs one and has none.

    The second number is 1 for a rough group and -1 for a slick one that the manual rule brought to
    the edge of its band, else 0.
    """
    force_n = target_preload_n(joint)
    middle_unm = [] if force_n else middle_per_kn_unm(joint, ratios_ppm)
    if not middle_unm:
        return force_n, 0

    def at_manual_n(per_kn_unm: int) -> int:
        return preload_n(joint.manual_torque_mnm, per_kn_unm, joint.prevailing_mnm)

    force_n = median([at_manual_n(per_kn_unm) for per_kn_unm in middle_unm])
    if joint.rule == RULE_MANUAL:
        helix = Helix(joint)
        most_n, _, least_n = (at_manual_n(helix.torque_unm(mu)) for mu in friction_band_ppm(joint))
        if not least_n <= force_n <= most_n:
            return (least_n, 1) if force_n < least_n else (most_n, -1)
    return force_n, 0
