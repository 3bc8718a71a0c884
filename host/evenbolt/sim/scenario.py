"""Runs a scenario script on the virtual wrench: `python -m evenbolt.sim.scenario FILE...`.

A script has one command a line; `#` starts a comment. Each method under a `@command` is one, and
the pattern above it is its syntax. The wrench starts at the first command that needs it.
"""

import math
import re
import sys
import tempfile
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from random import Random
from typing import Any, Self

from boltcore.formats import records
from boltcore.formats.job import Job
from boltcore.formats.logformat import frame
from boltcore.formats.packing import pack
from evenbolt.errors import InputError, OperationError
from evenbolt.jobs import load_job
from evenbolt.sim.logbook import describe, read_log
from evenbolt.sim.mechanic import Mechanic, Mistake, Page
from evenbolt.sim.mechanic.ear import Ear, Sound
from evenbolt.sim.workpiece import extensions_for, head_for
from evenbolt.sim.wrench import VirtualWrench

_USUAL_JOB = {
    "name": '"Head"',
    "thread": '"M12x1.75"',
    "class": '"10.9"',
    "manual_torque": '"80 Nm"',
    "bolts": "2",
}
_LONGEST_WORK_S = 400
_LONGEST_IDLE_S = 3600
_DRAWING_S = 1.5  # that a page may take to come up
_COMMANDS: list[tuple[str, Callable[..., None]]] = []


