"""What real bolts, arms and gauges add to the textbook's. Every range here is an assumption."""

import random
from dataclasses import dataclass, fields, replace

DEFAULT_WORLD = "rough"
WORLDS = ("rough", "sharp")

_BOLT_SCATTER = 0.2  # of an effect's size, between the bolts of one group
_HORIZONTAL_SHARE = 0.25  # of groups; an upright bolt bears none of the wrench's weight


@dataclass(frozen=True)
class Roughness:
    """One size for each effect. Zero switches it off."""

    rounded: float = 0.0  # degrees of slip over which friction builds up after a reversal
    creep: float = 0.0  # of a change of force, lost with each decade of time
    speed: float = 0.0  # change of friction with each decade of speed
    load: float = 0.0  # fall of friction with each doubling of force
    grain: float = 0.0  # RMS change of friction with position
    soft_arm: float = 0.0  # degrees that the arm gives; it brings mass, an extension and play
    uneven_hand: float = 0.0  # 1 is as uneven as a recorded real hand
    weight: float = 0.0  # N·m of the resting wrench on the bolt, clockwise
    hysteresis: float = 0.0  # of the gauge, as a share of the load


EFFECTS = tuple(field.name for field in fields(Roughness))

# From the mild end to the harsh one.
_RANGES = {
    "rounded": (0.03, 0.3),
    "creep": (0.01, 0.04),
    "speed": (0.01, -0.06),
    "load": (0.0, 0.06),
    "grain": (0.004, 0.012),
    "soft_arm": (8.0, 22.0),
    "uneven_hand": (0.4, 1.0),
    "weight": (0.5, 3.0),
    "hysteresis": (0.001, 0.003),
}
_OF_THE_BOLT = ("rounded", "creep", "speed", "load", "grain")


def group_roughness(rng: random.Random, world: str) -> Roughness:
    """What a group shares: its bolts' make, its oil and gasket, the wrench and the hand.

    `world` is "rough", "sharp", or effects joined by "+". "creep!" is creep at its harsh end.
    """
    drawn = {name: rng.uniform(*_RANGES[name]) for name in EFFECTS}
    side = rng.choice((-1, 1))
    drawn["weight"] *= side * (rng.random() < _HORIZONTAL_SHARE)
    sizes = {}
    for word in {"rough": EFFECTS, "sharp": ()}.get(world, world.split("+")):
        name = word.removesuffix("!")
        if name not in EFFECTS:
            raise ValueError(f"unknown world '{word}'; choose from {', '.join(WORLDS + EFFECTS)}")
        harshest = _RANGES[name][1] * (side if name == "weight" else 1)
        sizes[name] = drawn[name] if name == word else harshest
    return Roughness(**sizes)


def bolt_roughness(rng: random.Random, group: Roughness) -> Roughness:
    """One bolt of that group."""
    sizes = {}
    for name in _OF_THE_BOLT:
        low, high = sorted(_RANGES[name])
        size = getattr(group, name) * rng.lognormvariate(0, _BOLT_SCATTER)
        sizes[name] = size and min(high, max(low, size))
    return replace(group, **sizes)
