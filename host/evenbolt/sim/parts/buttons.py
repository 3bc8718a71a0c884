"""Three push buttons whose contacts bounce."""

import heapq
from random import Random

from evenbolt.errors import InputError
from evenbolt.sim.device.wire import BUTTONS

TAP_S = 0.12
BACK_HOLD_S = 1.0
_BOUNCE_US = 4_000


class Buttons:
    def __init__(self, rng: Random) -> None:
        self.stuck_bits = 0
        self._rng = rng
        self._pressed_bits = 0
        self._edges: list[tuple[int, int, bool]] = []

    @property
    def down_bits(self) -> int:
        return self._pressed_bits | self.stuck_bits

    def tap(self, name: str, at_us: int, hold_s: float | None) -> int:
        """Schedule a press, and return when its release has settled. "back" is OK, held."""
        if name not in (*BUTTONS, "back"):
            raise InputError(f"no button '{name}': name one of {', '.join(BUTTONS)}, back")
        bit = 1 << BUTTONS.index("ok" if name == "back" else name)
        hold_us = round((hold_s or (BACK_HOLD_S if name == "back" else TAP_S)) * 1e6)
        for start_us, down in ((at_us, True), (at_us + hold_us, False)):
            bounces = self._rng.sample(range(1, _BOUNCE_US), 2 * self._rng.randint(1, 3))
            for count, after_us in enumerate([0, *sorted(bounces)]):
                heapq.heappush(self._edges, (start_us + after_us, bit, down == (count % 2 == 0)))
        return at_us + hold_us + _BOUNCE_US

    def edges(self, start_us: int, end_us: int) -> list[int]:
        """Time from `start_us` and the buttons then down: at the start, and at each change."""
        found = [0, self.down_bits]
        while self._edges and self._edges[0][0] < end_us:
            at_us, bit, down = heapq.heappop(self._edges)
            self._pressed_bits = self._pressed_bits | bit if down else self._pressed_bits & ~bit
            found += (max(at_us - start_us, 0), self.down_bits)
        return found
