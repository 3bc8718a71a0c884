"""Torque units for display. Neither conversion allocates, up to 10,000 N·m."""

from boltcore.compat import const

UNIT_NM = const(0)
UNIT_FT_LB = const(1)
UNIT_IN_LB = const(2)
UNIT_KGF_M = const(3)

NAMES = ("N·m", "ft·lb", "in·lb", "kgf·m")
DECIMALS = (1, 1, 0, 2)

# So many steps of the last decimal make so many mN·m, within 2 ppm.
_STEPS = (1, 55, 66, 15)
_MNM = (100, 7457, 7457, 1471)


def to_steps(torque_mnm: int, unit: int) -> int:
    """The torque as a count of the unit's last decimal: 80 N·m is 800, or 590 in ft·lb."""
    steps = (abs(torque_mnm) * _STEPS[unit] + (_MNM[unit] >> 1)) // _MNM[unit]
    return -steps if torque_mnm < 0 else steps


def from_steps(steps: int, unit: int) -> int:
    torque_mnm = (abs(steps) * _MNM[unit] + (_STEPS[unit] >> 1)) // _STEPS[unit]
    return -torque_mnm if steps < 0 else torque_mnm
