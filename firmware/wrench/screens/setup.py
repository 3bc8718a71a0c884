"""Sets a job up on the wrench: the bolt, the manual's torque and the number of bolts."""

from boltcore.formats.job import RULE_EVEN, RULE_STRENGTH, Job
from wrench.screens import jobs
from wrench.screens.inputs import BOLT, Inputs
from wrench.screens.widgets import Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui import Ui

# An option is a field of the job or its joint; its texts are "<field>" and "<field>_<value>".
_OPTIONS = (
    ("procedure", (0, 1, 2, 3)),
    ("rule", (RULE_STRENGTH, RULE_EVEN)),
    ("tolerance", (1, 0)),
    ("steel", (0, 1)),
    ("left_hand", (False, True)),
)


class Setup:
    def __init__(self, ui: "Ui") -> None:
        self.ui = ui
        self.inputs = Inputs(ui, BOLT + ("manual_torque", "bolts"), self.review, ui.home)
        self.job = Job("", self.inputs.joint)

    def review(self) -> None:
        ui, job, joint = self.ui, self.job, self.inputs.joint
        job.bolt_count = self.inputs.bolt_count
        torque = ui.torque_text(joint.manual_torque_mnm).replace("\xa0", " ").replace(".0 ", " ")
        job.name = f"{job.bolt_count}×{joint.thread} {joint.grade} {torque}"

        def pick(index: int) -> None:
            if index:
                self.options(0)
            else:
                jobs.begin(ui, job, self.review)

        items = [ui.text("job_start"), ui.text("job_options")]
        note = jobs.describe(ui, job)
        ui.show(Menu(ui, ui.text("setup"), items, pick, self.inputs.back, note=note))

    def _owner(self, field: str) -> object:
        return self.job if field in Job.FIELDS else self.inputs.joint

    def options(self, selected: int) -> None:
        ui = self.ui
        items = [ui.text(field) for field, _ in _OPTIONS]
        ui.show(Menu(ui, ui.text("job_options"), items, self.choose, self.review, selected))

    def choose(self, option: int) -> None:
        ui = self.ui
        field, values = _OPTIONS[option]
        chosen = values.index(getattr(self._owner(field), field))

        def pick(index: int) -> None:
            setattr(self._owner(field), field, values[index])
            self.review()

        items = [ui.text(f"{field}_{int(value)}") for value in values]
        items[chosen] += " ✓"
        ui.show(Menu(ui, ui.text(field), items, pick, lambda: self.options(option), chosen))


def start(ui: "Ui") -> None:
    Setup(ui).inputs.forward()
