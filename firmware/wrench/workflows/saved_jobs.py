"""The saved jobs, recent ones first. A job from the PC may change the list at any time."""

from boltcore.formats.job import STEP_ANGLE, Job
from wrench.store.files import StoreFull
from wrench.store.jobs import delete_job, job_names, load_job, save_job
from wrench.ui import layout
from wrench.ui.page import OUTDATED, Page
from wrench.ui.ui import Ui
from wrench.ui.widgets import Menu, Message, confirm
from wrench.workflows.job import start_job
from wrench.workflows.preflight import may_start
from wrench.workflows.wrench import Wrench

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.page import Activity, Steps


def describe(ui: Ui, job: Job) -> str:
    if len(job.joints) != 1:
        return ui.text("job_mixed", job.bolt_count, len(job.joints))
    joint = job.joints[0]
    angles = "".join(f" +{mdeg // 1000}°" for kind, mdeg in job.plan() if kind == STEP_ANGLE)
    torque = layout.fit(ui.canvas, ui.torque_text(joint.manual_torque_mnm) + angles, 128)
    return (
        layout.fit(ui.canvas, f"{job.bolt_count} × {joint.thread}  {joint.grade}", 128)
        + "\n"
        + torque
    )


def take_up(wrench: Wrench, job: Job) -> "Steps[Activity | None]":
    """Move the job to the top of the list, and give its workflow; None if it may not start."""
    if not (yield from may_start(wrench, job)):
        return None
    wrench.link.running_job_name = job.name  # from here on, the PC cannot replace it
    try:
        save_job(wrench.store, job)
    except StoreFull:
        pass  # the log's own notice says what to do
    return start_job(wrench, job)


def choose_job(wrench: Wrench) -> "Steps[Activity | None]":
    ui, selected = wrench.ui, 0
    while True:
        names = job_names(wrench.store)
        if not names:
            yield Message(ui, "jobs", ui.text("jobs_none"))
            return None
        menu = Menu(ui, ui.text("jobs"), names, min(selected, len(names) - 1))
        index = yield _until_jobs_change(wrench, menu)
        if index is None:
            return None
        if index != OUTDATED:
            selected = index
            activity = yield from _open(wrench, names[index])
            if activity:
                return activity


def _until_jobs_change(wrench: Wrench, page: Page) -> Page:
    changes = wrench.store.jobs_changed
    page.until = lambda: wrench.store.jobs_changed != changes
    return page


def _open(wrench: Wrench, name: str) -> "Steps[Activity | None]":
    ui, store = wrench.ui, wrench.store
    # Two long names may differ only in what the list cuts off.
    if ui.canvas.small.width(name) > 128 and not (yield Message(ui, "jobs", name, True)):
        return None
    index = OUTDATED
    while index == OUTDATED and name in job_names(store):
        job = load_job(store, job_names(store).index(name))
        items = [ui.text("job_start"), ui.text("job_delete")]
        page = _until_jobs_change(wrench, Menu(ui, name, items, 0, describe(ui, job)))
        index = yield page
        if page.until and page.until():
            index = OUTDATED  # it arrived along with the press
    if index == 0:
        return (yield from take_up(wrench, job))
    question = confirm(ui, "job_delete_question", layout.fit(ui.canvas, name, 128))
    if index == 1 and (yield from question) and name in job_names(store):
        delete_job(store, job_names(store).index(name))
    return None
