"""The physical world of the simulator: bolts, heads and hands, in exact floating-point equations.

Nothing here imports `boltcore`, so that the wrench is judged by physics that it does not share.
"""

from evenbolt.sim.world.bolt import Bolt, Slide
from evenbolt.sim.world.design import Design, Friction, Size
from evenbolt.sim.world.hand import STYLES, Hand, Style
from evenbolt.sim.world.head import Head
from evenbolt.sim.world.population import HARD_KINDS, KINDS, SIZES, random_bolt
from evenbolt.sim.world.roughness import DEFAULT_WORLD, EFFECTS, WORLDS, Roughness

__all__ = [
    "DEFAULT_WORLD",
    "EFFECTS",
    "HARD_KINDS",
    "KINDS",
    "SIZES",
    "STYLES",
    "WORLDS",
    "Bolt",
    "Design",
    "Friction",
    "Hand",
    "Head",
    "Roughness",
    "Size",
    "Slide",
    "Style",
    "random_bolt",
]
