"""Whether friction holds a bolt against its own thread's slope."""

import math
from dataclasses import dataclass

from evenbolt.joint.bolt import Bolt, Friction

# The share of friction that is left, in the thread and under the head.
_CONDITIONS = {
    "at rest": (1.0, 1.0),
    "mild vibration": (0.30, 0.25),
    "severe vibration": (0.15, 0.20),
}


@dataclass(frozen=True)
class Locking:
    """`margin` is the holding torque over the torque that unwinds; the clamp force cancels."""

    condition: str
    friction: Friction
    margin: float
    holds: bool


def _margin(bolt: Bolt, friction: Friction) -> float:
    thread_mm = friction.thread / math.cos(math.radians(30)) * bolt.d2_mm / 2
    unwinding_mm = bolt.d2_mm / 2 * math.tan(math.radians(bolt.helix_deg))
    return (thread_mm + friction.head * bolt.bearing_mm / 2) / unwinding_mm


def critical_friction(bolt: Bolt) -> float:
    """Below this, equal in thread and head, the bolt unwinds."""
    return 1 / _margin(bolt, Friction(1, 1))


def locking_margins(bolt: Bolt, friction: Friction) -> list[Locking]:
    """At rest, and at both ends of the published loss of friction under vibration."""
    cases = []
    for condition, (thread_left, head_left) in _CONDITIONS.items():
        left = Friction(friction.thread * thread_left, friction.head * head_left)
        margin = _margin(bolt, left)
        cases.append(Locking(condition, left, margin, margin > 1))
    return cases
