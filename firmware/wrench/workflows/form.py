"""Asks for a joint, a page at a time. Going back keeps what was entered."""

from boltcore.bolt.threads import grade_names, thread_names
from boltcore.bolt.units import from_steps
from boltcore.compat import const
from boltcore.formats.job import MAX_BOLTS, Joint
from wrench.ui.entry import NumberEntry, Picker
from wrench.ui.widgets import Menu
from wrench.workflows.wrench import Wrench

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Callable  # noqa: UP035

    from wrench.ui.page import Steps

    Question = Callable[[], Steps[bool]]

_MAX_PRELOAD_STEPS = const(9999)  # of 0.1 kN
_MAX_ANGLE_DEG = const(360)


def _size(thread: str) -> str:
    return thread.rsplit("x" if thread[0] == "M" else "-", 1)[0]


def ask_all(questions: "list[Question]", at: int = 0) -> "Steps[bool]":
    """Gives false if the mechanic goes back from the first."""
    while 0 <= at < len(questions):
        at += 1 if (yield from questions[at]()) else -1
    return at > 0


class Form:
    """Each question gives false for going back, and leaves its answer in the attributes."""

    def __init__(self, wrench: Wrench, needs_grade: bool, torque_key: str) -> None:
        self.joint = Joint()
        self.bolt_count = 10
        self.angle_deg = 90
        self._ui = wrench.ui
        self._rated_mnm = wrench.device.rated_mnm
        self._needs_grade, self._torque_key = needs_grade, torque_key

    def bolt(self) -> "list[Question]":
        return [self._system, self._size, self._pitch, self.grade]

    def _system(self) -> "Steps[bool]":
        ui, joint = self._ui, self.joint
        was_inch = "-" in joint.thread
        items = [ui.text("metric"), ui.text("inch")]
        inch = yield Menu(ui, ui.text("thread"), items, int(was_inch))
        if inch is not None and (inch != was_inch or not joint.thread):
            joint.thread, grade = ("3/8-16", "SAE5") if inch else ("M10x1.5", "8.8")
            joint.grade = grade if self._needs_grade else ""
        return inch is not None

    def _size(self) -> "Steps[bool]":
        joint = self.joint
        sizes, coarse = [], []
        for name in thread_names():
            if ("-" in name) == ("-" in joint.thread) and _size(name) not in sizes:
                sizes.append(_size(name))
                coarse.append(name)
        selected = sizes.index(_size(joint.thread))
        index = yield Picker(self._ui, self._ui.text("size"), sizes, selected)
        if index not in (None, selected):
            joint.thread = coarse[index]
        return index is not None

    def _pitch(self) -> "Steps[bool]":
        ui, joint = self._ui, self.joint
        names = [name for name in thread_names() if _size(name) == _size(joint.thread)]
        kinds = ("UNC", "UNF") if "-" in joint.thread else (ui.text("coarse"), ui.text("fine"))
        items = [name + "  " + kinds[name != names[0]] for name in names]
        index = yield Menu(ui, ui.text("pitch"), items, names.index(joint.thread))
        if index is not None:
            joint.thread = names[index]
        return index is not None

    def grade(self) -> "Steps[bool]":
        ui, joint = self._ui, self.joint
        names = ([] if self._needs_grade else ["?"]) + list(grade_names(joint.thread))
        index = yield Picker(
            ui,
            ui.text("grade" if self._needs_grade else "grade_optional"),
            names,
            names.index(joint.grade or "?"),
        )
        if index is not None:
            joint.grade = names[index].strip("?")
        return index is not None

    def torque(self) -> "Steps[bool]":
        ui, joint = self._ui, self.joint
        # It starts at zero: a suggestion here could pass for the manual's figure.
        value, highest = ui.steps(joint.manual_torque_mnm), ui.steps(self._rated_mnm)
        title = ui.text(self._torque_key)
        steps = yield NumberEntry(ui, title, value, highest, ui.unit_name(), ui.decimals())
        if steps:
            joint.manual_torque_mnm = from_steps(steps, ui.settings.unit)
        return bool(steps)

    def preload(self) -> "Steps[bool]":
        ui, joint = self._ui, self.joint
        title, unit = ui.text("preload"), ui.text("unit_kn")
        steps = yield NumberEntry(ui, title, joint.preload_n // 100, _MAX_PRELOAD_STEPS, unit, 1)
        if steps:
            joint.preload_n = steps * 100
        return bool(steps)

    def bolts(self) -> "Steps[bool]":
        count = yield NumberEntry(self._ui, self._ui.text("bolt_count"), self.bolt_count, MAX_BOLTS)
        self.bolt_count = count or self.bolt_count
        return bool(count)

    def angle(self) -> "Steps[bool]":
        title, unit = self._ui.text("angle_wanted"), self._ui.text("unit_degrees")
        angle_deg = yield NumberEntry(self._ui, title, self.angle_deg, _MAX_ANGLE_DEG, unit)
        self.angle_deg = angle_deg or self.angle_deg
        return bool(angle_deg)
