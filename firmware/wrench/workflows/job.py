"""Works through a job or a mode. Each task follows from the log, so any may be cut short."""

from boltcore.formats import records
from boltcore.formats.job import STEP_TORQUE, Job
from boltcore.guide.sequence import DECIDE, Sequence
from wrench.measure import cues
from wrench.measure.guard import StrayLoad
from wrench.ui.widgets import Message
from wrench.workflows.angle import turn, wait
from wrench.workflows.audit import audit_bolt
from wrench.workflows.decide import decide
from wrench.workflows.housekeeping import SPACE_FULL
from wrench.workflows.opening import begin, open_job, pause, reopen_job
from wrench.workflows.probe import probe_bolt
from wrench.workflows.summary import summary
from wrench.workflows.tighten import tighten
from wrench.workflows.work import Interrupted, Work
from wrench.workflows.wrench import Wrench

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.page import Activity, Steps


def start_job(wrench: Wrench, job: Job, mode: int = records.MODE_JOB) -> "Activity":
    return (yield from _run_job((yield from open_job(wrench, job, mode))))


def resume_job(wrench: Wrench) -> "Activity":
    return (yield from _run_job((yield from reopen_job(wrench))))


def start_mode(wrench: Wrench, job: Job, mode: int) -> "Steps[None]":
    """One bolt after another, for as long as the mechanic likes."""
    while True:
        work = begin(wrench, Sequence(job, mode))
        yield from _work_through(work)
        if work.paused:
            pause(work)
            return


def _run_job(work: "Work | None") -> "Activity":
    if not work:
        return None
    yield from _work_through(work)
    if work.paused:
        pause(work)
        return None
    work.wrench.put_down()
    work.wrench.store.delete("progress")
    return summary(work)


def _work_through(work: Work) -> "Steps[None]":
    while not (work.paused or work.sequence.closed):
        try:
            try:
                yield from _next_task(work)
            except StrayLoad as load:
                work.note_stray(load.args[0])
        except Interrupted:
            pass
        work.wrench.link.hold(False)


def _next_task(work: Work) -> "Steps[None]":
    sequence = work.sequence
    if work.unwritten:
        yield from _log_is_full(work)
        return
    if sequence.finished:
        work.end(True)
        return
    work.take_bolt()
    task = sequence.task()
    objection = work.aim.objection()
    if sequence.mode == records.MODE_AUDIT:
        yield from audit_bolt(work)
    elif task == DECIDE:
        yield from decide(work)
    elif task == records.PHASE_WAIT:
        yield from wait(work)
    elif objection:
        work.log(objection)
    elif task == records.PHASE_PROBE and not work.aim.may_stand_high():
        yield from probe_bolt(work)
    elif work.aim.kind == STEP_TORQUE:
        yield from tighten(work)
    else:
        yield from turn(work)


def _log_is_full(work: Work) -> "Steps[None]":
    ui = work.ui
    ui.sounds.play(cues.FAULT)
    work.wrench.keeper.announce(SPACE_FULL)
    work.paused = not (yield Message(ui, "job_not_saved", ui.text("job_not_saved_text"), True))
    work.log()
