"""Sets a job up on the wrench, from the manual's line: the bolt, its torque, any angles."""

from boltcore.compat import const
from boltcore.fixed import PPM
from boltcore.formats.job import (
    RULE_EVEN,
    RULE_MANUAL,
    RULE_STRENGTH,
    STEP_ANGLE,
    STEP_TORQUE,
    Job,
)
from boltcore.formats.jobcheck import needed_version
from wrench.ui.ui import Ui
from wrench.ui.widgets import Menu, choose, tell
from wrench.workflows.form import Form, ask_all
from wrench.workflows.saved_jobs import describe, take_up
from wrench.workflows.wrench import Wrench

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.page import Activity, Steps

# An option is a field of the job or its joint; its texts are "<field>" and "<field>_<value>".
_OPTIONS = (
    ("dry", (False, True)),
    ("procedure", (0, 1, 2, 3)),
    ("rule", (RULE_MANUAL, RULE_STRENGTH, RULE_EVEN)),
    ("tolerance", (1, 0)),
    ("steel", (0, 1)),
    ("left_hand", (False, True)),
)
_MOST_ANGLES = const(3)


def set_up_job(wrench: Wrench) -> "Steps[Activity | None]":
    ui, form = wrench.ui, Form(wrench, False, "manual_torque")
    form.joint.rule = RULE_MANUAL
    job = Job("", form.joint)
    questions = form.bolt() + [form.torque, form.bolts]
    answered = yield from ask_all(questions)
    while answered:
        if form.joint.rule == RULE_STRENGTH and not form.joint.grade:
            if (yield tell(ui, "no_grade")):
                yield from form.grade()
            form.joint.rule = RULE_STRENGTH if form.joint.grade else RULE_MANUAL
        _complete(ui, job, form.bolt_count)
        keys = ["job_start"] + ["job_add_angle"] * (_angles(job) < _MOST_ANGLES) + ["job_options"]
        key = yield from choose(ui, ui.text("setup"), keys, describe(ui, job))
        if key == "job_start":
            activity = yield from take_up(wrench, job)
            if activity:
                return activity
        elif key == "job_options":
            yield from _change_option(ui, job)
        elif key:
            if (yield from form.angle()):
                job.steps = job.steps or [STEP_TORQUE, PPM // 2, STEP_TORQUE, PPM]
                job.steps += [STEP_ANGLE, form.angle_deg * 1000]
        elif job.steps:
            job.steps = job.steps[:-2] if _angles(job) > 1 else []
        else:
            answered = yield from ask_all(questions, len(questions) - 1)
    return None


def _angles(job: Job) -> int:
    return [kind for kind, _ in job.plan()].count(STEP_ANGLE)


def _complete(ui: Ui, job: Job, bolt_count: int) -> None:
    job.bolt_count = bolt_count
    name = describe(ui, job).replace(" × ", "×").replace("\xa0", " ").replace(".0 ", " ")
    job.name = " ".join(name.split())
    job.version = needed_version(job)


def _change_option(ui: Ui, job: Job) -> "Steps[None]":
    options = Menu(ui, ui.text("job_options"), [ui.text(field) for field, _ in _OPTIONS])
    while (yield options) is not None:
        field, values = _OPTIONS[options.selected]
        owner = job if field in Job.FIELDS else job.joints[0]
        chosen = values.index(getattr(owner, field))
        items = [ui.text(f"{field}_{int(value)}") for value in values]
        items[chosen] += " ✓"
        index = yield Menu(ui, ui.text(field), items, chosen)
        if index is not None:
            setattr(owner, field, values[index])
            return
