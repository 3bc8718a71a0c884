"""A hand on the wrench: an arm that moves unevenly, and gives like a spring.

The chain is arm, wrench (which flexes), socket (which has play), bolt. While the bolt sticks, the
arm's speed becomes a rate of torque; once it slides, a rate of turn.
"""

import math
import random
from dataclasses import dataclass, replace

from evenbolt.sim.world.bolt import Bolt

_WANDER_STEP_S = 0.05
_SPEED_LAG_S = 0.06
_SWING_DEG_PER_S = 110.0
_RATCHET_DRAG_NM = 0.12
_JERK_S = 0.12
_JERK_DEG_PER_S = 110.0
_ARM_DAMPING = 0.3  # of the critical
_MOST_EXTENSION_DEG_PER_NM = 0.03
_HEAVIEST_WRENCH = 0.04  # of the bolt's usual torque: a small bolt gets a small wrench
_TAKE_OVER_S = 0.03
_HYSTERESIS_FADE_S = 2.0

_IDLE, _PULLING, _RELEASING, _SWINGING = range(4)


@dataclass(frozen=True)
class Style:
    speed_deg_per_s: tuple[float, float]  # the range from which a hand's usual speed is drawn
    wander: float  # standard deviation of the logarithm of the speed
    wander_s: float  # how long a faster or slower spell lasts
    tremor: float  # RMS, as a share of the torque, at full effort
    sag: float  # the share of the speed that is lost at full effort


STYLES = {
    "steady": Style((6.0, 11.0), 0.19, 0.35, 0.002, 0.1),
    "shaky": Style((5.0, 12.0), 0.33, 0.3, 0.005, 0.25),
    # As uneven, and as slow, as a recorded pull of a real hand.
    "real": Style((3.0, 4.6), 0.6, 0.3, 0.011, 0.7),
}


