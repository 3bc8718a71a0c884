"""All that comes before the first pull: the pre-flight check, its questions, and resuming."""

from boltcore import VERSION
from boltcore.bolt import reasons
from boltcore.formats import records
from boltcore.formats.job import (
    MODEL_LINEAR,
    PROCEDURE_NONE,
    PROCEDURE_PUBLISHED,
    RULE_EVEN,
    Job,
    Joint,
)
from boltcore.formats.packing import pack, unpack
from boltcore.guide.corrections import follows
from boltcore.guide.sequence import PROGRESS_VERSION, Sequence
from wrench import cues
from wrench.housekeeping import SPACE_FULL
from wrench.modules import unload
from wrench.screens.widgets import Message, question
from wrench.store.files import StoreFull
from wrench.store.log import FULL
from wrench.work import MODE_LIVE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from wrench.screens.widgets import Action
    from wrench.ui import Ui
    from wrench.work.job import JobRun

_STEPS: "dict[int, Any]" = {
    records.KIND_PROBE: records.Probed,
    records.KIND_PULL: records.Pull,
    records.KIND_END: records.SessionEnd,
}
_MODE_NAMES = ("", "job_one_bolt", "pull_torque", "pull_angle", "pull_audit")


def start_job(ui: "Ui", job: Job, on_refused: "Action", mode: int = records.MODE_JOB) -> None:
    def prepare() -> None:
        text = ui.text("job_prepare_aged" if job.aged else "job_prepare_text")
        if job.example_layout and job.bolt_count > 1:
            text += "\n\n" + ui.text("job_example_layout")
        ui.show(Message(ui, ui.text("job_prepare"), text, lambda: _begin(ui, job, mode), ui.home))

    def into_yield() -> None:
        _refuse(ui, job, reasons.INTO_YIELD, ui.home)

    if not _may_start(ui, job, _unfit_reason(ui, job), on_refused):
        return
    unfinished = _load(ui)
    if unfinished:
        _offer_to_end(ui, unfinished, job, mode)
    elif any(joint.into_yield for joint in job.joints):
        prepare()
    else:
        title, text = ui.text("job_yield"), ui.text("job_yield_text")
        ui.show(question(ui, title, text, into_yield, prepare, ui.home))


def start_mode(
    ui: "Ui", mode: int, joint: "Joint | None", angle_mdeg: int, on_refused: "Action"
) -> None:
    if mode == MODE_LIVE or joint is None:
        from wrench.screens.job.reading import Reading

        ui.show(Reading(ui))
        unload("wrench.screens.job.reading", "boltcore.guide.sequence", __name__)
        return
    job = Job(ui.text(_MODE_NAMES[mode]), joint, 1)
    if mode == records.MODE_ONE_BOLT:
        start_job(ui, job, on_refused, mode)
        return
    job.stages_pct = [100]
    if mode == records.MODE_AUDIT:
        joint.rule = RULE_EVEN  # which asks a single probe for no target
        reason = _unfit_reason(ui, job)
    else:
        from boltcore.bolt.target import range_mnm, torque_reason

        job.procedure = PROCEDURE_NONE
        max_mnm = range_mnm(joint, ui.device.gauge.max_mnm)
        reason = torque_reason(joint, joint.manual_torque_mnm, max_mnm)
    if mode == records.MODE_TORQUE_ANGLE and not ui.device.has_angle():
        ui.show(Message(ui, ui.text("job_unfit"), ui.text("job_no_gyro"), ui.home))
    elif _may_start(ui, job, reason, on_refused):
        from wrench.work.mode import ModeRun

        ModeRun(ui, _session(ui, job, mode), angle_mdeg).commit()
        unload("boltcore.guide.sequence", __name__)


def resume(ui: "Ui") -> bool:
    sequence = _load(ui)
    if not sequence:
        return False
    job = sequence.job

    def go_on() -> None:
        reason = _unfit_reason(ui, job)
        if reason and not sequence.finished:
            _refuse(ui, job, reason, ui.home)
            return
        run = _run(ui, sequence)
        run.unsaved = True
        if sequence.session:
            run.commit(records.Event(records.EVENT_RESUMED, sequence.session), then=run.again)
        else:
            run.commit(_session(ui, job, sequence.mode))

    ui.device.link.running_job_name = job.name
    text = ui.text("job_resume_text", ui.canvas.fit(job.name, 128), sequence.bolt() + 1)
    ui.show(Message(ui, ui.text("job_resume"), text, go_on, ui.home))
    return True


