"""The unit on a dial wrench's scale. Its owner gets the targets in it."""

import re
from typing import NamedTuple

from boltcore.bolt import units
from evenbolt.errors import InputError
from evenbolt.inputs import TORQUE

_WORDING_KEYS = ("unit_nm", "unit_ft_lb", "unit_in_lb", "unit_kgf_m")


class Scale(NamedTuple):
    name: str
    wording_key: str
    decimals: int
    nm: float  # in one of it

    @property
    def typed(self) -> str:
        return self.name.replace("·", "-")

    def of(self, torque_mnm: int) -> float:
        return torque_mnm / 1000 / self.nm


SCALES = tuple(
    Scale(name, key, decimals, TORQUE.factor(name) or 1)
    for name, key, decimals in zip(units.NAMES, _WORDING_KEYS, units.DECIMALS, strict=True)
)
NEWTON_METRES = SCALES[units.UNIT_NM]


def scale_of(unit_nm: float | None) -> Scale | None:
    return next((scale for scale in SCALES if scale.nm == unit_nm), None)


def scale_in(torque: str) -> Scale | None:
    """The scale that a typed torque is in, unless that is N·m."""
    scale = scale_of(TORQUE.factor(re.split(r"\d", torque)[-1]))
    return None if scale == NEWTON_METRES else scale


def parse_scale(text: str) -> Scale:
    if scale := scale_of(TORQUE.factor(text)):
        return scale
    raise InputError(f"--unit: unknown unit '{text[:40]}'; choose from Nm, ft-lb, in-lb, kgf-m")
