"""Seeded bolts: sound ones, and each way in which a bolt is hard to measure."""

import math
import random
from dataclasses import replace

from evenbolt.sim.world.bolt import Bolt
from evenbolt.sim.world.design import Design, Friction, Size
from evenbolt.sim.world.roughness import DEFAULT_WORLD, bolt_roughness, group_roughness

SOUND_FRICTION = (0.10, 0.21)
HARD_KINDS = (
    "dry",
    "rusty",
    "galling",
    "yielding",
    "thread_locked",
    "seized",
    "stripping",
    "drifting",
    "aged",
    "prevailing_nut",
)
KINDS = ("sound", "stiff", "soft", "left_hand", *HARD_KINDS)

_THREADS = ((6, 1.0), (8, 1.25), (10, 1.5), (12, 1.75), (14, 2.0), (16, 2.0))
_GRADES = (("8.8", 640.0), ("10.9", 900.0), ("12.9", 1080.0))
SIZES = tuple(
    Size(f"M{diameter}x{pitch:g}", diameter, pitch, grade, yield_mpa)
    for diameter, pitch in _THREADS
    for grade, yield_mpa in _GRADES
)


def random_friction(rng: random.Random, mu: float | None = None) -> Friction:
    """An oiled bolt. `mu` is the mean of thread and head; the thread tends to be the rougher."""
    mean = rng.uniform(*SOUND_FRICTION) if mu is None else mu
    split = rng.uniform(-0.10, 0.18)
    return Friction(
        thread=mean * (1 + split),
        head=mean * (1 - split),
        static_excess=rng.uniform(0.0, 0.2),
        static_decay_deg=rng.uniform(0.15, 0.5),
        drift_per_deg=rng.uniform(-0.8e-4, 1.4e-4),
        ripple=rng.uniform(-0.006, 0.006),
        ripple_period_deg=rng.uniform(15, 60),
    )


def random_design(
    rng: random.Random, size: Size, kind: str = "sound", mu: float | None = None
) -> Design:
    """A joint between 25° and 260° from seating to the usual force, unless `kind` picks an end."""
    grip, parts = {"stiff": ((2.5, 3.5), (0.4, 0.6)), "soft": ((8.0, 10.0), (2.5, 4.0))}.get(
        kind, ((2.5, 10.0), (0.4, 3.0))
    )
    return Design(
        size,
        random_friction(rng, mu),
        grip_diameters=rng.uniform(*grip),
        parts_compliance=math.exp(rng.uniform(math.log(parts[0]), math.log(parts[1]))),
        bearing_diameters=rng.uniform(1.26, 1.34),
        strength=rng.uniform(1.02, 1.12),
        left_hand=kind == "left_hand",
    )


def random_bolt(
    rng: random.Random,
    kind: str = "sound",
    size: Size | None = None,
    torque_nm: float | None = None,
    world: str = DEFAULT_WORLD,
    mu: float | None = None,
) -> Bolt:
    """A bolt as it stands before its probe: at `torque_nm`, by default its size's usual torque.

    `mu` is its friction, if that is not to be drawn.
    """
    if kind not in KINDS:
        raise ValueError(f"unknown kind of bolt '{kind}'; choose from {', '.join(KINDS)}")
    size = size or rng.choice(SIZES)
    torque_nm = size.usual_torque_nm if torque_nm is None else torque_nm
    design = random_design(rng, size, kind, mu)
    own = random.Random(repr(design))  # so that a seed gives the same bolt in every world
    design = replace(design, roughness=bolt_roughness(own, group_roughness(own, world)))
    bolt = Bolt(spoil(rng, design, kind, torque_nm))
    bolt.preset(torque_nm)
    return bolt


def spoil(rng: random.Random, design: Design, kind: str, torque_nm: float) -> Design:
    """Give a sound design one of the `HARD_KINDS`, such that it shows near this torque."""
    size, friction, uniform = design.size, design.friction, rng.uniform
    force_n = torque_nm / size.nm_per_n(friction.thread, friction.head)
    match kind:
        case "dry":
            friction = replace(friction, thread=uniform(0.22, 0.45), head=uniform(0.14, 0.26))
        case "rusty":
            friction = replace(
                friction,
                thread=uniform(0.35, 0.5),
                head=uniform(0.2, 0.5),
                static_excess=uniform(0.1, 0.3),
                ripple=uniform(0.01, 0.04),
                ripple_period_deg=uniform(4, 15),
            )
        case "galling":
            friction = replace(
                friction,
                galling_per_deg=uniform(0.004, 0.015),
                ripple=uniform(0.01, 0.05),
                ripple_period_deg=uniform(2, 6),
            )
        case "drifting":
            drift = rng.choice((-1, 1)) * uniform(0.0006, 0.002)
            friction = replace(friction, drift_per_deg=drift)
        case "aged":
            friction = replace(friction, aged_excess=uniform(0.3, 1.1))
        case "prevailing_nut":
            friction = replace(friction, prevailing_nm=torque_nm * uniform(0.05, 0.2))
        case "thread_locked":
            friction = replace(
                friction,
                bond_nm=torque_nm * uniform(0.2, 0.6),
                prevailing_nm=torque_nm * uniform(0.08, 0.25),
            )
        case "seized":
            friction = replace(friction, bond_nm=torque_nm * uniform(2.0, 4.0))
        case "yielding":
            stated_n = size.yield_force_n(friction.thread, size.yield_mpa)
            return replace(design, strength=force_n / stated_n * uniform(0.9, 1.0))
        case "stripping":
            return replace(design, strip_force_n=force_n * uniform(0.88, 1.0))
    return replace(design, friction=friction)