def _unfit_reason(ui: "Ui", job: Job) -> int:
    from boltcore.formats.jobcheck import check_job

    unload("boltcore.formats.jobcheck")
    gauge = ui.device.gauge
    return check_job(job, gauge.max_mnm) if gauge.calibration else reasons.UNCALIBRATED


def _may_start(ui: "Ui", job: Job, reason: int, on_refused: "Action") -> bool:
    if not ui.device.gauge.calibration:
        reason = reasons.UNCALIBRATED
    if reason:
        _refuse(ui, job, reason, on_refused)
    elif ui.device.store.space == FULL:
        _no_room(ui)
        return False
    return not reason


def _refuse(ui: "Ui", job: Job, reason: int, then: "Action") -> None:
    ui.device.log_event(records.Event(records.EVENT_JOB_REFUSED, reason, job.name))
    ui.cues.play(cues.FAULT)
    ui.show(Message(ui, ui.text("job_unfit"), ui.text(f"reason_{reason}"), then))


def _no_room(ui: "Ui") -> None:
    ui.home()
    ui.housekeeping.announce(SPACE_FULL)


def _offer_to_end(ui: "Ui", unfinished: Sequence, job: Job, mode: int) -> None:
    def end() -> None:
        if unfinished.session and not unfinished.closed:
            record = records.SessionEnd()
            record.session, record.completed = unfinished.session, unfinished.finished
            try:
                _save(ui, unfinished)
                ui.device.store.append(record)
            except StoreFull:
                _no_room(ui)
                return
        ui.device.store.delete("progress")
        ui.device.link.running_job_name = None
        start_job(ui, job, ui.home, mode)

    text = ui.text("job_unfinished_text", ui.canvas.fit(unfinished.job.name, 128))
    ui.show(question(ui, ui.text("job_unfinished"), text, end, ui.home))


def _session(ui: "Ui", job: Job, mode: int) -> records.Session:
    device, session = ui.device, records.Session()
    session.mode, session.job, session.firmware = mode, job, VERSION
    session.board, session.rated_mnm = device.board["name"], device.rated_mnm
    session.has_gyro = device.has_angle()
    return session


def _begin(ui: "Ui", job: Job, mode: int) -> None:
    if job.procedure == PROCEDURE_PUBLISHED:
        for joint in job.joints:
            joint.model = MODEL_LINEAR
    sequence = Sequence(job, mode)
    try:
        # The file comes first: a Session without one could never be resumed or closed.
        _save(ui, sequence)
    except StoreFull:
        _no_room(ui)
        return
    _run(ui, sequence).commit(_session(ui, job, mode))


def _run(ui: "Ui", sequence: Sequence) -> "JobRun":
    from boltcore.guide.layouts import job_positions
    from wrench.work.boltmap import fit_map
    from wrench.work.job import JobRun

    ui.device.link.running_job_name = sequence.job.name
    unload("boltcore.guide.layouts", "wrench.work.boltmap", __name__)
    return JobRun(ui, sequence, fit_map(job_positions(sequence.job)))


def _save(ui: "Ui", sequence: Sequence) -> None:
    sequence.next_seq = ui.device.store.next_seq
    ui.device.store.save("progress", pack(sequence))


def _load(ui: "Ui") -> "Sequence | None":
    """The unfinished job, brought up to date from the log."""
    store = ui.device.store
    sequence = ui.housekeeping.load("progress", Sequence)
    if sequence.version != PROGRESS_VERSION or not sequence.job.bolt_count:
        store.delete("progress")
        return None
    intact = True
    for entry in store.entries(sequence.next_seq):
        if entry.kind == records.KIND_SESSION:
            if sequence.session:
                # The job was paused here, and is saved before it logs again. Months of other work
                # may follow, and reading those would outlast the watchdog.
                break
            if unpack(entry.payload)[0] == sequence.mode:
                sequence.session = entry.seq
        elif entry.kind in _STEPS:
            record = _STEPS[entry.kind].from_values(unpack(entry.payload))
            if record.session == sequence.session:
                intact = intact and follows(sequence, record)
                if intact or entry.kind == records.KIND_END:
                    sequence.apply(record)
    return sequence
