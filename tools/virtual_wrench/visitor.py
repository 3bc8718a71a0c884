"""Someone at the keys, who knows only what the page is sent and reacts in virtual time."""

import json
from collections.abc import Callable
from random import Random

from evenbolt.sim.web.bench import View
from evenbolt.sim.web.commands import parse_command

_APPROACH_HZ, _NEAR_HZ = 2000, 2400
_LET_GO_HZ = {3000, 3600, 400, 700}
_SLOW_FROM_MARK_DEG = 5.0
_ANTICIPATED_DEG = 0.8
_PATIENCE_S = 60
_MOST_TURNS = 400


class Visitor:
    """Does what the page's hints say. Subclasses may send the commands some other way."""

    def __init__(
        self,
        step: Callable[[], View],
        submit: Callable[..., None],
        seed: int = 0,
        reaction_s: float = 0.3,
    ) -> None:
        self.view = step()
        self.pulls: list[View] = []  # what each was asked for
        self._step = step
        self._submit = submit
        self._rng = Random(f"visitor {seed}")
        self._reaction_s = reaction_s
        self._heard_hz: set[int] = set()

    def send(self, **command: object) -> None:
        self._submit(parse_command(json.dumps(command)))

    def look(self) -> View:
        """The display's text, and the pull that it asks for."""
        screen: View = self.view["screen"]
        return screen

    def wait_until(self, happened: Callable[[], object]) -> None:
        end_s = self.view["time_s"] + _PATIENCE_S
        while not happened():
            if self.view["time_s"] > end_s:
                raise TimeoutError(f"nothing happens at '{self.view['screen']['text']}'")
            self.view = self._step()
            self._heard_hz.update(hz for _, hz in self.view["tones"])

    def wait(self, seconds: float) -> None:
        end_s = self.view["time_s"] + seconds
        self.wait_until(lambda: self.view["time_s"] >= end_s)

    def press(self, *names: str) -> None:
        for name in names:
            self.send(do="button", name=name, down=True)
            self.send(do="button", name=name, down=False)
            self.wait(1.8 if name == "back" else 0.7)

    def start_job(self, place: int = 0) -> None:
        """From the top of the home menu, up to the first pull."""
        self.wait_until(lambda: "Saved jobs" in self.view["screen"]["text"])
        self.press("down", "ok", *["down"] * place)
        self.work(lambda screen: screen["wanted"])

    def work(self, until: Callable[[View], object]) -> None:
        """Pull as asked, and take the first choice on every other page."""
        for _ in range(_MOST_TURNS):
            screen = self.look()
            if until(screen):
                return
            if screen["wanted"]:
                self.pull(screen["wanted"])
            elif any(f"OK {hint}" in screen["text"] for hint in ("next", "more", "select")):
                self.press("ok")
            else:
                self.wait(0.4)
        raise TimeoutError(f"the job goes round in circles at '{self.look()['text']}'")

    def pull(self, wanted: View) -> None:
        self.pulls.append(wanted)
        if wanted["bolt"] != self.view["socket"]["bolt"]:
            self.send(do="pick", bolt=wanted["bolt"])
        if wanted["mark_first"]:
            self.send(do="mark")
        self.wait(0.3)
        self._heard_hz.clear()
        clockwise, way = wanted["clockwise"], wanted["way"]
        if way == "to_mark":
            self._hold(clockwise, "steady", lambda: self._left_deg(clockwise) < _SLOW_FROM_MARK_DEG)
            self._hold(clockwise, "slow", lambda: self._left_deg(clockwise) < _ANTICIPATED_DEG)
        else:
            if way == "to_torque":
                self._hold(clockwise, "fast", lambda: self._heard_hz & {_APPROACH_HZ, _NEAR_HZ})
            self._hold(clockwise, "steady", lambda: _NEAR_HZ in self._heard_hz)
            self._hold(clockwise, "slow", lambda: False)
        self.send(do="pull", clockwise=0)
        self.wait(1.2)

    def _left_deg(self, clockwise: int) -> float:
        return float(clockwise * (self.view["socket"]["mark_deg"] - self.view["turn_deg"]))

    def _hold(self, clockwise: int, pace: str, enough: Callable[[], object]) -> None:
        def ended() -> bool:
            return bool(self._heard_hz & _LET_GO_HZ or enough())

        if not ended():
            self.send(do="pull", clockwise=clockwise, pace=pace)
            self.wait_until(ended)
            self.wait(self._reaction_s * self._rng.lognormvariate(0, 0.2))