class Hand:
    """The simulated board's handle: `torque_nm` and `angle_deg`, both clockwise positive."""

    def __init__(self, style: str | Style, rng: random.Random, bolt: Bolt | None = None) -> None:
        self.style = self._own_style = STYLES[style] if isinstance(style, str) else style
        self.step_s = 0.004  # the longest step of the physics
        self.resting_nm = (
            0.0  # the wrench's weight on the bolt while nobody pulls; `engage` sets it
        )
        self.torque_nm = 0.0
        self.angle_deg = 0.0
        self.bolt: Bolt | None = None
        self.pace = 1.0  # of the usual speed; 0 holds the load
        self.speed_deg_per_s = rng.uniform(*self.style.speed_deg_per_s)
        self.play_deg = self._own_play_deg = rng.uniform(1.0, 2.5)

        self._rng = rng
        self._give_deg = rng.uniform(5.5, 9.0)  # how far the arm gives at full effort
        self._flex_nm_per_deg = rng.uniform(50.0, 90.0)
        self._tremor_hz = rng.uniform(6.5, 9.5)
        build = random.Random(self._give_deg)
        self._soft_play_deg = build.uniform(2.0, 7.0)
        self._extension_deg_per_nm = build.uniform(0, _MOST_EXTENSION_DEG_PER_NM)
        self._arm_rad_per_s = math.tau * build.uniform(3.0, 7.0)
        self._arm_spring = self._body_speed = self._borne_nm = 0.0
        self._hurry = 1.0
        self._hysteresis = self._lag_nm = self._felt_nm = 0.0
        self._state = _IDLE
        self._idle_s = 0.0
        self._direction = 1  # from here on, tightening is positive
        self._sense = 1
        self._extension = 1.0
        self._effort_nm = self._spring = self._flex = 1.0
        self._arm_deg = self._body_deg = self._load_nm = self._speed = 0.0
        self._pull_speed = self._wander = self._wander_factor = self._wander_due_s = 0.0
        self._tremor_phase = self._tremor_rate = self._tremor_size = self._tremor_aim = 0.0
        self._ease_s = self._unload_deg_per_s = self._jerk_s = self._swing_deg = 0.0
        if bolt:
            self.engage(bolt)

    @property
    def idle(self) -> bool:
        """Neither pulling, letting go nor swinging."""
        return self._state == _IDLE

    @property
    def pulling(self) -> bool:
        return self._state == _PULLING

    @property
    def load_nm(self) -> float:
        """What the arm feels: the torque at the bolt, unsigned."""
        return abs(self._load_nm)

    @property
    def effort(self) -> float:
        """The load, as a share of the usual torque for this size of bolt."""
        return abs(self._load_nm) / self._effort_nm

    @property
    def travel_deg(self) -> float:
        """Where the arm has moved to, which is ahead of the wrench by the arm's own give."""
        return self._arm_deg

    def pace_for(self, speed_deg_per_s: float) -> float:
        """The pace at which the arm moves about this fast under the present load."""
        return speed_deg_per_s / (self.speed_deg_per_s * self._speed_share(min(1.0, self.effort)))

    def _speed_share(self, effort: float) -> float:
        """An arm slows under load, and a soft one makes up for some of its give."""
        return (1 - self.style.sag * effort) * self._hurry

    def engage(self, bolt: Bolt, extension: float = 1.0) -> None:
        """Put the socket on. `extension` is the torque at the bolt over that at the gauge."""
        self.bolt = bolt
        self._extension = extension
        self._sense = -1 if bolt.design.left_hand else 1
        self._effort_nm = bolt.size.usual_torque_nm
        self._flex = self._flex_nm_per_deg * max(1.0, self._effort_nm / 150)
        rough, own, real = bolt.design.roughness, self._own_style, STYLES["real"]
        give_deg = rough.soft_arm or self._give_deg
        self._hurry = math.sqrt(give_deg / self._give_deg)
        self._arm_spring = self._effort_nm / give_deg if rough.soft_arm else 0.0
        self.play_deg = self._soft_play_deg if rough.soft_arm else self._own_play_deg
        if rough.soft_arm:
            twist = self._extension_deg_per_nm / max(1.0, self._effort_nm / 150)
            self._flex = 1 / (1 / self._flex + twist)
        self._spring = 1 / (give_deg / self._effort_nm + 1 / self._flex)
        self.style = replace(
            own,
            wander=max(own.wander, real.wander * rough.uneven_hand),
            tremor=max(own.tremor, real.tremor * rough.uneven_hand),
            sag=max(own.sag, real.sag * rough.uneven_hand),
        )
        heaviest_nm = _HEAVIEST_WRENCH * self._effort_nm
        self.resting_nm = max(-heaviest_nm, min(heaviest_nm, rough.weight))
        self._hysteresis = rough.hysteresis
        self._arm_deg = self._body_deg = bolt.head_deg
        self._load_nm = self.torque_nm = self._body_speed = 0.0
        self._state, self._idle_s = _IDLE, 10.0

    def lift(self) -> None:
        """Take the wrench's weight off the bolt, until the next `engage`."""
        self.resting_nm = 0.0
        if self._state == _IDLE:
            self.torque_nm = self._lag_nm

    def pull(self, clockwise: int, pace: float = 1.0) -> None:
        """Start to pull clockwise (+1) or anticlockwise (-1), and go on until told otherwise."""
        if self.bolt is None:
            raise ValueError("the socket is on no bolt")
        if self._state in (_IDLE, _SWINGING):
            self.bolt.rest(self._idle_s)
            self._borne_nm = self.resting_nm if self._state == _IDLE else 0.0
            self._speed = self._body_speed = 0.0
            self.torque_nm = self._borne_nm
            self._wander = self._rng.gauss(0, self.style.wander)
            self._wander_due_s = 0.0
        self._pull_speed = self.speed_deg_per_s * self._rng.uniform(0.85, 1.15)
        self._direction, self.pace, self._state = clockwise * self._sense, pace, _PULLING

    def release(self) -> None:
        """Slow down, then let the load off."""
        if self._state == _PULLING:
            self._state, self._jerk_s = _RELEASING, 0.0
            self._ease_s = self._rng.uniform(0.04, 0.12)
            wound_deg = abs(self._load_nm) / self._spring
            self._unload_deg_per_s = max(wound_deg, 1.0) / self._rng.uniform(0.15, 0.35)

    def swing(self, clockwise_deg: float) -> None:
        """Turn the unloaded wrench without the bolt: ratcheting, or going to another bolt."""
        if self._state == _IDLE:
            self._state, self._swing_deg = _SWINGING, clockwise_deg

    def jerk(self) -> None:
        """Yank the handle during a pull."""
        self._jerk_s = _JERK_S

    def slip(self) -> None:
        """The socket jumps off: the load vanishes and the wrench flies on. It is then put back."""
        if self.bolt and self._state in (_PULLING, _RELEASING):
            self._arm_deg = self._body_deg = self.bolt.head_deg
            self._load_nm = self.torque_nm = self._jerk_s = self._idle_s = 0.0
            self._state = _SWINGING
            self._swing_deg = self._direction * self._sense * self._rng.uniform(15, 40)

    def advance(self, dt_s: float) -> None:
        if self._state == _IDLE:
            self._idle_s += dt_s
            if self.resting_nm or self._lag_nm:
                self._lag_nm *= _HYSTERESIS_FADE_S / (_HYSTERESIS_FADE_S + dt_s)
                self.torque_nm = self.resting_nm + self._lag_nm
        elif self._state == _SWINGING:
            self._advance_swing(dt_s)
        elif dt_s <= self.step_s:
            self._step(dt_s)
        else:
            steps = math.ceil(dt_s / self.step_s)
            for _ in range(steps):
                if self._state != _IDLE:
                    self._step(dt_s / steps)

    def _advance_swing(self, dt_s: float) -> None:
        self._idle_s += dt_s
        step = math.copysign(min(abs(self._swing_deg), _SWING_DEG_PER_S * dt_s), self._swing_deg)
        self.angle_deg += step
        self._swing_deg -= step
        self.torque_nm = math.copysign(_RATCHET_DRAG_NM, step)
        if not self._swing_deg:
            self._state, self.torque_nm = _IDLE, 0.0

    def _step(self, dt_s: float) -> None:
        bolt = self.bolt
        assert bolt is not None
        effort = min(1.0, abs(self._load_nm) / self._effort_nm)
        self._wander_due_s -= dt_s
        if self._wander_due_s <= 0:
            self._draw_unevenness()

        if self._state == _PULLING:
            wanted = self._pull_speed * self.pace * self._wander_factor * self._speed_share(effort)
            if self._jerk_s > 0:
                self._jerk_s -= dt_s
                wanted = _JERK_DEG_PER_S
        else:
            self._ease_s -= dt_s
            wanted = 0.0 if self._ease_s > 0 else -self._unload_deg_per_s * (0.3 + 1.4 * effort)
        lag = dt_s / (_SPEED_LAG_S + dt_s)
        self._speed += (self._direction * wanted - self._speed) * lag
        self._arm_deg += self._speed * dt_s

        self._tremor_phase += self._tremor_rate * dt_s
        self._tremor_size += (self._tremor_aim - self._tremor_size) * lag
        tremor = self._tremor_size * (0.3 + 0.7 * effort**3) * math.sin(self._tremor_phase)
        aim_deg, spring = self._arm_deg + tremor * self._load_nm / self._spring, self._spring
        half_play = self.play_deg / 2
        slack = self._direction * (aim_deg - bolt.head_deg) <= half_play
        if self._arm_spring:
            aim_deg, spring = self._with_mass(aim_deg, dt_s)
        reach_deg, was_deg = aim_deg - bolt.head_deg, self._body_deg
        if self._state == _RELEASING and slack:
            self._let_go(bolt, half_play, dt_s)
        elif -half_play <= reach_deg <= half_play:
            self._load_nm = bolt.drive(0.0, 0.0, dt_s)
            self._move_body(aim_deg)
        else:
            edge_deg = half_play if reach_deg > 0 else -half_play
            self._load_nm = bolt.drive(spring * (reach_deg - edge_deg), spring, dt_s)
            self._move_body(bolt.head_deg + edge_deg + self._load_nm / self._flex)
        self._body_speed = (self._body_deg - was_deg) / dt_s if dt_s else 0.0
        self._feel(self._sense * self._load_nm / self._extension, dt_s)

    def _with_mass(self, aim_deg: float, dt_s: float) -> tuple[float, float]:
        """Over one step, the arm's spring, damping and mass act as one spring from one place."""
        turn = self._arm_rad_per_s * max(dt_s, 1e-6)
        damping, mass = 2 * _ARM_DAMPING / turn, 1 / turn**2
        aim_deg += damping * (self._body_deg + self._speed * dt_s)
        aim_deg += mass * (self._body_deg + self._body_speed * dt_s)
        total = 1 + damping + mass
        return aim_deg / total, 1 / (1 / (self._arm_spring * total) + 1 / self._flex)

    def _feel(self, torque_nm: float, dt_s: float) -> None:
        """What the gauge makes of the load."""
        if self._hysteresis:
            most_nm = self._hysteresis * self._effort_nm / 2
            lag_nm = self._lag_nm - 2 * self._hysteresis * (torque_nm - self._felt_nm)
            self._lag_nm, self._felt_nm = max(-most_nm, min(most_nm, lag_nm)), torque_nm
        if self.resting_nm * self._direction * self._sense > 0:
            torque_nm = max(torque_nm, self.resting_nm, key=abs)
        elif self._borne_nm:
            # A pull against the weight lifts it off first, and then crosses the play unloaded.
            self._borne_nm *= _TAKE_OVER_S / (_TAKE_OVER_S + dt_s)
            torque_nm += self._borne_nm
        self.torque_nm = torque_nm + self._lag_nm

    def _let_go(self, bolt: Bolt, half_play: float, dt_s: float) -> None:
        self._load_nm = bolt.drive(0.0, 0.0, dt_s)
        slack_deg = min(half_play, max(-half_play, self._body_deg - bolt.head_deg))
        self._arm_deg = bolt.head_deg + slack_deg
        self._move_body(self._arm_deg)
        self._state, self._idle_s = _IDLE, 0.0

    def _move_body(self, body_deg: float) -> None:
        self.angle_deg += self._sense * (body_deg - self._body_deg)
        self._body_deg = body_deg

    def _draw_unevenness(self) -> None:
        rng, style = self._rng, self.style
        self._wander_due_s += _WANDER_STEP_S
        kept = math.exp(-_WANDER_STEP_S / style.wander_s)
        self._wander = kept * self._wander + rng.gauss(0, style.wander * math.sqrt(1 - kept**2))
        self._wander_factor = math.exp(self._wander - style.wander**2 / 2)
        self._tremor_rate = math.tau * self._tremor_hz * rng.uniform(0.75, 1.25)
        self._tremor_aim = style.tremor * math.sqrt(2) * rng.uniform(0.0, 2.0)
