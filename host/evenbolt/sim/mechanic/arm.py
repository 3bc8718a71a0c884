"""One pull, paced by the wrench's sounds and ended by them.

The mechanic feels how springy the joint is, and moves faster on a soft one. That feel sets the
speed alone: when to slow down and when to stop comes only from the wrench.
"""

import math
import random
from collections.abc import Callable, Generator, Sequence
from enum import Enum, auto
from typing import Protocol

from evenbolt.sim.mechanic.ear import LET_GO, Ear, Sound
from evenbolt.sim.world import Hand

_STEP_S = 0.08
_FEEL_S = 0.25  # how long a change in the joint's give takes to sink in
_SPEED_UP = 1.3  # the most per step
_TOP_SPEED_DEG_PER_S = 45.0
_KEEP_MOVING_DEG_PER_S = 2.5  # 2 cm/s at the end of the handle
_PATIENCE_S = 40.0
_STRONGEST_EFFORT = 3.5  # of the usual torque for the bolt: nobody pulls on beyond that

# Of the wanted torque, per second: before the beeps, as they start and quicken, and when near.
_RATE_SILENT = 0.6
_RATE_FIRST_BEEPS = 0.35
_RATE_FAST_BEEPS = 0.15
_RATE_NEAR = 0.06
_SLOW_BEEPS_S = 0.48
_FAST_BEEPS_S = 0.2

Waits = Generator[float, None, None]


class Buzzer(Protocol):
    @property
    def now_s(self) -> float: ...

    @property
    def tones(self) -> Sequence[tuple[float, int]]: ...


class Mistake(Enum):
    WRONG_WAY = auto()
    WRONG_BOLT = auto()  # the socket stays on the bolt before
    OVERSHOOT = auto()  # pulls on through the beeps and the stop tone
    JERK = auto()
    SLIP = auto()
    LET_GO_EARLY = auto()


