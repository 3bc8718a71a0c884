"""A group of bolts on one part, in which tightening a bolt slackens those around it."""

import math
from collections.abc import Sequence

from evenbolt.sim.world.bolt import Bolt

_REACH_SPACINGS = 2.3


class Head:
    """A bolt's nearest neighbours lose `coupling` of the force that it gains.

    The effect falls with the cube of the distance, and is elastic: loosening gives it back.
    """

    def __init__(
        self, bolts: Sequence[Bolt], positions: Sequence[tuple[float, float]], coupling: float
    ) -> None:
        if len(positions) != len(bolts):
            raise ValueError(f"{len(bolts)} bolts need as many positions, not {len(positions)}")
        self.bolts = list(bolts)
        self.positions = list(positions)
        self.coupling = coupling
        self._shared_n = [bolt.force_n for bolt in bolts]
        self._neighbours = self._find_neighbours()

    def settle(self) -> None:
        """Pass on what has been turned since the last call. Call it on leaving a bolt."""
        gains = [bolt.force_n - was for bolt, was in zip(self.bolts, self._shared_n, strict=True)]
        for gain_n, neighbours in zip(gains, self._neighbours, strict=True):
            if gain_n:
                for other, share in neighbours:
                    other.slacken(share * gain_n)
        self._shared_n = [bolt.force_n for bolt in self.bolts]

    def fit(self, index: int, bolt: Bolt) -> None:
        """Put another bolt in this place. The neighbours feel the change of force."""
        self.bolts[index] = bolt
        self._neighbours = self._find_neighbours()
        self.settle()

    def forces_n(self) -> list[float]:
        """The true clamp forces, for scoring only."""
        self.settle()
        return list(self._shared_n)

    def _find_neighbours(self) -> list[list[tuple[Bolt, float]]]:
        distances = [[math.dist(a, b) for b in self.positions] for a in self.positions]
        nearest = sorted(min((d for d in row if d > 0), default=1.0) for row in distances)
        spacing = nearest[len(nearest) // 2]
        return [
            [
                (self.bolts[other], self.coupling * min(1.0, spacing / distance) ** 3)
                for other, distance in enumerate(row)
                if 0 < distance <= _REACH_SPACINGS * spacing
            ]
            for row in distances
        ]
