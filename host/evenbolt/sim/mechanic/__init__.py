"""A simulated mechanic, who knows of the wrench only its pixels and its buzzer."""

from evenbolt.sim.mechanic.arm import Mistake
from evenbolt.sim.mechanic.instructions import Instruction
from evenbolt.sim.mechanic.routine import Mechanic, Puzzled
from evenbolt.sim.mechanic.screen_reader import Page, read_screen

__all__ = ["Instruction", "Mechanic", "Mistake", "Page", "Puzzled", "read_screen"]
