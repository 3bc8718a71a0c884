"""Scripts for the simulated mechanic on the real firmware: see docs/developer/scenarios.md."""

from evenbolt.sim.scenario.player import Scenario

__all__ = ["Scenario"]
