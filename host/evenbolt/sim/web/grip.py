"""Turns held keys into a pull of the simulated hand.

A pace sets only how fast the arm moves. When to let go is up to the user.
"""

import math
from random import Random

from evenbolt.sim.calibration_rig import Rig
from evenbolt.sim.web.commands import Pace
from evenbolt.sim.world import Bolt, Hand

# As a person does, the arm moves faster where the joint feels soft. Per pace: the wanted rise in
# effort per second, and the least and the most speed in degrees per second.
_PACES: dict[Pace, tuple[float, float, float]] = {
    "slow": (0.04, 2.0, 4.5),
    "steady": (0.0, 7.0, 7.0),
    "fast": (0.3, 9.0, 45.0),
}
_FEEL_S = 0.25
_SPEED_UP_S = 0.3  # for the speed to grow e-fold
_STRONGEST_EFFORT = 3.5
_RATCHET_FROM_DEG = 25.0
_UNLOADED_NM = 0.2


class Grip:
    """The wrench's handle: in the hand and on a bolt, or else on a rig with a known load."""

    def __init__(self, rng: Random) -> None:
        self.clockwise = 0  # what the user asks for; 0 is to let go
        self.pace: Pace = "steady"
        self.hand = Hand("steady", rng)
        self.rig = Rig(rng)
        self._pulling = 0
        self._next_socket: tuple[Bolt, float] | None = None
        self._felt_effort = self._felt_deg = self._speed_deg_per_s = 0.0

    @property
    def torque_nm(self) -> float:
        return self.hand.torque_nm + self.rig.torque_nm

    @property
    def angle_deg(self) -> float:
        return self.hand.angle_deg

    @property
    def at_rest(self) -> bool:
        return not self.is_in_hand and abs(self.rig.torque_nm) < _UNLOADED_NM

    @property
    def is_in_hand(self) -> bool:
        return bool(self._pulling) or abs(self.hand.torque_nm) >= _UNLOADED_NM

    def put_on(self, bolt: Bolt, extension: float) -> None:
        """Lets go first, if need be."""
        self.clockwise = 0
        self._next_socket = bolt, extension

    def advance(self, dt_s: float) -> None:
        hand = self.hand
        if self._pulling and self._pulling != self.clockwise:
            self._pulling = 0
            hand.release()
        if not self._pulling and (hand.idle or not hand.load_nm):
            self._between_pulls()
        effort, travel_deg = hand.effort, hand.travel_deg
        hand.advance(dt_s)
        self.rig.advance(dt_s)
        if self._pulling:
            kept = math.exp(-dt_s / _FEEL_S)
            self._felt_effort = kept * self._felt_effort + hand.effort - effort
            self._felt_deg = kept * self._felt_deg + abs(hand.travel_deg - travel_deg)
            self._set_speed(dt_s)

    def _between_pulls(self) -> None:
        hand = self.hand
        if self._next_socket:
            hand.engage(*self._next_socket)
            hand.lift()  # no key could take the wrench's weight off the bolt
            self._next_socket = None
        if self.clockwise:
            self._pulling = self.clockwise
            self._felt_effort = self._felt_deg = 0.0
            self._speed_deg_per_s = _PACES[self.pace][1]
            hand.pull(self.clockwise, hand.pace_for(self._speed_deg_per_s))
        elif hand.idle and abs(hand.angle_deg) > _RATCHET_FROM_DEG:
            hand.swing(-hand.angle_deg)

    def _set_speed(self, dt_s: float) -> None:
        effort_per_s, least, most = _PACES[self.pace]
        effort_per_deg = abs(self._felt_effort) / max(self._felt_deg, 1e-6)
        wanted = min(most, effort_per_s / max(effort_per_deg, 1e-6))
        reachable = self._speed_deg_per_s * math.exp(dt_s / _SPEED_UP_S)
        self._speed_deg_per_s = max(least, min(wanted, reachable))
        spent = self.hand.effort > _STRONGEST_EFFORT
        self.hand.pace = 0 if spent else self.hand.pace_for(self._speed_deg_per_s)
