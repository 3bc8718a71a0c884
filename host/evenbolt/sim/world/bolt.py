"""One bolt: a head and a thread that stick and slide apart, joined by a shank that winds up.

Angles and torques are positive when tightening. Each step solves the balance of torques exactly
for the contacts that slide; inertia is left out.
"""

import math
from dataclasses import dataclass

from evenbolt.sim.world.design import COS_FLANK, Design

_STATIC_RECOVERY_S = 0.5
_BOND_BREAKS_DEG = 3.0
_SEATING_SHARE = 0.08  # of the usual force: below it the joint is still closing, and softer
_YIELD_ONSET = 0.95  # of the yield force
_YIELD_WIDTH = 0.12
_HARDENING = 0.04  # the stiffness that is left in full yield
_FRACTURE_DEG = 540.0  # of plastic turn
_STRIP_FADE_DEG = 70.0
_MAX_FRICTION = 0.9


@dataclass
class Slide:
    """The truth about one stroke in which the thread turned."""

    direction: int
    breakaway_nm: float  # unsigned: the torque at which the thread let go
    force_before_n: float
    force_after_n: float
    turn_deg: float = 0.0


class Bolt:
    """`head_deg` is what a mechanic can see. The rest is the truth, and is for scoring only."""

    def __init__(self, design: Design, loose_deg: float = 0.0) -> None:
        size, friction = design.size, design.friction
        self.design = design
        self.size = size
        self.head_deg = 0.0
        self.force_n = 0.0
        self.mu_thread = friction.thread
        self.mu_head = friction.head
        self.plastic_deg = 0.0
        self.stripped = False
        self.slides: list[Slide] = []

        self._thread_deg = 0.0
        self._stretch_deg = -loose_deg  # the elastic part of the turn since the head touched
        self._slide: Slide | None = None
        self._head_static = self._thread_static = friction.static_excess
        self._head_aged = self._thread_aged = friction.aged_excess
        self._bond_nm = friction.bond_nm
        self._highest_force_n = 0.0
        self._stiffness = design.force_n_per_deg
        self._shank = design.shank_nm_per_deg
        self._usual_n = size.usual_force_n
        self._seating_deg = 2 * _SEATING_SHARE * self._usual_n / self._stiffness
        self._bearing_radius_m = design.bearing_diameters * size.diameter_mm / 2000
        self._pitch_radius_m = size.pitch_diameter_mm / 2000
        self._tan_helix = size.tan_helix
        self._yield_n = size.yield_force_n(friction.thread, size.yield_mpa * design.strength)
        self._tighten_arm_m = self._loosen_arm_m = 0.0
        self._update_thread_arms()

    @property
    def yielded(self) -> bool:
        return self.plastic_deg > 1.0 and not self.stripped

    @property
    def running_nm_per_kn(self) -> float:
        return 1000 * (self._tighten_arm_m + self.mu_head * self._bearing_radius_m)

    @property
    def ratio(self) -> float:
        """Running torque when loosening over that when tightening, at one clamp force."""
        head_arm_m = self.mu_head * self._bearing_radius_m
        return (self._loosen_arm_m + head_arm_m) / (self._tighten_arm_m + head_arm_m)

    @property
    def stated_yield_force_n(self) -> float:
        """Where a bolt of exactly the stated class would yield, at this thread friction."""
        return self.size.yield_force_n(self.mu_thread, self.size.yield_mpa)

    def force_at(self, running_torque_nm: float) -> float:
        """The clamp force of a stop at this running torque, had the bolt no limit of strength."""
        useful_nm = running_torque_nm - self.design.friction.prevailing_nm
        return max(0.0, 1000 * useful_nm / self.running_nm_per_kn)

    def preset(self, running_torque_nm: float) -> None:
        """Leave the bolt as a tightening to this torque would, some time ago."""
        limit_n = min(self._yield_n * (_YIELD_ONSET + _YIELD_WIDTH), self.design.strip_force_n)
        force_n = min(self.force_at(running_torque_nm), limit_n)
        self._stretch_deg = self._stretch_for(force_n)
        self.force_n = self._highest_force_n = force_n
        holds_m = min(self._tighten_arm_m, self.mu_head * self._bearing_radius_m)
        self.head_deg = self._thread_deg + force_n * holds_m / self._shank

    def unscrew(self) -> None:
        """Take the bolt out, and run it in again finger-tight."""
        self._stretch_deg = self.force_n = self._bond_nm = self._head_aged = self._thread_aged = 0.0
        self.head_deg = self._thread_deg

    def slacken(self, force_n: float) -> None:
        """Something else squeezed the joint by as much as this force would (or let it go)."""
        self._stretch_deg -= force_n / self._stiffness
        self._update_force()

    def rest(self, seconds: float) -> None:
        """The wrench was off for this long: the stroke is over, and static friction returns."""
        self._slide = None
        excess = self.design.friction.static_excess
        left = math.exp(-seconds / _STATIC_RECOVERY_S)
        self._head_static = excess - (excess - self._head_static) * left
        self._thread_static = excess - (excess - self._thread_static) * left

    def drive(self, torque_nm: float, spring_nm_per_deg: float, dt_s: float) -> float:
        """Load the head through a spring wound to this torque. Returns the torque that is left."""
        friction, force_n, shank = self.design.friction, self.force_n, self._shank
        twist_nm = shank * (self.head_deg - self._thread_deg)
        head_arm_m = (
            self.mu_head * self._bearing_radius_m * (1 + self._head_static + self._head_aged)
        )
        way = 1 if torque_nm > twist_nm else -1
        surplus_nm = way * (torque_nm - twist_nm) - head_arm_m * force_n
        head_step = way * surplus_nm / (spring_nm_per_deg + shank) if surplus_nm > 0 else 0.0

        wound_nm = twist_nm + shank * head_step
        direction = 1 if wound_nm > 0 else -1
        arm_m = self._tighten_arm_m if direction > 0 else self._loosen_arm_m
        # The excess multiplies friction alone, not the helix's share of the torque.
        arm_m += (self._tighten_arm_m + self._loosen_arm_m) * (
            (self._thread_static + self._thread_aged) / 2
        )
        holds_nm = direction * (arm_m * force_n + friction.prevailing_nm + self._bond_nm)
        thread_step = 0.0
        if direction * (wound_nm - holds_nm) > 0:
            elastic = self._elastic_share(direction)
            rate = (
                self._stiffness
                * elastic
                * min(1.0, max(0.0, self._stretch_deg / self._seating_deg))
            )
            thread_rate = direction * arm_m * rate
            if head_step and way == direction:
                breakaway_nm = holds_nm + way * head_arm_m * force_n
                unwinds = spring_nm_per_deg / shank
                slope = spring_nm_per_deg + thread_rate * (1 + unwinds) + way * head_arm_m * rate
                thread_step = (torque_nm - breakaway_nm - unwinds * (holds_nm - twist_nm)) / max(
                    slope, spring_nm_per_deg / 2, 1e-3
                )
                head_step = thread_step + (holds_nm + thread_rate * thread_step - twist_nm) / shank
                if self._slide is None or self._slide.direction != direction:
                    self._slide = Slide(direction, abs(breakaway_nm), force_n, force_n)
                    self.slides.append(self._slide)
            else:
                thread_step = (wound_nm - holds_nm) / max(shank + thread_rate, shank / 2)
            self._turn_thread(thread_step, elastic)

        recovery = dt_s / (_STATIC_RECOVERY_S + dt_s)
        if not thread_step:
            self._thread_static += (friction.static_excess - self._thread_static) * recovery
        if not head_step:
            self._head_static += (friction.static_excess - self._head_static) * recovery
            return torque_nm
        self.head_deg += head_step
        slid_deg = abs(head_step)
        fade = math.exp(-slid_deg / friction.static_decay_deg)
        self._head_static *= fade
        self._head_aged *= fade
        self.mu_head *= 1 + friction.drift_per_deg * slid_deg * force_n / self._usual_n
        return torque_nm - spring_nm_per_deg * head_step

    def _elastic_share(self, direction: int) -> float:
        """How much of a turn of the thread becomes stretch. Below zero the joint is giving way."""
        if direction < 0:
            return 1.0
        if self.stripped:
            return -max(0.0, self._stretch_deg) / _STRIP_FADE_DEG
        if self.force_n < self._highest_force_n:
            return 1.0
        into_yield = (self.force_n / self._yield_n - _YIELD_ONSET) / _YIELD_WIDTH
        return 1.0 if into_yield <= 0 else max(_HARDENING, 1 - into_yield)

    def _turn_thread(self, step_deg: float, elastic: float) -> None:
        friction, slid_deg = self.design.friction, abs(step_deg)
        self._thread_deg += step_deg
        self._stretch_deg += step_deg * elastic
        if elastic < 1:
            self.plastic_deg += step_deg * (1 - elastic)
        self._update_force()
        if self.force_n > self._highest_force_n:
            self._highest_force_n = self.force_n
        if self.force_n > self.design.strip_force_n or self.plastic_deg > _FRACTURE_DEG:
            self.stripped = True
        fade = math.exp(-slid_deg / friction.static_decay_deg)
        self._thread_static *= fade
        self._thread_aged *= fade
        if self._bond_nm:
            self._bond_nm *= math.exp(-slid_deg / _BOND_BREAKS_DEG)
        wear = (friction.drift_per_deg + friction.galling_per_deg) * self.force_n / self._usual_n
        self.mu_thread = min(_MAX_FRICTION, self.mu_thread * (1 + wear * slid_deg))
        self._update_thread_arms()
        if self._slide:
            self._slide.force_after_n = self.force_n
            self._slide.turn_deg += slid_deg

    def _update_thread_arms(self) -> None:
        friction, helix = self.design.friction, self._tan_helix
        ripple = friction.ripple * math.sin(
            math.tau * self._thread_deg / friction.ripple_period_deg
        )
        slope = self.mu_thread * (1 + ripple) / COS_FLANK
        self._tighten_arm_m = self._pitch_radius_m * (slope + helix) / (1 - slope * helix)
        self._loosen_arm_m = self._pitch_radius_m * (slope - helix) / (1 + slope * helix)

    def _update_force(self) -> None:
        stretch, seating = self._stretch_deg, self._seating_deg
        if stretch >= seating:
            self.force_n = self._stiffness * (stretch - seating / 2)
        else:
            self.force_n = self._stiffness * max(0.0, stretch) ** 2 / (2 * seating)

    def _stretch_for(self, force_n: float) -> float:
        linear_deg = force_n / self._stiffness
        if linear_deg >= self._seating_deg / 2:
            return linear_deg + self._seating_deg / 2
        return math.sqrt(2 * self._seating_deg * linear_deg)
