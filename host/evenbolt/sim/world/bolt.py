"""One bolt: a head and a thread that stick and slide apart, joined by a shank that winds up.

Angles and torques are positive when tightening. Each step solves the balance of torques exactly
for the contacts that slide; inertia is left out.
"""

import math
import random
from dataclasses import dataclass

from evenbolt.sim.world.contact import Contact
from evenbolt.sim.world.design import COS_FLANK, Design

_BOND_BREAKS_DEG = 3.0
_SEATING_SHARE = 0.08  # of the usual force: below it the joint is still closing, and softer
_YIELD_ONSET = 0.95  # of the yield force
_YIELD_WIDTH = 0.12
_HARDENING = 0.04  # the stiffness that is left in full yield
_FRACTURE_DEG = 540.0  # of plastic turn
_STRIP_FADE_DEG = 70.0
_MAX_FRICTION = 0.9
_CREEP_TIMES_S = (0.5, 5.0, 50.0)  # a decade apart, which together creep with the log of time
_SLOW_STEP_S = 0.03  # creep, and the load's effect on friction, need no finer step
_LIGHTEST_LOAD = 0.1  # of the usual force: below it, friction rises no further
_SLIDING_GRIP = 0.9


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
        self.turning = False  # the head, visibly
        self.force_n = 0.0
        self.mu_thread = friction.thread
        self.mu_head = friction.head
        self.plastic_deg = 0.0
        self.stripped = False
        self.slides: list[Slide] = []

        grain = random.Random(repr(friction))
        self._head, self._thread = Contact(design, grain), Contact(design, grain)
        self._rounded = design.roughness.rounded > 0
        self._crept_deg = [0.0] * len(_CREEP_TIMES_S)
        self._load_power = math.log2(1 - design.roughness.load)
        self._load_factor, self._slow_s = 1.0, 0.0
        self._stretch_deg = -loose_deg  # the elastic part of the turn since the head touched
        self._slide: Slide | None = None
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

    @property
    def yielded(self) -> bool:
        return self.plastic_deg > 1.0 and not self.stripped

    @property
    def running_nm_per_kn(self) -> float:
        return 1000 * self._running_arm_m(self.force_n, 1)

    @property
    def ratio(self) -> float:
        """Running torque when loosening over that when tightening, at one clamp force."""
        return self._running_arm_m(self.force_n, -1) / self._running_arm_m(self.force_n, 1)

    @property
    def stated_yield_force_n(self) -> float:
        """Where a bolt of exactly the stated class would yield, at this thread friction."""
        return self.size.yield_force_n(self.mu_thread, self.size.yield_mpa)

    def force_at(self, running_torque_nm: float) -> float:
        """The clamp force of a slow pull to this torque, had the bolt no limit of strength."""
        useful_nm = max(0.0, running_torque_nm - self.design.friction.prevailing_nm)
        force_n = self._usual_n
        for _ in range(5):
            force_n = useful_nm / self._running_arm_m(force_n, 1)
        return force_n

    def preset(self, running_torque_nm: float) -> None:
        """Leave the bolt as a tightening to this torque would, some time ago."""
        limit_n = min(self._yield_n * (_YIELD_ONSET + _YIELD_WIDTH), self.design.strip_force_n)
        force_n = min(self.force_at(running_torque_nm), limit_n)
        self._stretch_deg = self._stretch_for(force_n)
        self.force_n = self._highest_force_n = force_n
        crept_deg = self.design.roughness.creep * force_n / self._stiffness
        self._crept_deg = [crept_deg] * len(_CREEP_TIMES_S)
        self._load_factor = factor = self._friction_factor(force_n)
        helix_m, thread_m = self._thread_arms_m(self.mu_thread * factor)
        head_m = self.mu_head * factor * self._bearing_radius_m
        holds_m = min(helix_m + thread_m, head_m)
        self.head_deg = self._thread.position_deg + force_n * holds_m / self._shank
        static = 1 + self._head.static + self._head.aged
        self._head.grip = -holds_m / head_m / static
        self._thread.grip = (holds_m - helix_m) / thread_m / static

    def unscrew(self) -> None:
        """Take the bolt out, and run it in again finger-tight."""
        self._stretch_deg = self.force_n = self._bond_nm = self._head.aged = self._thread.aged = 0.0
        self._crept_deg = [0.0] * len(_CREEP_TIMES_S)
        self.head_deg = self._thread.position_deg

    def slacken(self, force_n: float) -> None:
        """Something else squeezed the joint by as much as this force would (or let it go)."""
        self._stretch_deg -= force_n / self._stiffness
        self._update_force()

    def rest(self, seconds: float) -> None:
        """The wrench was off for this long: the stroke is over, and static friction returns."""
        self._slide, self.turning = None, False
        self._head.rest(seconds)
        self._thread.rest(seconds)
        self._pass_time(seconds)

    def drive(self, torque_nm: float, spring_nm_per_deg: float, dt_s: float) -> float:
        """Load the head through a spring wound to this torque. Returns the torque that is left."""
        friction, force_n, shank = self.design.friction, self.force_n, self._shank
        head, thread = self._head, self._thread
        twist_nm = shank * (self.head_deg - thread.position_deg)
        head_m = self.mu_head * self._load_factor * head.factor * self._bearing_radius_m
        head_m *= 1 + head.static + head.aged
        way, head_grip, firming = head.resist(torque_nm - twist_nm, head_m * force_n)
        spring = spring_nm_per_deg + firming * head_m * force_n
        surplus_nm = torque_nm - twist_nm - head_grip * head_m * force_n
        head_step = surplus_nm / (spring + shank) if way * surplus_nm > 0 else 0.0

        ripple = math.sin(math.tau * thread.position_deg / friction.ripple_period_deg)
        helix_m, thread_m = self._thread_arms_m(
            self.mu_thread * self._load_factor * thread.factor * (1 + friction.ripple * ripple)
        )
        thread_m *= 1 + thread.static + thread.aged
        rubs_nm = thread_m * force_n + friction.prevailing_nm + self._bond_nm
        wound_nm = twist_nm + shank * head_step
        direction, grip, firming = thread.resist(wound_nm - helix_m * force_n, rubs_nm)
        holds_nm = helix_m * force_n + grip * rubs_nm
        thread_step = 0.0
        if direction * (wound_nm - holds_nm) > 0:
            elastic = self._elastic_share(direction)
            seated = min(1.0, max(0.0, self._stretch_deg / self._seating_deg))
            rate = self._stiffness * elastic * seated
            thread_rate = (helix_m + grip * thread_m) * rate + firming * rubs_nm
            if head_step and spring_nm_per_deg and way == direction:
                breakaway_nm = holds_nm + head_grip * head_m * force_n
                unwinds = spring / shank
                slope = spring + thread_rate * (1 + unwinds) + head_grip * head_m * rate
                thread_step = torque_nm - breakaway_nm - unwinds * (holds_nm - twist_nm)
                thread_step /= max(slope, spring / 2)
                head_step = thread_step + (holds_nm + thread_rate * thread_step - twist_nm) / shank
                if direction * grip > _SLIDING_GRIP and (
                    self._slide is None or self._slide.direction != direction
                ):
                    self._slide = Slide(direction, abs(breakaway_nm), force_n, force_n)
                    self.slides.append(self._slide)
            else:
                thread_step = (wound_nm - holds_nm) / max(shank + thread_rate, shank / 2)
            self._turn_thread(thread_step, elastic)

        thread.move(thread_step, dt_s)
        head.move(head_step, dt_s)
        self.head_deg += head_step
        self.turning = head_step != 0 and way * head_grip > _SLIDING_GRIP
        self.mu_head *= 1 + friction.drift_per_deg * abs(head_step) * force_n / self._usual_n
        self._slow_s += dt_s
        if self._slow_s > _SLOW_STEP_S:
            self._pass_time(0.0)
        return torque_nm - spring_nm_per_deg * head_step

    def _pass_time(self, seconds: float) -> None:
        seconds, self._slow_s = seconds + self._slow_s, 0.0
        if creep := self.design.roughness.creep:
            final_deg = creep * self.force_n / self._stiffness
            for at, time_s in enumerate(_CREEP_TIMES_S):
                step_deg = (self._crept_deg[at] - final_deg) * math.expm1(-seconds / time_s)
                self._crept_deg[at] += step_deg
                self._stretch_deg -= step_deg
            self._update_force()
        self._load_factor = self._friction_factor(self.force_n)

    def _friction_factor(self, force_n: float) -> float:
        return math.pow(max(_LIGHTEST_LOAD, force_n / self._usual_n), self._load_power)

    def _running_arm_m(self, force_n: float, direction: int) -> float:
        factor = self._friction_factor(force_n)
        helix_m, thread_m = self._thread_arms_m(self.mu_thread * factor)
        return direction * helix_m + thread_m + self.mu_head * factor * self._bearing_radius_m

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
        self._stretch_deg += step_deg * elastic
        if elastic < 1:
            self.plastic_deg += step_deg * (1 - elastic)
        self._update_force()
        if self.force_n > self._highest_force_n:
            self._highest_force_n = self.force_n
        if self.force_n > self.design.strip_force_n or self.plastic_deg > _FRACTURE_DEG:
            self.stripped = True
        if self._bond_nm:
            self._bond_nm *= math.exp(-slid_deg / _BOND_BREAKS_DEG)
        wear = (friction.drift_per_deg + friction.galling_per_deg) * self.force_n / self._usual_n
        self.mu_thread = min(_MAX_FRICTION, self.mu_thread * (1 + wear * slid_deg))
        if self._slide and self._slide.direction * step_deg > 0:
            self._slide.force_after_n = self.force_n
            self._slide.turn_deg += slid_deg

    def _thread_arms_m(self, mu: float) -> tuple[float, float]:
        """d2/2 · tan(ψ ± ρ), as the helix's part and the part that opposes the motion."""
        slope, helix = mu / COS_FLANK, self._tan_helix
        radius_m = self._pitch_radius_m / (1 - (slope * helix) ** 2)
        return radius_m * helix * (1 + slope * slope), radius_m * slope * (1 + helix * helix)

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
