"""One bolt's geometry, targets, torques and stresses: the wrench's core in ordinary units."""

import copy
import math
from dataclasses import dataclass

from boltcore.bolt.preload import LIMIT_PPM, strength_n, target_preload_n
from boltcore.bolt.ratio import Helix
from boltcore.bolt.strength import published_force_n, yield_force_n, yield_load_n
from boltcore.bolt.threads import yield_mpa
from boltcore.formats.job import Joint
from evenbolt.errors import InputError
from evenbolt.joint.names import describe_bolt
from evenbolt.joint.spec import Value, build_joint

NUT_HEIGHT = 0.8  # of the diameter
_BEARING_RING_WIDTH = 0.2  # of the diameter: from 1.1 to 1.5 around the usual mean of 1.3


def check_range(name: str, value: float, least: float, most: float, unit: str = "") -> None:
    if not least <= value <= most:
        raise InputError(f"{name} must be from {least:g} to {most:g}{unit}, not {value:g}{unit}")


@dataclass(frozen=True)
class Friction:
    """Coefficients in the thread and under the head."""

    thread: float
    head: float

    def __post_init__(self) -> None:
        check_range("the thread's friction", self.thread, 0, 1)
        check_range("the head's friction", self.head, 0, 1)


@dataclass(frozen=True)
class Torques:
    """The three parts add up to `tighten_nm`. With `loosen_nm` negative, the bolt unwinds."""

    tighten_nm: float
    loosen_nm: float
    ratio: float
    stretch_nm: float
    thread_friction_nm: float
    head_friction_nm: float

    @property
    def thread_nm(self) -> float:
        return self.stretch_nm + self.thread_friction_nm


@dataclass(frozen=True)
class Stress:
    """On the minor diameter while tightening; the last one is by VDI 2230, on the stress area.

    `near_yield` is the wrench's refusal under the strength and tightness rules.
    """

    tension_mpa: float
    torsion_mpa: float
    equivalent_mpa: float
    yield_use_pct: float
    near_yield: bool
    vdi_yield_use_pct: float


@dataclass(frozen=True)
class Pressures:
    flank_mpa: float
    bearing_mpa: float


