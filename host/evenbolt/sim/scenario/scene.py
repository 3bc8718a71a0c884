"""The wrench, the job, the part and the mechanic of a scenario, and the commands that set them."""

import tempfile
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from boltcore.formats.job import Job
from boltcore.formats.logformat import FILE_VERSION, frame
from boltcore.formats.packing import pack
from boltcore.formats.records import Entry
from evenbolt.errors import InputError, OperationError
from evenbolt.jobs import load_job
from evenbolt.sim.logbook import read_entries
from evenbolt.sim.mechanic import Mechanic, Page
from evenbolt.sim.scenario.language import command, one_of
from evenbolt.sim.workpiece import extensions_for, head_for
from evenbolt.sim.world import Bolt, Head
from evenbolt.sim.world.population import KINDS
from evenbolt.sim.world.roughness import DEFAULT_WORLD, WORLDS
from evenbolt.sim.wrench import VirtualWrench

_USUAL_JOB = {
    "name": '"Head"',
    "thread": '"M12x1.75"',
    "class": '"10.9"',
    "manual_torque": '"80 Nm"',
    "bolts": "2",
}
_FRICTIONS = (0.02, 0.6)


class Scene:
    """Each thing is made when first needed. Use it as a context manager."""

    def __init__(self) -> None:
        self.bench: dict[str, Any] = {}  # arguments for the VirtualWrench
        self.files: dict[str, bytes] = {}  # on its flash, beside the job
        self.seed = 1
        self.world = DEFAULT_WORLD
        self.job_keys = dict(_USUAL_JOB)
        self.job_groups: list[str] = []
        self.new_bolts: dict[str, tuple[str, float | None]] = {}  # kind and friction, by number
        self.drift_nm = 0.0
        self.mark_deg = 0.0
        self.first_tone = 0  # those before it are forgotten

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        if self.started:
            self.wrench.close()

    @property
    def started(self) -> bool:
        return "wrench" in vars(self)

    @cached_property
    def job(self) -> Job:
        lines = [f"{key} = {value}" for key, value in self.job_keys.items()] + self.job_groups
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "job.toml")
            path.write_text("\n".join(lines), "utf-8")
            try:
                return load_job(path)
            except InputError as error:
                cause = str(error).removeprefix(str(path)).partition(": ")[2]
                raise InputError(f"the script's job: {cause}") from None

    @cached_property
    def head(self) -> Head:
        head = head_for(self.job, self.seed, world=self.world)
        for number in self.new_bolts:
            self._fit(head, number)
        return head

    @cached_property
    def wrench(self) -> VirtualWrench:
        files = {"/data/jobs": bytes(frame(pack(self.job))), **self.files}
        wrench = VirtualWrench(seed=self.seed, files=files, **self.bench)
        wrench.sensors.bridge.drift_nm = self.drift_nm
        try:
            wrench.wait_ready()
        except BaseException:
            wrench.close()
            raise
        return wrench

    @cached_property
    def mechanic(self) -> Mechanic:
        return Mechanic(self.wrench, self.head, self.seed, extensions=extensions_for(self.job))

    def entries(self) -> list[Entry]:
        return read_entries(self.wrench.flash_image())

    def bolt(self, number: str) -> Bolt:
        return self.head.bolts[_index(self.head, number)]

    def fit(self, number: str, kind: str = "sound", friction: float | None = None) -> None:
        """A new bolt, finger-tight, in place of the old one."""
        self.new_bolts[number] = kind, friction
        if "head" in vars(self):
            self._fit(self.head, number)

    def _fit(self, head: Head, number: str) -> None:
        index, (kind, friction) = _index(head, number), self.new_bolts[number]
        frictions = [friction] * len(head.bolts) if friction else []
        spares = head_for(self.job, self.seed, {index + 1: kind}, (), self.world, frictions)
        head.fit(index, spares.bolts[index])

    def check(self, holds: object, otherwise: str) -> None:
        if not holds:
            console = self.wrench.console[-1000:] if self.started else ""
            raise OperationError(f"{otherwise}\n{console}".strip())


def shows(page: Page, texts: str | None) -> bool:
    """`A & B` wants both texts, and `A | B` either."""
    return texts is not None and any(
        all(page.shows(text) for text in option.split(" & ")) for option in texts.split(" | ")
    )


def _index(head: Head, number: str) -> int:
    if not 1 <= int(number) <= len(head.bolts):
        raise InputError(f"there is no bolt {number}: the job has {len(head.bolts)}")
    return int(number) - 1


def _before_the_start(scene: Scene, *also_before: str) -> None:
    if vars(scene).keys() & {"wrench", *also_before}:
        raise InputError("too late: put this line at the top")


@command(r"board (\S+)")
def _board(scene: Scene, name: str) -> None:
    _before_the_start(scene)
    scene.bench["board"] = name


@command(r"uncalibrated")
def _uncalibrated(scene: Scene) -> None:
    _before_the_start(scene)
    scene.bench["calibrated"] = False


@command(r"seed <count>")
def _seed(scene: Scene, seed: str) -> None:
    _before_the_start(scene, "head")
    scene.seed = int(seed)


@command(r"world (\S+)")
def _world(scene: Scene, name: str) -> None:
    _before_the_start(scene, "head")
    scene.world = one_of(name, WORLDS, "world")


@command(r"sleep after <count> min")
def _sleep_after(scene: Scene, minutes: str) -> None:
    _before_the_start(scene)
    settings = pack([1, "en", 0, int(minutes)])  # version, language, unit, minutes
    scene.files["/data/settings"] = bytes(frame(bytes([FILE_VERSION]) + settings))


@command(r"job (\w+) = (.+)")
def _job_key(scene: Scene, key: str, value: str) -> None:
    scene.job_keys[key] = value
    vars(scene).pop("job", None)


@command(r"group (.+)")
def _group(scene: Scene, keys: str) -> None:
    scene.job_groups += ["[[group]]", *keys.split("; ")]
    vars(scene).pop("job", None)


@command(r"bolt <count> is ([a-z_]+)")
def _kind(scene: Scene, number: str, kind: str) -> None:
    scene.fit(number, one_of(kind, KINDS, "kind of bolt"))


@command(r"bolt <count> has friction <number>")
def _friction(scene: Scene, number: str, friction: str) -> None:
    least, most = _FRICTIONS
    if not least <= float(friction) <= most:
        raise InputError(f"give a friction from {least} to {most}")
    scene.fit(number, friction=float(friction))


@command(r"bolt <count> stands at <number> Nm")
def _preset(scene: Scene, number: str, torque_nm: str) -> None:
    scene.bolt(number).preset(float(torque_nm))


@command(r"zero drifts <signed> Nm")
def _drift(scene: Scene, drift_nm: str) -> None:
    scene.drift_nm = float(drift_nm)
    if scene.started:
        scene.wrench.sensors.bridge.drift_nm = scene.drift_nm
