"""An audit: the torque that a bolt still holds, and the clamp force that this stands for.

The mechanic just moves the bolt tighter, a probe then finds its friction, and a last pull leaves
it as it was found. The first reading stands, whatever interrupts the rest.
"""

from boltcore.bolt import reasons
from boltcore.bolt.preload import preload_n
from boltcore.compat import const
from boltcore.formats import records
from boltcore.guide.prompts import QUIET, WRONG_WAY
from boltcore.guide.residual import Residual
from wrench.measure import cues
from wrench.measure.guard import StrayLoad
from wrench.ui.ui import decimal_text
from wrench.ui.widgets import Message
from wrench.workflows.probe import measure
from wrench.workflows.pulling import await_pull, confirm_zero
from wrench.workflows.tighten import restore
from wrench.workflows.work import Work

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.page import Steps

_DOUBT_SHARE = const(100)  # of the manual's torque


def audit_bolt(work: Work) -> "Steps[None]":
    work.aim.phase = records.PHASE_AUDIT
    reading = yield from _read(work)
    work.log(reading)
    probed = None
    while reading.outcome == records.OUTCOME_BEGUN and not _bolt_is_damaged(work):
        try:
            if not probed:
                probed = yield from _probe(work, reading)
                work.log(probed, _result(work, reading, probed))
            elif (yield from restore(work, reading.torque_mnm, probed)):
                break
        except StrayLoad as load:
            work.note_stray(load.args[0])
            work.page.needs_angle = work.has_angle = work.wrench.device.has_angle()
    yield _report(work, reading, probed)
    work.sequence.next_bolt()


def _bolt_is_damaged(work: Work) -> bool:
    return work.sequence.bolt(work.aim.index).damage > 0


def _read(work: Work) -> "Steps[records.Pull]":
    aim, hint_key = work.aim, ""
    manual_mnm = aim.joint.manual_torque_mnm
    yield from confirm_zero(work, manual_mnm // _DOUBT_SHARE)
    while True:
        guide = Residual(manual_mnm, aim.limit_mnm, work.has_angle)
        work.ask(guide, 1, work.ui.text("pull_slowly"), cues.PROBE_TIGHTEN, hint_key)
        yield from await_pull(work)
        if guide.turned:
            return aim.record(records.OUTCOME_BEGUN, guide.watch.residual_mnm)
        if guide.prompt == WRONG_WAY:
            work.log(aim.record(records.OUTCOME_WRONG_WAY))
            hint_key = "advice_wrong_way"
        elif guide.prompt == QUIET:
            hint_key = "advice_pull_on" if guide.watch.peak_mnm * 4 > manual_mnm else ""
        else:
            pull = aim.record(records.OUTCOME_REFUSED, guide.watch.peak_mnm)
            pull.reason = reasons.SEIZED
            return pull


def _probe(work: Work, reading: records.Pull) -> "Steps[records.Probed]":
    """Around the torque that the bolt has, not the one that it should have."""
    work.aim.phase = records.PHASE_PROBE
    return (yield from measure(work, reading.torque_mnm, True, False))


def _result(work: Work, reading: records.Pull, probed: records.Probed) -> records.Pull:
    work.aim.phase = records.PHASE_AUDIT
    pull = work.aim.record(records.OUTCOME_OK, reading.torque_mnm)
    pull.reason, pull.more = probed.reason, False
    if not probed.reason:
        pull.preload_n = reading.preload_n = preload_n(pull.torque_mnm, probed.torque_per_kn_unm)
    return pull


def _report(work: Work, reading: records.Pull, probed: "records.Probed | None") -> Message:
    ui, manual_mnm = work.ui, work.aim.joint.manual_torque_mnm
    reason = work.sequence.bolt(work.aim.index).damage or (probed or reading).reason
    key = "audit_holds" if reading.outcome == records.OUTCOME_BEGUN else "audit_stuck"
    share_pct = (reading.torque_mnm * 100 + manual_mnm // 2) // manual_mnm
    text = ui.text(key, ui.torque_text(reading.torque_mnm), share_pct) + "\n"
    if probed and not reason:
        force = decimal_text((reading.preload_n + 50) // 100, 1)
        text += ui.text("summary_force", force, (probed.uncertainty_ppm + 9999) // 10_000)
    else:
        text += ui.text("audit_no_force") + " " + ui.text(f"reason_{reason}")
    ui.sounds.play(cues.FAULT if reason else cues.DONE)
    page = Message(ui, "pull_audit", text)
    page.title = ui.text("audit_title", work.aim.index + 1)
    return page
