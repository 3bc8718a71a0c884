"""The friction test: coefficients from a rig's clamp force, total torque and thread torque."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from evenbolt.errors import InputError
from evenbolt.joint.bolt import Bolt, Friction, check_range

TEST_SAFETY = 2.5
_TORSION_ALLOWANCE = 1.3
_STEPS = (0.2, 0.4, 0.6, 0.8)


@dataclass(frozen=True)
class LoadStep:
    preload_n: float
    torque_nm: float
    thread_torque_nm: float


@dataclass(frozen=True)
class FrictionFit:
    """Standard deviations are of the single steps, and None for one step."""

    friction: Friction
    thread_sd: float | None
    head_sd: float | None
    steps: list[Friction]


@dataclass(frozen=True)
class LoadPlan:
    limit_n: float
    steps_n: list[float]


def measure_friction(bolt: Bolt, step: LoadStep) -> Friction:
    stretch_nm = bolt.torques(step.preload_n, Friction(0, 0)).stretch_nm
    if not step.thread_torque_nm <= step.torque_nm:
        raise InputError(
            f"the thread torque, {step.thread_torque_nm:g} N·m, is part of the total torque, "
            f"so it cannot exceed {step.torque_nm:g} N·m"
        )
    if step.thread_torque_nm < stretch_nm:
        raise InputError(
            f"a thread torque of {step.thread_torque_nm:g} N·m cannot give {step.preload_n:g} N: "
            f"even without friction that takes {stretch_nm:.3g} N·m"
        )
    climb = math.atan(2000 * step.thread_torque_nm / (step.preload_n * bolt.d2_mm))
    thread = max(math.tan(climb - math.radians(bolt.helix_deg)), 0) * math.cos(math.radians(30))
    head = 2000 * (step.torque_nm - step.thread_torque_nm) / (step.preload_n * bolt.bearing_mm)
    if max(thread, head) > 1:
        raise InputError(
            f"these values give a friction of {max(thread, head):.3g}, which no bolt has; check "
            f"the units (the clamp force is read as {step.preload_n:g} N)"
        )
    return Friction(thread, head)


def fit_friction(bolt: Bolt, steps: Sequence[LoadStep]) -> FrictionFit:
    """Least squares of each torque against the clamp force, through zero."""
    if not steps:
        raise InputError("there are no load steps")
    singles = [measure_friction(bolt, step) for step in steps]
    weights = [step.preload_n for step in steps]
    centre = LoadStep(
        statistics.fmean([step.preload_n for step in steps], weights),
        statistics.fmean([step.torque_nm for step in steps], weights),
        statistics.fmean([step.thread_torque_nm for step in steps], weights),
    )
    several = len(steps) > 1
    return FrictionFit(
        measure_friction(bolt, centre),
        statistics.stdev(single.thread for single in singles) if several else None,
        statistics.stdev(single.head for single in singles) if several else None,
        singles,
    )


def plan_friction_test(bolt: Bolt, safety_factor: float = TEST_SAFETY) -> LoadPlan:
    check_range("the safety factor", safety_factor, 1, 10)
    limit_n = bolt.yield_mpa / safety_factor * bolt.area_mm2 / _TORSION_ALLOWANCE
    return LoadPlan(limit_n, [share * limit_n for share in _STEPS])