class Bolt:
    """`Bolt("M12", "10.9")`. Only targets and stresses need the class, or `yield_mpa` in its place.

    The bearing face is a mean diameter, or a ring as (outer, hole), or else 1.3 diameters.
    """

    def __init__(
        self,
        thread: str,
        grade: str | None = None,
        *,
        bearing_mm: float | tuple[float, float] | None = None,
        yield_mpa: float | None = None,
    ) -> None:
        keys = {"thread": thread, "class": grade, "yield_strength": yield_mpa}
        self._joint = build_joint(keys, str, need_class=False)
        core = Helix(self._joint).thread
        self.thread = core.name
        self.grade = self._joint.grade or None
        self.diameter_mm = d = core.diameter_um / 1000
        self.pitch_mm = core.pitch_nm / 1e6
        self.d1_mm = core.d1_nm / 1e6
        self.d2_mm = core.d2_nm / 1e6
        self.area_mm2 = math.pi * self.d1_mm**2 / 4

        if isinstance(bearing_mm, tuple):
            outer, hole = bearing_mm
            check_range("the hole's diameter", hole, d, 2 * d, " mm")
            check_range("the outer diameter", outer, 1.01 * hole, 4 * d, " mm")
            self._joint.bearing_um = round(2000 * (outer**3 - hole**3) / (3 * (outer**2 - hole**2)))
        elif bearing_mm is not None:
            check_range("the mean bearing diameter", bearing_mm, 1.01 * d, 3 * d, " mm")
            self._joint.bearing_um = round(1000 * bearing_mm)
        self._helix = Helix(self._joint)
        self.helix_deg = math.degrees(math.atan(self._helix.lead_ppb / 1e9))
        self.bearing_mm = mean = self._helix.bearing_nm / 1e6
        width = min(_BEARING_RING_WIDTH * d, mean - d)
        self.ring_mm = bearing_mm if isinstance(bearing_mm, tuple) else (mean + width, mean - width)

    def to_joint(self) -> Joint:
        """The core's description of this bolt, which includes the class."""
        if not yield_load_n(self._joint):
            raise InputError("this needs the bolt's class, such as 10.9")
        return copy.copy(self._joint)

    @property
    def yield_mpa(self) -> int:
        joint = self.to_joint()
        return joint.yield_mpa or yield_mpa(joint.grade, self._helix.thread.diameter_um)

    @property
    def limit_n(self) -> int:
        """The most clamp force that the strength and tightness rules may give: 0.8 of yield."""
        return strength_n(self.to_joint(), LIMIT_PPM)

    def target_preload_n(
        self,
        *,
        steel: str | None = None,
        strength_factor: float | None = None,
        external_load_n: float | None = None,
        load_share: float | None = None,
        safety_factor: float | None = None,
    ) -> int:
        """By the tightness rule if there is an external load, else by the strength rule."""
        values: dict[str, Value] = {
            "thread": self.thread,
            "yield_strength": self.yield_mpa,
            "steel": steel,
            "strength_factor": strength_factor,
            "external_load": external_load_n,
            "load_share": load_share,
            "safety_factor": safety_factor,
        }
        return target_preload_n(build_joint(values, str))

    def check_preload(self, preload_n: float) -> None:
        """Raises InputError for a force that this bolt, or without a class any, cannot hold."""
        if not preload_n > 0:
            raise InputError(f"the clamp force must be more than 0, not {preload_n:g} N")
        own_n = yield_load_n(self._joint)
        yield_n = own_n or yield_load_n(Joint(self.thread, "12.9"))
        if preload_n > yield_n:
            raise InputError(
                f"a clamp force of {preload_n / 1000:.1f} kN is past the yield load of "
                f"{describe_bolt(self._joint)}{'' if own_n else ' even in class 12.9'}, "
                f"{yield_n / 1000:.1f} kN"
            )

    def torques(self, preload_n: float, friction: Friction) -> Torques:
        self.check_preload(preload_n)
        friction_ppm = round(friction.thread * 1e6)
        stretch, tighten, loosen = (
            self._helix.thread_unm(ppm, direction) * preload_n / 1e9
            for ppm, direction in ((0, 1), (friction_ppm, 1), (friction_ppm, -1))
        )
        head = friction.head * self.bearing_mm * preload_n / 2000
        ratio = (loosen + head) / (tighten + head)
        return Torques(tighten + head, loosen + head, ratio, stretch, tighten - stretch, head)

    def preload_n(self, torque_nm: float, friction: Friction) -> float:
        """The clamp force at a tightening torque, if the bolt stayed elastic."""
        if not 0 < torque_nm < math.inf:
            raise InputError(f"the torque must be more than 0, not {torque_nm:g} N·m")
        return torque_nm / self.torques(1, friction).tighten_nm

    def stress(self, preload_n: float, friction: Friction) -> Stress:
        thread_nm = self.torques(preload_n, friction).thread_nm
        tension_mpa = preload_n / self.area_mm2
        torsion_mpa = 16_000 * thread_nm / (math.pi * self.d1_mm**3)
        equivalent_mpa = math.sqrt(tension_mpa**2 + 3 * torsion_mpa**2)
        joint, friction_ppm = self.to_joint(), round(friction.thread * 1e6)
        per_kn_unm = self._helix.torque_unm(friction_ppm)
        return Stress(
            tension_mpa=tension_mpa,
            torsion_mpa=torsion_mpa,
            equivalent_mpa=equivalent_mpa,
            yield_use_pct=100 * equivalent_mpa / self.yield_mpa,
            near_yield=preload_n > published_force_n(joint, friction_ppm, per_kn_unm, 0),
            vdi_yield_use_pct=100 * preload_n / yield_force_n(joint, friction_ppm),
        )

    @property
    def nut_turns(self) -> float:
        """The turns in a nut of the usual height."""
        return NUT_HEIGHT * self.diameter_mm / self.pitch_mm

    def pressures(self, preload_n: float, turns: float | None = None) -> Pressures:
        """Mean pressures on the flanks of the engaged turns and on the bearing ring."""
        self.check_preload(preload_n)
        turns = self.nut_turns if turns is None else turns
        check_range("the engaged turns", turns, 1, 100)
        outer, hole = self.ring_mm
        return Pressures(
            flank_mpa=4 * preload_n / (math.pi * turns * (self.diameter_mm**2 - self.d1_mm**2)),
            bearing_mpa=4 * preload_n / (math.pi * (outer**2 - hole**2)),
        )
