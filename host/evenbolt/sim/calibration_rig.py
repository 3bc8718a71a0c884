"""A calibration rig for the virtual wrench, and an owner who does what the display says."""

import re
from random import Random

from evenbolt.sim.mechanic import Page, Puzzled, read_screen
from evenbolt.sim.wrench import VirtualWrench

_GRAVITY = 9.80665
_LOADING_S = 0.12  # the time constant of lowering a weight
_HANGING_SCATTER = 0.0005
_MOST_PAGES = 400


class Rig:
    """A handle that eases to the asked load, plus the rig's own weight while it is mounted.

    The lever is not quite as long as its owner thinks, nor alike both ways, and no two hangings
    are quite the same.
    """

    def __init__(self, rng: Random, own_weight_nm: float = 4.0, lever_m: float = 1.0) -> None:
        self.torque_nm = self.angle_deg = self.wanted_nm = 0.0
        self.own_weight_nm = own_weight_nm
        self.direction = 0  # off the rig
        self.load_nm = 0.0
        self._rng = rng
        lever_m *= 1 + rng.gauss(0, 0.001)
        self._levers_m = {way: lever_m * (1 + rng.gauss(0, 0.0005)) for way in (1, -1)}

    def advance(self, dt_s: float) -> None:
        self.torque_nm += (self.wanted_nm - self.torque_nm) * min(1, dt_s / _LOADING_S)

    def obey(self, instruction: str) -> None:
        """Do one step of a calibration, worded in English as the wrench or the PC words it."""
        text = " ".join(instruction.split())
        self.load_nm = 0
        if "down free" in text:
            self.direction = 0
        elif "once" in text:
            self.direction = -1 if "loosen" in text else 1
        elif mass := re.search(r"to ([\d.]+) kg", text):
            self.load_nm = float(mass[1]) * _GRAVITY * self._levers_m[self.direction]
            self.load_nm *= 1 + self._rng.gauss(0, _HANGING_SCATTER)
        elif torque := re.search(r"about ([\d.]+) N", text):
            self.load_nm = round(float(torque[1]) * self._rng.uniform(0.97, 1.01), 2)
        self.wanted_nm = self.direction * (self.own_weight_nm + self.load_nm)


class Owner:
    """Starts at the home menu. `pages` has the title and the text of each message that he read."""

    def __init__(self, wrench: VirtualWrench, rig: Rig) -> None:
        self.pages: list[tuple[str, str]] = []
        self._wrench = wrench
        self._rig = wrench.handle = rig

    def look(self) -> Page:
        self._wrench.run(0.1)
        return read_screen(self._wrench.frame())

    def choose(self, item: str) -> None:
        for _ in range(12):
            if self.look().selected == item:
                self._wrench.press("ok")
                self._wrench.run(0.5)
                return
            self._wrench.press("down")
        raise Puzzled(f"no '{item}' on the page '{self.look()}'")

    def read_message(self) -> tuple[str, str]:
        """Turns to the message's last page, and leaves that up."""
        page = self.look()
        lines = page.lines[1:-1]
        while page.shows("OK more"):
            self._wrench.press("ok")
            page = self.look()
            lines += page.lines[1:-1]
        self.pages.append((page.title, " ".join(lines)))
        return self.pages[-1]

    def set_up(self, method: str = "Weights on a lever") -> None:
        """Takes each suggested figure."""
        self.choose("Calibrate")
        self.choose(method)
        for _ in range(_MOST_PAGES):
            if self.look().title.startswith("1/"):
                return
            self._wrench.press("ok")
        raise Puzzled(f"the set-up does not end: '{self.look()}'")

    def step(self, extra_nm: float = 0) -> None:
        """Obey the page, with this much more on the wrench than it asks, and have it measured."""
        self._rig.obey(self.read_message()[1])
        self._rig.wanted_nm += extra_nm
        self._wrench.run(0.6)
        self._wrench.press("ok")
        self._wrench.run(1.5)
        self._wrench.run_until(lambda: not self.look().shows("Measuring"), 15)
        if self.look().title == "The tester shows":
            self._enter(round(self._rig.load_nm * 100))

    def _enter(self, hundredths: int) -> None:
        shown = re.search(r"\d+\.\d+", " ".join(self.look().lines[1:]))
        if not shown:
            raise Puzzled(f"no number on the page '{self.look()}'")
        digits = shown[0].replace(".", "")
        for have, want in zip(digits, f"{hundredths:0{len(digits)}}", strict=True):
            for _ in range(abs(int(want) - int(have))):
                self._wrench.press("up" if want > have else "down")
            self._wrench.press("ok")

    def finish(self) -> None:
        """From any step to the saved calibration, and home. A refusal puzzles him."""
        while "clockwise" in self.look().title:
            self.step()
        if self.read_message()[0] != "Result":
            raise Puzzled(f"the calibration stops at {self.pages[-1]}")
        self._wrench.press("ok")
        self.choose("Save")
        self._wrench.run_until(lambda: self.look().title != "Result")
        self.read_message()
        self._rig.obey("down free")
        self._wrench.run(2)
        self._wrench.press("ok")
        self._wrench.run(0.5)
