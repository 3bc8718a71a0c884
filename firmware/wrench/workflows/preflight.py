"""Whether a job may start on this wrench as it is now."""

from boltcore.bolt import reasons
from boltcore.bolt.target import range_mnm, torque_reason
from boltcore.formats import records
from boltcore.formats.job import Job
from boltcore.formats.jobcheck import check_job
from wrench.measure import cues
from wrench.store.log import FULL
from wrench.ui.widgets import Message
from wrench.workflows.housekeeping import SPACE_FULL
from wrench.workflows.wrench import Wrench

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.page import Steps


def _unfit_reason(wrench: Wrench, job: Job) -> int:
    joint, max_mnm = job.joints[0], wrench.gauge.max_mnm
    if not wrench.gauge.calibration:
        return reasons.UNCALIBRATED
    if not joint.thread:  # a plain torque
        return torque_reason(joint, joint.manual_torque_mnm, range_mnm(joint, max_mnm))
    return check_job(job, max_mnm)


def refuse(wrench: Wrench, job: Job, reason: int) -> Message:
    wrench.store.log_event(records.Event(records.EVENT_JOB_REFUSED, reason, job.name))
    wrench.ui.sounds.play(cues.FAULT)
    return Message(wrench.ui, "job_unfit", wrench.ui.text(f"reason_{reason}"))


def may_start(wrench: Wrench, job: Job) -> "Steps[bool]":
    reason = _unfit_reason(wrench, job)
    if reason:
        yield refuse(wrench, job, reason)
    elif wrench.store.space == FULL:
        wrench.keeper.announce(SPACE_FULL)
        return False
    return not reason