class Arm:
    """Each method is a generator of the seconds to let pass. `ended_by` tells how it ended."""

    def __init__(self, buzzer: Buzzer, hand: Hand, ear: Ear, rng: random.Random) -> None:
        self.ended_by: Sound | None = None
        self.head_was_turning = False  # as the last pull ended; anyone can see that
        self.top_effort = 0.0  # of the last pull
        self.grips = 0  # every loading of the wrench, in either direction
        self._buzzer = buzzer
        self._hand = hand
        self._ear = ear
        self._rng = rng
        self._room_deg = rng.uniform(60, 90)  # how far the handle can swing
        self._beeps: Sound | None = None
        self._beeped_s = 0.0
        self._beep_period_s = _SLOW_BEEPS_S
        self._felt_nm = self._felt_deg = self._load_nm = self._travel_deg = 0.0

    def steadily(self, clockwise: int, mistake: Mistake | None = None, pace: float = 1.0) -> Waits:
        """A probe stroke: one even movement until the stop tone."""
        return self._pull(clockwise, lambda: pace, mistake)

    def to_torque(
        self, clockwise: int, torque_nm: float, haste: float = 1.0, mistake: Mistake | None = None
    ) -> Waits:
        """Briskly at first, slower as the beeps quicken, and right down when they rise in pitch."""
        judged_nm = torque_nm * haste * self._rng.lognormvariate(0, 0.15)

        def pace() -> float:
            if self._beeps is None or mistake is Mistake.OVERSHOOT:
                return self._pace_for(_RATE_SILENT * judged_nm / max(1.0, haste))
            if self._beeps is Sound.NEAR:
                return self._pace_for(_RATE_NEAR * judged_nm)
            slowness = (self._beep_period_s - _FAST_BEEPS_S) / (_SLOW_BEEPS_S - _FAST_BEEPS_S)
            rate = _RATE_FAST_BEEPS + (_RATE_FIRST_BEEPS - _RATE_FAST_BEEPS) * max(0.0, slowness)
            return self._pace_for(rate * judged_nm)

        return self._pull(clockwise, pace, mistake)

    def back_off(self, clockwise: int, mistake: Mistake | None = None) -> Waits:
        """Evenly until the beeps say that it turns, then faster if the joint is a soft one."""
        return self._pull(
            clockwise,
            lambda: max(1.0, self._pace_for(0.25 * self._load_nm)) if self._beeps else 1.0,
            mistake,
        )

    def through_angle(self, clockwise: int, mistake: Mistake | None = None) -> Waits:
        paces = {None: 2.5, Sound.APPROACH: 1.5, Sound.NEAR: 0.6}
        return self._pull(clockwise, lambda: paces[self._beeps], mistake)

    def to_mark(
        self,
        clockwise: int,
        left_deg: Callable[[], float],
        mistake: Mistake | None = None,
        fastest: float = 1.0,
    ) -> Waits:
        """By eye. `left_deg` is how far the head still seems to be from its mark."""
        error_deg = self._rng.gauss(0, 0.5)

        def pace() -> float | None:
            seen_deg = left_deg() + error_deg
            return None if seen_deg < 0.4 else min(fastest, 0.3 + seen_deg / 4)

        return self._pull(clockwise, pace, mistake)

    def _pull(
        self, clockwise: int, pace: Callable[[], float | None], mistake: Mistake | None
    ) -> Waits:
        hand, buzzer = self._hand, self._buzzer
        self._ear.listen(buzzer.tones, math.inf)
        self.ended_by = self._beeps = None
        self._beep_period_s, self.top_effort = _SLOW_BEEPS_S, 0.0
        clockwise *= -1 if mistake is Mistake.WRONG_WAY else 1
        give_up_s = buzzer.now_s + _PATIENCE_S
        start_deg = self._grip(clockwise)
        while buzzer.now_s < give_up_s and hand.effort < _STRONGEST_EFFORT:
            wait_s = self._ear.quiet_for_s(buzzer.now_s, _STEP_S)
            yield wait_s
            self.head_was_turning = bool(hand.bolt and hand.bolt.turning)
            self.top_effort = max(self.top_effort, hand.effort)
            self._feel(wait_s)
            self._listen(deaf_to=Sound.STOP if mistake is Mistake.OVERSHOOT else None)
            if self.ended_by or (wanted := pace()) is None:
                break
            hand.pace = wanted
            if mistake and hand.effort > 0.2:
                if mistake is Mistake.JERK:
                    hand.jerk()
                    mistake = None
                elif mistake in (Mistake.SLIP, Mistake.LET_GO_EARLY) and hand.effort > 0.4:
                    if mistake is Mistake.SLIP:
                        hand.slip()
                    break
            if abs(hand.angle_deg - start_deg) > self._room_deg:
                yield from self._let_go()
                hand.swing(start_deg - hand.angle_deg)
                yield from self._come_to_rest()
                yield self._rng.uniform(0.1, 0.3)
                self._listen()
                if self.ended_by:
                    return
                start_deg = self._grip(clockwise)
        yield from self._let_go()

    def _grip(self, clockwise: int) -> float:
        hand = self._hand
        self.grips += 1
        hand.pull(clockwise, 0.8)
        self._felt_nm = self._felt_deg = self._load_nm = 0.0
        self._travel_deg = hand.travel_deg
        return hand.angle_deg

    def _let_go(self) -> Waits:
        self._hand.release()
        yield 0.25
        yield from self._come_to_rest()

    def _come_to_rest(self) -> Waits:
        while not self._hand.idle:
            yield _STEP_S

    def _listen(self, deaf_to: Sound | None = None) -> None:
        for sound, began_s, _ in self._ear.listen(self._buzzer.tones, self._buzzer.now_s):
            if sound in LET_GO and sound is not deaf_to:
                self.ended_by = sound
            elif sound in (Sound.APPROACH, Sound.NEAR):
                if self._beeps:
                    self._beep_period_s = min(_SLOW_BEEPS_S, abs(began_s - self._beeped_s))
                self._beeps, self._beeped_s = sound, began_s

    def _feel(self, dt_s: float) -> None:
        hand, kept = self._hand, math.exp(-dt_s / _FEEL_S)
        self._felt_nm = kept * self._felt_nm + hand.load_nm - self._load_nm
        self._felt_deg = kept * self._felt_deg + abs(hand.travel_deg - self._travel_deg)
        self._load_nm, self._travel_deg = hand.load_nm, hand.travel_deg

    def _pace_for(self, rate_nm_per_s: float) -> float:
        hand = self._hand
        stiffness = abs(self._felt_nm) / max(self._felt_deg, 1e-6)
        speed = min(_TOP_SPEED_DEG_PER_S, rate_nm_per_s / max(stiffness, 1e-6))
        return min(hand.pace_for(max(speed, _KEEP_MOVING_DEG_PER_S)), hand.pace * _SPEED_UP)
