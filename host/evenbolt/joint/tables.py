"""Published figures: friction by coating and lubricant, and the rules of thumb.

From V. V. Feloniuk's diploma thesis (2020) and V. Bilichenko and D. Borysyuk (2017).
"""

from dataclasses import dataclass

from evenbolt.joint.bolt import Bolt, Friction
from evenbolt.joint.names import parse_choice
from evenbolt.joint.threads import is_coarse

LUBRICANTS = ("dry", "grease", "oil", "mos2")

# Steel, M10, in hundredths, for each lubricant: thread from, to; head from, to.
COATINGS = {
    "bare": ((32, 52, 14, 24), (18, 23, 10, 14), (16, 21, 11, 14), (11, 15, 7, 10)),
    "phosphate": ((15, 23, 9, 12), (15, 20, 10, 13), (15, 19, 9, 13), (14, 17, 7, 10)),
    "zinc": ((24, 40, 7, 10), (15, 20, 9, 11), (14, 19, 8, 11), (14, 19, 6, 9)),
    "cadmium": ((24, 32, 12, 24), (15, 25, 5, 15), (16, 22, 5, 13), (11, 15, 4, 7)),
    "oxide": ((50, 84, 20, 43), (39, 51, 19, 29), (37, 47, 19, 29), (15, 21, 7, 11)),
}

# Torque over force times diameter: tighten, loosen, loosen an aged joint.
_THUMB = {
    "coarse": {"dry": (0.331, 0.278, 0.431), "oiled": (0.152, 0.114, 0.171)},
    "fine": {"dry": (0.333, 0.285, 0.428), "oiled": (0.155, 0.120, 0.150)},
}


@dataclass(frozen=True)
class RuleOfThumb:
    series: str
    condition: str
    tighten_nm: float
    loosen_nm: float
    loosen_aged_nm: float


def table_friction(coating: str, lubricant: str) -> tuple[Friction, Friction]:
    """The least and the most friction to expect."""
    row = COATINGS[parse_choice(coating, COATINGS, "coating")]
    cell = row[LUBRICANTS.index(parse_choice(lubricant, LUBRICANTS, "lubricant"))]
    return Friction(cell[0] / 100, cell[2] / 100), Friction(cell[1] / 100, cell[3] / 100)


def rules_of_thumb(bolt: Bolt, preload_n: float) -> list[RuleOfThumb]:
    """Dry, then oiled, exactly as published."""
    bolt.check_preload(preload_n)
    series = "coarse" if is_coarse(bolt.thread) else "fine"
    scale_nm = preload_n * bolt.diameter_mm / 1000
    return [
        RuleOfThumb(series, condition, *(factor * scale_nm for factor in factors))
        for condition, factors in _THUMB[series].items()
    ]
