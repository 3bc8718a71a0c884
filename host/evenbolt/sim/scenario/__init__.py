"""Scripts in which the simulated mechanic uses the real firmware: see docs/scenarios.md."""

from evenbolt.sim.scenario.player import Scenario

__all__ = ["Scenario"]
