"""All that comes before a job's first pull, or before its next one after a pause."""

from boltcore import VERSION
from boltcore.bolt import reasons
from boltcore.bolt.outlook import far_from_manual, too_small
from boltcore.bolt.target import range_mnm
from boltcore.formats import records
from boltcore.formats.job import MODEL_LINEAR, PROCEDURE_NONE, PROCEDURE_PUBLISHED, RULE_MANUAL, Job
from boltcore.formats.packing import pack_pieces
from boltcore.guide.layouts import job_positions
from boltcore.guide.sequence import PROGRESS_VERSION, Sequence
from wrench.measure.guard import StrayLoad
from wrench.store.files import StoreFull
from wrench.ui import layout
from wrench.ui.bolt_map import SKIPPED, BoltMap
from wrench.ui.map_layout import fit_map
from wrench.ui.widgets import Message, confirm
from wrench.workflows.housekeeping import SPACE_FULL
from wrench.workflows.preflight import may_start, refuse
from wrench.workflows.progress import load_progress
from wrench.workflows.work import Interrupted, Work
from wrench.workflows.wrench import Wrench

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.page import Steps


def open_job(wrench: Wrench, job: Job, mode: int) -> "Steps[Work | None]":
    try:
        if not ((yield from _end_unfinished(wrench)) and (yield from _brief(wrench, job))):
            return None
        if job.procedure == PROCEDURE_PUBLISHED:
            for joint in job.joints:
                joint.model = MODEL_LINEAR
        work = begin(wrench, Sequence(job, mode))
        add_map(work)
        work.save()  # first: a Session without this file could never be resumed or closed
        work.log()
        return work
    except (StoreFull, Interrupted):
        wrench.keeper.announce(SPACE_FULL)
        return None


def reopen_job(wrench: Wrench) -> "Steps[Work | None]":
    ui, sequence = wrench.ui, load_progress(wrench.device)
    if not sequence:
        return None
    if sequence.version > PROGRESS_VERSION:
        yield Message(ui, "job_resume", ui.text(f"reason_{reasons.JOB_NEWER}"))
        return None
    if not (sequence.finished or (yield from may_start(wrench, sequence.job))):
        return None
    work = begin(wrench, sequence)
    text = ui.text(
        "job_resume_text", layout.fit(ui.canvas, sequence.job.name, 128), sequence.index() + 1
    )
    try:
        try:
            if not (yield Message(ui, "job_resume", text, True)):
                return None
            peak_mnm = 0
        except StrayLoad as load:
            peak_mnm = load.args[0]
        add_map(work)  # only now, so that power-on does not wait for it
        work.save()
        if not sequence.closed:
            wrench.store.log_event(records.Event(records.EVENT_RESUMED, sequence.session))
            work.log()
            if peak_mnm or not sequence.finished:
                work.note_stray(peak_mnm)  # it may have been pulled while the wrench was off
    except (StoreFull, Interrupted):
        wrench.keeper.announce(SPACE_FULL)
        return None
    return work


def begin(wrench: Wrench, sequence: Sequence) -> Work:
    device, job, session = wrench.device, sequence.job, records.Session()
    session.mode, session.job, session.firmware = sequence.mode, job, VERSION
    session.board, session.rated_mnm = device.board["name"], device.rated_mnm
    session.has_gyro = device.has_angle()
    work = Work(wrench, sequence, session)
    if sequence.sweeps():
        wrench.link.running_job_name = job.name
    return work


def add_map(work: Work) -> None:
    sequence, job = work.sequence, work.sequence.job
    if job.bolt_count > 1:
        bolt_map = work.page.bolt_map = BoltMap(fit_map(job_positions(job)))
        for index in range(job.bolt_count if sequence.session else 0):
            bolt_map.marks[index] = SKIPPED * sequence.bolt(index).skipped


def pause(work: Work) -> None:
    """A job keeps its place. A mode has none, so its session ends."""
    try:
        if work.sequence.sweeps():
            work.save()
        elif work.sequence.session:
            work.end(True)
    except (StoreFull, Interrupted):
        pass  # the log has all that was done


def _end_unfinished(wrench: Wrench) -> "Steps[bool]":
    ui, store, unfinished = wrench.ui, wrench.store, load_progress(wrench.device)
    if not unfinished:
        return True
    text = ui.text("job_unfinished_text", layout.fit(ui.canvas, unfinished.job.name or "?", 128))
    if not (yield from confirm(ui, "job_unfinished", text)):
        return False
    if unfinished.session and not unfinished.closed:
        unfinished.next_seq = store.next_seq
        store.save("progress", *pack_pieces(unfinished))  # or a power cut could end it twice
        end = records.SessionEnd()
        end.session, end.completed = unfinished.session, unfinished.finished
        store.append(end)
    store.delete("progress")
    return True


def _brief(wrench: Wrench, job: Job) -> "Steps[bool]":
    ui = wrench.ui
    # Only the manual rule is right for a stretch bolt that the job does not know to be one.
    unsure = any(joint.rule != RULE_MANUAL and not joint.into_yield for joint in job.joints)
    if (
        unsure
        and not job.steps
        and (yield from confirm(ui, "job_yield", ui.text("job_yield_text")))
    ):
        yield refuse(wrench, job, reasons.INTO_YIELD)
        return False
    for warning in _warnings(wrench, job):
        if not (yield Message(ui, "job_warning", warning, True)):
            return False
    text = ui.text(
        "job_prepare_aged"
        if job.aged
        else "job_prepare_dry"
        if job.joints[0].dry
        else "job_prepare_text"
    )
    if job.example_layout and job.bolt_count > 1:
        text += "\n\n" + ui.text("job_example_layout")
    return bool((yield Message(ui, "job_prepare", text, True)))


def _warnings(wrench: Wrench, job: Job) -> "list[str]":
    ui, warnings = wrench.ui, []
    if job.procedure == PROCEDURE_PUBLISHED:
        warnings.append(ui.text("warning_published"))
    for joint in job.joints if job.procedure != PROCEDURE_NONE else []:
        manual, likely_mnm = ui.torque_text(joint.manual_torque_mnm), far_from_manual(joint)
        if likely_mnm:
            warnings.append(ui.text("warning_far", ui.torque_text(likely_mnm), manual))
        if too_small(joint, range_mnm(joint, wrench.gauge.max_mnm)):
            warnings.append(ui.text("warning_small", manual))
    return warnings
