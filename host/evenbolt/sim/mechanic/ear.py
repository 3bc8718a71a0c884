"""What a mechanic makes of the buzzer: each sound reaches the hand one reaction time later."""

import random
from collections import deque
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

REACTION_S = 0.2
_QUICKEST_S = 0.13


class Sound(Enum):
    APPROACH = auto()
    NEAR = auto()
    STOP = auto()
    TOO_FAR = auto()
    WRONG_WAY = auto()
    FAULT = auto()


LET_GO = (Sound.STOP, Sound.TOO_FAR, Sound.WRONG_WAY, Sound.FAULT)

# By the first note of each cue that matters in a pull, as the mechanic's guide teaches them.
_SOUND_OF_HZ = {
    2000: Sound.APPROACH,
    2400: Sound.NEAR,
    3000: Sound.STOP,
    3600: Sound.TOO_FAR,
    400: Sound.WRONG_WAY,
    700: Sound.FAULT,
}


class Heard(NamedTuple):
    sound: Sound
    began_s: float
    acts_s: float


class Ear:
    def __init__(self, rng: random.Random) -> None:
        self._rng = rng
        self._reaction_s = REACTION_S * rng.uniform(0.9, 1.1)
        self._tones_taken = 0
        self._pending: deque[Heard] = deque()

    def listen(self, tones: Sequence[tuple[float, int]], now_s: float) -> list[Heard]:
        """The sounds that the mechanic has only now had time to react to."""
        for began_s, hz in tones[self._tones_taken :]:
            if sound := _SOUND_OF_HZ.get(hz):
                delay_s = max(_QUICKEST_S, self._reaction_s * self._rng.lognormvariate(0, 0.15))
                self._pending.append(Heard(sound, began_s, began_s + delay_s))
        self._tones_taken = len(tones)
        due = [heard for heard in self._pending if heard.acts_s <= now_s + 1e-6]
        for heard in due:
            self._pending.remove(heard)
        return due

    def quiet_for_s(self, now_s: float, at_most_s: float) -> float:
        """How long until the next reaction is due."""
        return min([at_most_s, *(heard.acts_s - now_s for heard in self._pending)])
