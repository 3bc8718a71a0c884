"""Someone at the keys, who knows only what the page is sent and reacts in virtual time."""

import json
from collections.abc import Callable
from random import Random

from evenbolt.sim.web.bench import View
from evenbolt.sim.web.commands import parse_command
from evenbolt.sim.web.senses import LET_GO

_ANTICIPATED_DEG = 0.8
_NUDGE_DEG = 0.5
_PATIENCE_S = 60
_MOST_TURNS = 400


class Visitor:
    """Does what the display says, at the hand's own pace."""

    def __init__(
        self,
        step: Callable[[], View],
        submit: Callable[..., None],
        seed: int = 0,
        reaction_s: float = 0.3,
    ) -> None:
        self.view = step()
        self._step = step
        self._submit = submit
        self._rng = Random(f"visitor {seed}")
        self._reaction_s = reaction_s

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
        if wanted["bolt"] != self.view["socket"]["bolt"]:
            self.send(do="pick", bolt=wanted["bolt"])
        if wanted["mark_first"]:
            self.send(do="mark")
        self.wait(0.3)
        clockwise, to_mark = wanted["clockwise"], wanted["way"] == "to_mark"
        # Asked again at the mark, he goes a little past it.
        start_deg = clockwise * (self.view["past_mark_deg"] or 0)
        let_go_deg = -_ANTICIPATED_DEG if start_deg < -_ANTICIPATED_DEG else start_deg + _NUDGE_DEG
        self.send(do="pull", clockwise=clockwise)
        self.wait_until(
            lambda: (
                self.view["cue"] in LET_GO.values()
                or (to_mark and clockwise * self.view["past_mark_deg"] > let_go_deg)
            )
        )
        self.wait(self._reaction_s * self._rng.lognormvariate(0, 0.2))
        self.send(do="pull", clockwise=0)
        self.wait(1.2)
