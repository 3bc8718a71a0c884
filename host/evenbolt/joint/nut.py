"""How the clamp force spreads over a nut's turns.

Reconstructed from an incomplete copy of a Lviv Polytechnic paper (ISSN 2311-0368, 2014, 2(42)).
With z from the free face and q the load per length, (γq)'' = βq − θ, (γq)' = 0 at z = 0, and q
integrates to F. γ is constant within a turn, so each turn has an exact solution.
"""

import math
from dataclasses import dataclass

from evenbolt.errors import InputError
from evenbolt.joint.bolt import NUT_HEIGHT, Bolt, Friction, check_range
from evenbolt.joint.methods import STEEL_MODULUS_MPA

STANDARD_LAMBDAS = (0.86, 1.0)  # recalled from textbooks, and unconfirmed
_ACROSS_FLATS = 1.5  # of the diameter
_POISSON = 0.3
_STANDARD_HEIGHT = 0.541  # of the pitch
_TAPERED_HEIGHT = 0.501
_TAPER = math.tan(math.radians(2 + 20 / 60))
_MAX_GROWTH = 22  # of the exponent along the nut, beyond which rounding errors take over


@dataclass(frozen=True)
class Nut:
    """None means the usual: 0.8 diameters high, 1.5 wide, and the standard thread's λ."""

    height_mm: float | None = None
    outer_diameter_mm: float | None = None
    tapered: bool = False  # the 120° self-locking thread
    bolt_lambda: float | None = None
    nut_lambda: float | None = None
    bolt_modulus_mpa: float = STEEL_MODULUS_MPA
    nut_modulus_mpa: float = STEEL_MODULUS_MPA


@dataclass(frozen=True)
class NutLoad:
    """Loads by turn, from the bearing face; the last may be part of a turn."""

    with_torsion_n: list[float]
    without_torsion_n: list[float]
    turns: float
    torque_nm: float
    height_mm: float
    outer_diameter_mm: float
    bolt_lambda: float
    nut_lambda: float


def _lambdas(nut: Nut) -> tuple[float, float]:
    if nut.tapered and None in (nut.bolt_lambda, nut.nut_lambda):
        raise InputError(
            "the tapered thread's compliance factors are not published: "
            "give both the bolt's lambda and the nut's"
        )
    bolt_lambda = STANDARD_LAMBDAS[0] if nut.bolt_lambda is None else nut.bolt_lambda
    nut_lambda = STANDARD_LAMBDAS[1] if nut.nut_lambda is None else nut.nut_lambda
    check_range("the bolt's lambda", bolt_lambda, 0.01, 100)
    check_range("the nut's lambda", nut_lambda, 0.01, 100)
    return bolt_lambda, nut_lambda


def _carried(
    turns: list[tuple[float, float]], beta: float, theta: float, start: float
) -> list[float]:
    """The load of each turn, given as (length, γ), when γq starts at `start` on the free face."""
    loads = []
    offset, slope = start, 0.0
    for length, gamma in turns:
        m = math.sqrt(beta / gamma)
        level = gamma * theta / beta
        cosh, sinh = math.cosh(m * length), math.sinh(m * length)
        next_slope = (offset - level) * m * sinh + slope * cosh
        offset = level + (offset - level) * cosh + slope / m * sinh
        loads.append((next_slope - slope + theta * length) / beta)
        slope = next_slope
    return loads


def _spread(
    turns: list[tuple[float, float]], beta: float, theta: float, preload_n: float
) -> list[float]:
    if sum(length * math.sqrt(beta / gamma) for length, gamma in turns) > _MAX_GROWTH:
        raise InputError("the far turns of this nut carry nothing; check its size and the lambdas")
    forced, free = _carried(turns, beta, theta, 0), _carried(turns, beta, 0, 1)
    scale = (preload_n - sum(forced)) / sum(free)
    return [a + scale * b for a, b in zip(forced, free, strict=True)][::-1]


def nut_load(bolt: Bolt, preload_n: float, friction: Friction, nut: Nut | None = None) -> NutLoad:
    nut = nut or Nut()
    d, pitch, radius = bolt.diameter_mm, bolt.pitch_mm, bolt.d2_mm / 2
    height = NUT_HEIGHT * d if nut.height_mm is None else nut.height_mm
    outer = _ACROSS_FLATS * d if nut.outer_diameter_mm is None else nut.outer_diameter_mm
    check_range("the nut's height", height, pitch, 3 * d, " mm")
    check_range("the nut's outer diameter", outer, 1.05 * d, 20 * d, " mm")
    bolt_e, nut_e = nut.bolt_modulus_mpa, nut.nut_modulus_mpa
    check_range("the bolt's modulus", bolt_e, 1000, 1_000_000, " MPa")
    check_range("the nut's modulus", nut_e, 1000, 1_000_000, " MPa")
    bolt_lambda, nut_lambda = _lambdas(nut)

    count = math.ceil(height / pitch - 1e-9)
    if nut.tapered and count * _TAPER >= 1:
        raise InputError(f"the taper leaves no thread after 24 turns, and this nut has {count}")
    turns = []
    for index in range(1, count + 1):  # from the free face
        flank = _TAPERED_HEIGHT * (1 - index * _TAPER) if nut.tapered else _STANDARD_HEIGHT
        gamma = pitch / (math.pi * bolt.d2_mm * flank) * (bolt_lambda / bolt_e + nut_lambda / nut_e)
        turns.append((pitch if index > 1 else height - (count - 1) * pitch, gamma))

    helix = math.radians(bolt.helix_deg)
    half_profile = math.radians(60 if nut.tapered else 30)
    thread_arm = radius * math.tan(helix + math.atan(friction.thread / math.cos(half_profile)))
    torque_nmm = 1000 * bolt.torques(preload_n, friction).head_friction_nm + preload_n * thread_arm
    lead = radius * math.tan(helix)
    bolt_gi = bolt_e / (2 + 2 * _POISSON) * math.pi * bolt.d1_mm**4 / 32
    nut_gi = nut_e / (2 + 2 * _POISSON) * math.pi * (outer**4 - d**4) / 32
    axial = 1 / (bolt_e * bolt.area_mm2) + 4 / (nut_e * math.pi * (outer**2 - d**2))
    twist = lead * (1 / bolt_gi + 1 / nut_gi) * thread_arm
    return NutLoad(
        _spread(turns, axial + twist, lead * torque_nmm / (nut_gi * height), preload_n),
        _spread(turns, axial, 0, preload_n),
        height / pitch,
        torque_nmm / 1000,
        height,
        outer,
        bolt_lambda,
        nut_lambda,
    )