def command(pattern: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    def register(method: Callable[..., None]) -> Callable[..., None]:
        _COMMANDS.append((pattern, method))
        return method

    return register


class Scenario:
    def __init__(self) -> None:
        self.bench: dict[str, Any] = {}  # arguments for the VirtualWrench
        self._seed = 1
        self._mark_deg = 0.0
        self._keys = dict(_USUAL_JOB)
        self._groups: list[str] = []
        self._kinds: dict[int, str] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        if "wrench" in vars(self):
            self.wrench.close()

    def play(self, script: str, name: str = "script") -> None:
        """Raises InputError for a line that is no command, and OperationError for a failure."""
        steps = []
        for number, line in enumerate(script.splitlines(), 1):
            if line := line.partition("#")[0].strip():
                place = f"{name}, line {number}: '{line}'"
                steps.append((place, *_parse(line, place)))
        for place, method, arguments in steps:
            try:
                method(self, *arguments)
                if "wrench" in vars(self):
                    self._check("Traceback" not in self.wrench.console, "the firmware failed")
            except (OperationError, TimeoutError) as error:
                raise OperationError(f"{place}: {error}") from error

    @cached_property
    def job(self) -> Job:
        lines = [f"{key} = {value}" for key, value in self._keys.items()] + self._groups
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "job.toml")
            path.write_text("\n".join(lines), "utf-8")
            return load_job(path)

    @cached_property
    def wrench(self) -> VirtualWrench:
        files = {"/data/jobs": bytes(frame(pack(self.job)))}
        wrench = VirtualWrench(seed=self._seed, files=files, **self.bench)
        wrench.wait_ready()
        return wrench

    @cached_property
    def mechanic(self) -> Mechanic:
        head = head_for(self.job, self._seed, self._kinds)
        return Mechanic(self.wrench, head, self._seed, extensions=extensions_for(self.job))

    # Setting the scene

    @command(r"board (\S+)")
    def _board(self, name: str) -> None:
        self.bench["board"] = name

    @command(r"uncalibrated")
    def _uncalibrated(self) -> None:
        self.bench["calibrated"] = False

    @command(r"seed (\d+)")
    def _set_seed(self, seed: str) -> None:
        self._seed = int(seed)

    @command(r"job (\w+) = (.+)")
    def _job_key(self, key: str, value: str) -> None:
        self._keys[key] = value

    @command(r"group (.+)")
    def _group(self, keys: str) -> None:
        self._groups += ["[[group]]", *keys.split("; ")]

    @command(r"bolt (\d+) is ([a-z_]+)")
    def _spoil(self, bolt: str, kind: str) -> None:
        """Also later on, as a new bolt in place of the old."""
        self._kinds[int(bolt)] = kind
        if "mechanic" in vars(self):
            fresh = head_for(self.job, self._seed, self._kinds).bolts
            self.mechanic.head.bolts[int(bolt) - 1] = fresh[int(bolt) - 1]

    @command(r"bolt (\d+) stands at (\d+) Nm")
    def _preset(self, bolt: str, torque_nm: str) -> None:
        self.mechanic.head.bolts[int(bolt) - 1].preset(float(torque_nm))

    # What the mechanic does

    @command(r"start the job")
    def _start(self) -> None:
        self._choose(f"Saved jobs > {self.job.name} > Start")

    @command(r"choose (.+)")
    def _choose(self, items: str) -> None:
        for item in items.split(" > "):
            self.wrench.run(0.1)
            self.mechanic.choose(item)
            self.wrench.run(0.5)

    @command(r"press ((?:(?:up|down|ok|back) ?)+)")
    def _press(self, buttons: str) -> None:
        for button in buttons.split():
            self.mechanic.press(button)
        self.wrench.run(0.5)

    @command(r"enter ([\d.]+)")
    def _enter(self, number: str) -> None:
        """Every digit of a number that starts at zero, leading zeros too."""
        self._press("".join("up " * int(digit) + "ok " for digit in number.replace(".", "")))

    @command(r"work(?: until (.+))?")
    def _work(self, texts: str | None) -> None:
        """Follow the wrench to the job's last page, or to a page with all these texts."""
        page = self.mechanic.work(lambda page: _shows(page, texts), _LONGEST_WORK_S)
        self._check(not texts or _shows(page, texts), f"the work ended at '{page}'")

    @command(r"work for ([\d.]+) s")
    def _work_for(self, seconds: str) -> None:
        self.mechanic.work(seconds=float(seconds))

    @command(r"let go")
    def _let_go(self) -> None:
        self.mechanic.let_go()

    @command(r"next pull: (wrong way|wrong bolt|overshoot|jerk|slip|let go early)")
    def _mistake(self, name: str) -> None:
        self.mechanic.plan_mistake(Mistake[name.upper().replace(" ", "_")])

    @command(r"pull to (-?\d+) Nm")
    def _pull(self, torque_nm: str) -> None:
        """Whatever the wrench says, on bolt 1; then hold it."""
        hand, wanted_nm = self.mechanic.hand, float(torque_nm)
        if hand.idle:
            hand.engage(self.mechanic.head.bolts[0])
        hand.pull(1 if wanted_nm > 0 else -1)
        self.wrench.run_until(lambda: hand.torque_nm / wanted_nm >= 1, timeout_s=60)
        hand.pace = 0

    @command(r"wait (\d+) s")
    def _wait(self, seconds: str) -> None:
        self.wrench.run(float(seconds))

    @command(r"wait until asleep")
    def _wait_asleep(self) -> None:
        self.wrench.run_until(lambda: self.wrench.state == "asleep", _LONGEST_IDLE_S)

    # What happens to the wrench

    @command(r"cut the power")
    def _restart(self) -> None:
        self.wrench.power_off()
        self.mechanic.let_go()
        self.wrench.power_on()
        self.wrench.wait_ready()

    @command(r"(inject|clear) (\S+)")
    def _fault(self, verb: str, name: str) -> None:
        getattr(self.wrench, verb)(name)

    # What must be so

    @command(r"(see|do not see) (.+)")
    def _see(self, verb: str, texts: str) -> None:
        end_s = self.wrench.now_s + _DRAWING_S
        self.wrench.run_until(
            lambda: _shows(self.mechanic.look(), texts) or self.wrench.now_s > end_s
        )
        page = self.mechanic.look()
        self._check(_shows(page, texts) == (verb == "see"), f"the page is '{page}'")

    @command(r"heard (stop|too far|wrong way|fault)")
    def _heard(self, name: str) -> None:
        heard = [sound for sound, _, _ in Ear(Random(0)).listen(self.wrench.tones, math.inf)]
        self._check(Sound[name.upper().replace(" ", "_")] in heard, "it never sounded")

    @command(r"log (has|lacks): (.+)")
    def _logged(self, verb: str, wanted: str) -> None:
        """`has` wants these records in this order, each exactly once."""
        log = [describe(record) for record in read_log(self.wrench.flash_image())]
        names = wanted.split(", ")
        found = [line for line in log if line in names]
        brief = ", ".join(line for line in log if " trace " not in line)
        self._check(found == (names if verb == "has" else []), f"the log has {brief}")

    @command(r"bolts? ([\d ]+) clamps? within (\d+)% of (the target|its estimate|[\d.]+ kN)")
    def _clamps(self, bolts: str, tolerance_pct: str, what: str) -> None:
        """The true clamp force, against a given one or against the bolt's last record."""
        log = read_log(self.wrench.flash_image())
        pulls = {pull.bolt + 1: pull for pull in log if isinstance(pull, records.Pull)}
        for bolt in map(int, bolts.split()):
            pull = pulls.get(bolt, records.Pull())
            logged_n = {"the target": pull.target_preload_n, "its estimate": pull.preload_n}
            wanted_n = logged_n[what] if what in logged_n else 1000 * float(what.split()[0])
            self._within(self.mechanic.head.forces_n()[bolt - 1], wanted_n, tolerance_pct, bolt)

    @command(r"mark bolt (\d+)")
    def _mark(self, bolt: str) -> None:
        self._mark_deg = self.mechanic.head.bolts[int(bolt) - 1].head_deg

    @command(r"bolt (\d+) has turned (\d+)°, give or take (\d+)")
    def _turned(self, bolt: str, angle_deg: str, margin_deg: str) -> None:
        turned_deg = self.mechanic.head.bolts[int(bolt) - 1].head_deg - self._mark_deg
        self._check(abs(turned_deg - int(angle_deg)) <= int(margin_deg), f"it is {turned_deg:.1f}°")

    @command(r"bolt (\d+) holds within (\d+)% of (\d+) Nm")
    def _holds(self, number: str, tolerance_pct: str, torque_nm: str) -> None:
        """The true running torque."""
        bolt = self.mechanic.head.bolts[int(number) - 1]
        self._within(bolt.force_n, bolt.force_at(float(torque_nm)), tolerance_pct, int(number))

    def _within(self, force_n: float, wanted_n: float, tolerance_pct: str, bolt: int) -> None:
        close = abs(force_n - wanted_n) < wanted_n * float(tolerance_pct) / 100
        self._check(close, f"bolt {bolt} clamps with {force_n:.0f} N, not {wanted_n:.0f} N")

    def _check(self, holds: bool, otherwise: str) -> None:
        if not holds:
            raise OperationError(f"{otherwise}\n{self.wrench.console[-1000:]}".strip())


def _shows(page: Page, texts: str | None) -> bool:
    return texts is not None and all(page.shows(text) for text in texts.split(" & "))


def _parse(line: str, place: str) -> tuple[Callable[..., None], tuple[Any, ...]]:
    for pattern, method in _COMMANDS:
        if found := re.fullmatch(pattern, line):
            return method, found.groups()
    raise InputError(f"{place} is no command")


def main(paths: list[str]) -> int:
    failures = 0
    for path in map(Path, paths):
        try:
            with Scenario() as scenario:
                scenario.play(path.read_text("utf-8"), path.name)
            print(f"{path.name}: passed")
        except (InputError, OperationError, OSError) as error:
            failures += 1
            print(error)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
