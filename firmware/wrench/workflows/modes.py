"""The everyday modes: asks for what each needs, and gives its workflow."""

from boltcore.fixed import PPM
from boltcore.formats.job import PROCEDURE_NONE, RULE_EVEN, RULE_GIVEN, STEP_ANGLE, STEP_TORQUE, Job
from boltcore.formats.records import MODE_AUDIT, MODE_ONE_BOLT, MODE_TORQUE, MODE_TORQUE_ANGLE
from wrench.ui.reading import Reading
from wrench.ui.widgets import Menu
from wrench.workflows.form import Form, ask_all
from wrench.workflows.job import start_job, start_mode
from wrench.workflows.preflight import may_start
from wrench.workflows.wrench import Wrench

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.page import Activity, Steps

# The keys of its menu item, its name and its torque, and then the mode.
_MODES = (
    ("menu_torque", "pull_torque", "torque_wanted", MODE_TORQUE),
    ("menu_one_bolt", "job_one_bolt", "manual_torque", MODE_ONE_BOLT),
    ("menu_torque_angle", "pull_angle", "snug_torque", MODE_TORQUE_ANGLE),
    ("menu_live", "", "", 0),
    ("menu_audit", "pull_audit", "manual_torque", MODE_AUDIT),
)


def choose_mode(wrench: Wrench) -> "Steps[Activity | None]":
    ui = wrench.ui
    menu = Menu(ui, ui.text("modes"), [ui.text(row[0]) for row in _MODES])
    while (yield menu) is not None:
        _, name_key, torque_key, mode = _MODES[menu.selected]
        if not name_key:
            yield Reading(ui, wrench.gauge)
            return None
        form = Form(wrench, True, torque_key)
        questions = (form.bolt() if mode in (MODE_ONE_BOLT, MODE_AUDIT) else []) + [form.torque]
        if mode in (MODE_ONE_BOLT, MODE_TORQUE_ANGLE):
            questions.append(form.preload if mode == MODE_ONE_BOLT else form.angle)
        at = 0
        while (yield from ask_all(questions, at)):
            job = _job(ui.text(name_key), form, mode)
            if (yield from may_start(wrench, job)):
                return (start_job if mode == MODE_ONE_BOLT else start_mode)(wrench, job, mode)
            at = len(questions) - 1
    return None


def _job(name: str, form: Form, mode: int) -> Job:
    job = Job(name, form.joint, 1)
    if mode == MODE_ONE_BOLT:
        form.joint.rule = RULE_GIVEN
        return job
    job.stages_pct = [100]
    if mode == MODE_AUDIT:
        form.joint.rule = RULE_EVEN  # which asks a single probe for no target
    else:
        job.procedure = PROCEDURE_NONE
    if mode == MODE_TORQUE_ANGLE:
        job.version, job.steps = 2, [STEP_TORQUE, PPM, STEP_ANGLE, form.angle_deg * 1000]
    return job
