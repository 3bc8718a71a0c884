"""What a bolt is before anyone turns it: its size, its friction and the joint that it clamps."""

import math
from dataclasses import dataclass, field

from evenbolt.sim.world.roughness import Roughness

COS_FLANK = math.cos(math.radians(30))
_YOUNG_MPA = 210_000.0
_SHEAR_MPA = 80_000.0


@dataclass(frozen=True)
class Size:
    """A 60° thread and its stated strength. `thread` and `grade` are only labels."""

    thread: str
    diameter_mm: float
    pitch_mm: float
    grade: str = "10.9"
    yield_mpa: float = 900.0

    @property
    def pitch_diameter_mm(self) -> float:
        return self.diameter_mm - 0.6495 * self.pitch_mm

    @property
    def minor_diameter_mm(self) -> float:
        return self.diameter_mm - 1.0825 * self.pitch_mm

    @property
    def minor_area_mm2(self) -> float:
        return math.pi * self.minor_diameter_mm**2 / 4

    @property
    def tan_helix(self) -> float:
        return self.pitch_mm / (math.pi * self.pitch_diameter_mm)

    @property
    def usual_force_n(self) -> float:
        """Half of the stated yield load."""
        return 0.5 * self.yield_mpa * self.minor_area_mm2

    @property
    def usual_torque_nm(self) -> float:
        """What a manual would print: the usual force on an oiled bolt of average friction."""
        return self.usual_force_n * self.nm_per_n(0.15, 0.15)

    def thread_arm_m(self, mu_thread: float, direction: int) -> float:
        """Thread torque per newton, unsigned: d2/2 · tan(ρ ± ψ)."""
        tan_friction, tan_helix = mu_thread / COS_FLANK, direction * self.tan_helix
        return (
            self.pitch_diameter_mm
            / 2000
            * ((tan_friction + tan_helix) / (1 - tan_friction * tan_helix))
        )

    def nm_per_n(self, mu_thread: float, mu_head: float, direction: int = 1) -> float:
        """Running torque per newton of clamp force, under a head that bears at 1.3 d."""
        return self.thread_arm_m(mu_thread, direction) + mu_head * 1.3 * self.diameter_mm / 2000

    def friction_for(self, ratio: float) -> float:
        """The friction, equal in thread and head, that gives this loosening-to-tightening ratio."""
        low, high = 0.01, 0.8
        for _ in range(40):
            mu = (low + high) / 2
            too_rough = self.nm_per_n(mu, mu, -1) > ratio * self.nm_per_n(mu, mu)
            low, high = (low, mu) if too_rough else (mu, high)
        return low

    def yield_force_n(self, mu_thread: float, yield_mpa: float) -> float:
        """The tension at which the core yields while the thread is twisting it (von Mises)."""
        stress_diameter_mm = self.diameter_mm - 0.9382 * self.pitch_mm
        plastic_modulus_mm3 = math.pi * stress_diameter_mm**3 / 12
        shear_per_n = 1000 * self.thread_arm_m(mu_thread, 1) / plastic_modulus_mm3
        return yield_mpa / math.sqrt(
            (math.pi * stress_diameter_mm**2 / 4) ** -2 + 3 * shear_per_n**2
        )


@dataclass(frozen=True)
class Friction:
    thread: float = 0.14
    head: float = 0.14
    static_excess: float = 0.1  # static friction over sliding friction, less one
    static_decay_deg: float = 0.3  # the slip over which that excess fades
    drift_per_deg: float = 0.0  # relative change with every degree slid under the usual force
    galling_per_deg: float = 0.0  # likewise, in the thread alone
    ripple: float = 0.0  # relative change of thread friction with position
    ripple_period_deg: float = 25.0
    aged_excess: float = 0.0  # a second static excess, which never comes back
    prevailing_nm: float = 0.0  # thread torque that needs no clamp force
    bond_nm: float = 0.0  # adhesive or rust in the thread; it breaks within a few degrees


@dataclass(frozen=True)
class Design:
    size: Size
    friction: Friction = Friction()
    grip_diameters: float = 7.0  # clamped length over the diameter
    parts_compliance: float = 1.0  # of the clamped parts and gasket, over the bolt's own
    bearing_diameters: float = 1.3  # mean bearing diameter under the head, over the diameter
    strength: float = 1.05  # true yield stress over the stated one
    strip_force_n: float = math.inf
    left_hand: bool = False
    roughness: Roughness = field(default_factory=Roughness)

    @property
    def length_mm(self) -> float:
        """The head and the engaged thread stretch like one more diameter of shank."""
        return (self.grip_diameters + 1) * self.size.diameter_mm

    @property
    def force_n_per_deg(self) -> float:
        area_mm2 = math.pi * self.size.pitch_diameter_mm**2 / 4
        compliance_mm_per_n = self.length_mm / (_YOUNG_MPA * area_mm2) * (1 + self.parts_compliance)
        return self.size.pitch_mm / 360 / compliance_mm_per_n

    @property
    def shank_nm_per_deg(self) -> float:
        polar_moment_mm4 = math.pi * self.size.minor_diameter_mm**4 / 32
        return math.radians(_SHEAR_MPA * polar_moment_mm4 / self.length_mm / 1000)
