"""Asks for a joint, a page at a time. Going back keeps what was entered."""

from boltcore.bolt.threads import grade_names, thread_names
from boltcore.bolt.units import from_steps
from boltcore.compat import const
from boltcore.formats.job import MAX_BOLTS, Joint
from wrench.screens import Screen
from wrench.screens.entry import NumberEntry, Picker
from wrench.screens.widgets import Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.screens.widgets import Action
    from wrench.ui import Ui

BOLT = ("system", "size", "pitch", "grade")

_MAX_PRELOAD_STEPS = const(9999)  # of 0.1 kN
_MAX_ANGLE_DEG = const(360)


def _size(thread: str) -> str:
    return thread.rsplit("x" if thread[0] == "M" else "-", 1)[0]


class Inputs:
    """`pages` names the methods below to go through. The answers are left in the attributes."""

    def __init__(
        self, ui: "Ui", pages: "tuple[str, ...]", on_done: "Action", on_back: "Action"
    ) -> None:
        self.ui = ui
        self.joint = Joint()
        self.bolt_count = 10
        self.angle_deg = 90
        self._pages = pages
        self._on_done = on_done
        self._on_back = on_back
        self._at = -1

    def forward(self) -> None:
        self._go(self._at + 1)

    def back(self) -> None:
        self._go(self._at - 1)

    def _go(self, at: int) -> None:
        self._at = at
        if at < 0:
            self._on_back()
        elif at == len(self._pages):
            self._on_done()
        else:
            self.ui.show(getattr(self, self._pages[at])())

    def system(self) -> Screen:
        ui, joint = self.ui, self.joint
        was_inch = "-" in joint.thread

        def pick(inch: int) -> None:
            if inch != was_inch or not joint.thread:
                joint.thread, joint.grade = ("3/8-16", "SAE5") if inch else ("M10x1.5", "8.8")
            self.forward()

        items = [ui.text("metric"), ui.text("inch")]
        return Menu(ui, ui.text("thread"), items, pick, self.back, int(was_inch))

    def size(self) -> Screen:
        joint = self.joint
        sizes, coarse = [], []
        for name in thread_names():
            if ("-" in name) == ("-" in joint.thread) and _size(name) not in sizes:
                sizes.append(_size(name))
                coarse.append(name)
        selected = sizes.index(_size(joint.thread))

        def pick(index: int) -> None:
            if index != selected:
                joint.thread = coarse[index]
            self.forward()

        return Picker(self.ui, self.ui.text("size"), sizes, pick, self.back, selected)

    def pitch(self) -> Screen:
        ui, joint = self.ui, self.joint
        names = [name for name in thread_names() if _size(name) == _size(joint.thread)]
        kinds = ("UNC", "UNF") if "-" in joint.thread else (ui.text("coarse"), ui.text("fine"))
        items = [name + "  " + kinds[name != names[0]] for name in names]

        def pick(index: int) -> None:
            joint.thread = names[index]
            self.forward()

        return Menu(ui, ui.text("pitch"), items, pick, self.back, names.index(joint.thread))

    def grade(self) -> Screen:
        ui, joint = self.ui, self.joint
        names = grade_names(joint.thread)

        def pick(index: int) -> None:
            joint.grade = names[index]
            self.forward()

        return Picker(ui, ui.text("grade"), names, pick, self.back, names.index(joint.grade))

    def manual_torque(self) -> Screen:
        return self.torque("manual_torque")

    def snug_torque(self) -> Screen:
        return self.torque("snug_torque")

    def torque(self, key: str = "torque_wanted") -> Screen:
        ui, joint = self.ui, self.joint

        def done(steps: int) -> None:
            joint.manual_torque_mnm = from_steps(steps, ui.settings.unit)
            self.forward()

        # It starts at zero: a suggestion here could pass for the manual's figure.
        value, highest = ui.steps(joint.manual_torque_mnm), ui.steps(ui.device.rated_mnm)
        unit = ui.unit_name()
        return NumberEntry(ui, ui.text(key), value, highest, done, self.back, unit, ui.decimals())

    def preload(self) -> Screen:
        ui, joint = self.ui, self.joint

        def done(steps: int) -> None:
            joint.preload_n = steps * 100
            self.forward()

        title, value, unit = ui.text("preload"), joint.preload_n // 100, ui.text("unit_kn")
        return NumberEntry(ui, title, value, _MAX_PRELOAD_STEPS, done, self.back, unit, 1)

    def bolts(self) -> Screen:
        def done(count: int) -> None:
            self.bolt_count = count
            self.forward()

        title = self.ui.text("bolt_count")
        return NumberEntry(self.ui, title, self.bolt_count, MAX_BOLTS, done, self.back)

    def angle(self) -> Screen:
        def done(angle_deg: int) -> None:
            self.angle_deg = angle_deg
            self.forward()

        title, unit = self.ui.text("angle_wanted"), self.ui.text("unit_degrees")
        return NumberEntry(self.ui, title, self.angle_deg, _MAX_ANGLE_DEG, done, self.back, unit)
