"""One rubbing surface, the thread's or the head's: how its friction departs from a constant."""

import math
import random

from evenbolt.sim.world.design import Design

_STATIC_RECOVERY_S = 0.5
_GRAIN_PERIODS_DEG = ((1.5, 8.0), (8.0, 40.0))
_SPEED_MEMORY_S = 0.05  # the oil film needs this long to follow a change of speed
_CRAWL_DEG_PER_S = 0.5  # slower than this, friction stops changing
_SLOW_PULL_DEG_PER_S = 3.0  # the stated friction is that of the last degrees of a careful pull
_STUCK_DEG_PER_S = 0.1


class Contact:
    """`factor` multiplies the sliding friction, and `static` and `aged` are shares on top of it.

    A rounded contact follows Dahl: it bears the share `grip` of its friction, from -1 to 1, and
    slips a little with every change of load. A sharp one sticks until it bears all of it.
    """

    def __init__(self, design: Design, rng: random.Random) -> None:
        self.position_deg = self.grip = 0.0
        self.factor = 1.0
        self.static = self._full_static = design.friction.static_excess
        self.aged = design.friction.aged_excess
        self._decay_deg = design.friction.static_decay_deg
        self._rounded_deg = design.roughness.rounded
        self._per_decade = design.roughness.speed
        self._grain = design.roughness.grain
        self._speed = 0.0
        self._waves = [
            value
            for periods in _GRAIN_PERIODS_DEG
            for value in (math.tau / rng.uniform(*periods), rng.uniform(0, math.tau))
        ]

    def resist(self, load_nm: float, friction_nm: float) -> tuple[int, float, float]:
        """The way that this load pushes it, the share that resists, and that share per degree."""
        if not self._rounded_deg:
            way = 1 if load_nm > 0 else -1
            return way, way, 0.0
        way = 1 if load_nm > self.grip * friction_nm else -1
        return way, self.grip, (1 - way * self.grip) / self._rounded_deg

    def rest(self, seconds: float) -> None:
        left = math.exp(-seconds / _STATIC_RECOVERY_S)
        static = self._full_static - (self._full_static - self.static) * left
        self.grip *= (1 + self.static + self.aged) / (1 + static + self.aged)
        self.static, self._speed = static, 0.0

    def move(self, step_deg: float, dt_s: float) -> None:
        slid_deg = abs(step_deg)
        self.position_deg += step_deg
        if self._rounded_deg:
            way = 1 if step_deg > 0 else -1
            self.grip = way + (self.grip - way) * math.exp(-slid_deg / self._rounded_deg)
            # Only the part of the contact that already slips loses its static friction.
            slid_deg *= max(0.0, way * self.grip)
        if slid_deg > (_STUCK_DEG_PER_S * dt_s if self._rounded_deg else 0):
            fade = math.exp(-slid_deg / self._decay_deg)
            self.static *= fade
            self.aged *= fade
        else:
            self.static += (self._full_static - self.static) * dt_s / (_STATIC_RECOVERY_S + dt_s)
        factor = 1.0
        if self._per_decade:
            self._speed += (slid_deg - self._speed * dt_s) / (_SPEED_MEMORY_S + dt_s)
            pace = (self._speed + _CRAWL_DEG_PER_S) / (_SLOW_PULL_DEG_PER_S + _CRAWL_DEG_PER_S)
            factor += self._per_decade * math.log10(pace)
        if self._grain:
            fine, fine_phase, coarse, coarse_phase = self._waves
            at = self.position_deg
            factor += self._grain * (
                math.sin(fine * at + fine_phase) + math.sin(coarse * at + coarse_phase)
            )
        self.factor = factor
