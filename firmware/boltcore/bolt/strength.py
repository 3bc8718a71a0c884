"""The most clamp force that a bolt may carry while its thread's friction twists it.

Tension and shear are both given as forces here: each is its stress times the section's area.
"""

from boltcore.bolt.preload import (
    LIMIT_PPM,
    friction_band_ppm,
    preload_n,
    strength_n,
    we_choose_force,
)
from boltcore.bolt.ratio import Helix
from boltcore.bolt.threads import least_yield_mpa, thread_of
from boltcore.compat import const
from boltcore.fixed import PPM, isqrt
from boltcore.formats.job import Joint

_PUBLISHED_USE_PPM = const(900_000)
_ROUGH_THREAD_PCT = const(130)  # torsion with twice the head's friction in the thread
_SLICK_PCT = const(87)  # of the band's least friction: a slick group still fits, interval and all


def yield_load_n(joint: Joint) -> int:
    """The plain tension that yields the stress area; 0 with neither class nor yield strength."""
    if not (joint.yield_mpa or joint.grade):
        return 0
    thread = thread_of(joint.thread)
    strength_mpa = joint.yield_mpa or least_yield_mpa(joint.grade, thread.diameter_um)
    return thread.force_n(strength_mpa * 1000, thread.d0_nm)


def _solve_n(strength_n: int, shear_ppm: int, fixed_shear_n: int, tension_ppm: int = PPM) -> int:
    """The force F at which (tension F)² + 3 (shear F + fixed shear)² is the strength squared."""
    square = tension_ppm**2 + 3 * shear_ppm**2
    root = isqrt(strength_n**2 * square - 3 * (fixed_shear_n * tension_ppm) ** 2)
    return max(0, (root - 3 * shear_ppm * fixed_shear_n) * PPM // square)


def _vdi_shear_ppm(helix: Helix, friction_ppm: int) -> int:
    """Shear over tension in a section that has gone plastic throughout."""
    thread = helix.thread
    slope_ppb = helix.lead_ppb + friction_ppm * 10**12 // thread.flank_cos_ppb
    return 3 * thread.d2_nm * slope_ppb // (2000 * thread.d0_nm)


def yield_force_n(joint: Joint, friction_ppm: int) -> int:
    """The clamp force that uses all of the yield strength, by VDI 2230.

    An unknown strength is taken as the least that bears the manual's torque on a slick bolt.
    """
    helix, load_n = Helix(joint), yield_load_n(joint)
    lock_n = 3 * PPM * joint.prevailing_mnm // helix.thread.d0_nm  # all of it twists the shank
    if not load_n:
        slick_ppm = friction_band_ppm(joint)[0] * _SLICK_PCT // 100
        force_n = preload_n(
            joint.manual_torque_mnm, helix.torque_unm(slick_ppm), joint.prevailing_mnm
        )
        shear_n = force_n * _vdi_shear_ppm(helix, slick_ppm) // PPM + lock_n
        load_n = isqrt(force_n**2 + 3 * shear_n**2)
    return _solve_n(load_n, _vdi_shear_ppm(helix, friction_ppm), lock_n)


def published_force_n(
    joint: Joint, friction_ppm: int, per_kn_unm: int, uncertainty_ppm: int
) -> int:
    """90% of yield at the minor diameter's surface, and no more than all of it if it is rough.

    The ratio cannot see how friction divides between thread and head. On a dry bolt, where torsion
    dominates, a margin of 10% does not cover that: hence the second limit.
    """
    helix, load_n, top_ppm = Helix(joint), strength_n(joint), PPM + uncertainty_ppm
    twist_unm = per_kn_unm * helix.thread_unm(friction_ppm) // helix.torque_unm(friction_ppm)
    shear_ppm = 4 * PPM * twist_unm // helix.thread.d1_nm
    lock_n = 4 * PPM * joint.prevailing_mnm // helix.thread.d1_nm
    rough_ppm, rough_n = shear_ppm * _ROUGH_THREAD_PCT // 100, lock_n * _ROUGH_THREAD_PCT // 100
    return min(
        _solve_n(load_n * _PUBLISHED_USE_PPM // top_ppm, shear_ppm, lock_n),
        _solve_n(load_n, rough_ppm, rough_n, top_ppm),
    )


def highest_force_n(joint: Joint, friction_ppm: int, per_kn_unm: int, uncertainty_ppm: int) -> int:
    """The most that the joint's rule may aim for, so that the interval's top is still safe."""
    if we_choose_force(joint):
        limit_n = published_force_n(joint, friction_ppm, per_kn_unm, uncertainty_ppm)
        return min(limit_n, strength_n(joint, LIMIT_PPM))
    return yield_force_n(joint, friction_ppm) * PPM // (PPM + uncertainty_ppm)
