"""Plays a script on a scene."""

import evenbolt.sim.scenario.actions  # registers its commands
import evenbolt.sim.scenario.checks  # noqa: F401 (likewise)
from evenbolt.errors import InputError, OperationError
from evenbolt.sim.scenario.language import parse
from evenbolt.sim.scenario.scene import Scene


class Scenario(Scene):
    def play(self, script: str, name: str = "script") -> None:
        """Raises InputError for a bad script, and OperationError for one that fails.

        Every line must be a command before the first one runs.
        """
        lines = list(parse(script, name))
        if not lines:
            raise InputError(f"{name} has no commands")
        for place, action, arguments in lines:
            try:
                action(self, *arguments)
                failed = self.started and "Traceback" in self.wrench.console
                self.check(not failed, "the firmware failed")
            except InputError as error:
                raise InputError(f"{place}: {error}") from error
            except (OperationError, TimeoutError) as error:
                raise OperationError(f"{place}: {error}") from error
