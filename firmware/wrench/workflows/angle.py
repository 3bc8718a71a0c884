"""The steps that go by angle or by time: turning on, backing off, and waiting."""

from boltcore.bolt import reasons
from boltcore.formats import records
from boltcore.formats.job import STEP_ANGLE
from boltcore.guide.prompts import ALARM, QUIET, STOP, WRONG_WAY
from boltcore.guide.turn import ByEye, Turn
from wrench.drivers.ticks import ticks_diff, ticks_ms
from wrench.measure import cues
from wrench.ui.page import OUTDATED
from wrench.ui.status import Status
from wrench.ui.ui import decimal_text
from wrench.ui.widgets import choose
from wrench.workflows.options import carry_out, ways_out
from wrench.workflows.pulling import await_pull
from wrench.workflows.work import Work

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.page import Steps


def turn(work: Work) -> "Steps[None]":
    """With the gyro, the wrench counts an angle. All else goes by eye, and ends with OK."""
    aim = work.aim
    standing_mnm = aim.bolt.standing_mnm or aim.target_mnm
    direction = 1 if aim.kind == STEP_ANGLE else -1
    turning_mnm = standing_mnm // (2 if direction > 0 else 4)  # less has not moved the bolt
    measured = work.page.needs_angle = direction > 0 and work.has_angle
    guide = ByEye(direction, standing_mnm, aim.limit_mnm)
    if measured:
        guide = Turn(aim.value, standing_mnm, aim.limit_mnm)
    work.log(_stamp(work, guide, aim.record(records.OUTCOME_BEGUN)))
    # A bolt that nobody knows about may be free already, and then no pull would ever come.
    ok_ends = not (aim.value or aim.bolt.standing_mnm)
    hint_key = "advice_mark" if aim.value and not measured else ""
    _ask(work, guide, "advice_ok_when_done" if ok_ends else hint_key)
    while guide.prompt < STOP and (yield from await_pull(work, ok_ends)):
        if guide.prompt == WRONG_WAY:
            work.log(aim.record(records.OUTCOME_WRONG_WAY, guide.wrongly_mnm))
            _ask(work, guide, "advice_wrong_way")
        elif guide.prompt < STOP and guide.peak_mnm > turning_mnm:
            if not work.pulled:
                # From here on, not even a power cut lets the whole angle be asked for again.
                begun = _stamp(work, guide, aim.record(records.OUTCOME_BEGUN))
                begun.angle_mdeg = max(1, begun.angle_mdeg)
                work.log(begun)
            work.pulled, ok_ends = True, not measured
            if ok_ends:
                _ask(work, guide, "advice_ok_when_done")
    _finish(work, guide)


def _ask(work: Work, guide: ByEye, hint_key: str) -> None:
    ui, aim = work.ui, work.aim
    guide.prompt = QUIET
    detail = f"{aim.value // 1000}°" if aim.value else ui.text("pull_fully")
    if aim.kind == STEP_ANGLE:
        work.ask(guide, 1, detail, cues.ANGLE, hint_key)
    else:
        work.ask(guide, -1, detail, cues.BACK_OFF, hint_key)


def _stamp(work: Work, guide: ByEye, pull: records.Pull) -> records.Pull:
    aim = work.aim
    pull.target_mdeg = aim.value if aim.kind == STEP_ANGLE else -max(1, aim.value)
    pull.angle_mdeg = guide.turned_mdeg
    return pull


def _finish(work: Work, guide: ByEye) -> None:
    ui, aim, peak_mnm = work.ui, work.aim, guide.peak_mnm
    if guide.prompt <= STOP:
        work.log(_stamp(work, guide, aim.result(records.OUTCOME_OK, peak_mnm)))
        if guide.mark_mdeg and not work.sequence.sweeps():
            turned = decimal_text(guide.turned_mdeg // 100, 1)
            work.hint = ui.text("pull_last", turned + "°, " + ui.torque_text(peak_mnm))
        return
    outcome = guide.outcome if guide.prompt == ALARM else records.OUTCOME_OVERSHOOT
    pull = _stamp(work, guide, aim.record(outcome, peak_mnm))
    if outcome == records.OUTCOME_MISFIT:
        pull.angle_mdeg = 0
        work.log(*aim.doubt_before(peak_mnm) + [pull])
    else:
        pull.reason = reasons.ABOVE_RANGE if outcome == records.OUTCOME_REFUSED else 0
        work.log(pull)


def wait(work: Work) -> "Steps[None]":
    """The wrench stays awake for it. After a restart, only the mechanic knows how long it was."""
    ui, wanted_s = work.ui, work.sequence.job.plan()[work.sequence.step][1]
    started_ms, waited_s = ticks_ms(), 0
    page = Status(ui, ui.text("pull_wait"), ui.text("wait_text"), "", "pull_options")
    page.until = lambda: ticks_diff(ticks_ms(), started_ms) // 1000 > waited_s
    while waited_s < wanted_s:
        page.figure = "{}:{:02}".format(*divmod(wanted_s - waited_s, 60))
        ui.stale = True
        if (yield page) != OUTDATED:
            keys = ["choice_continue", "choice_waited"] + ways_out(work)
            key = yield from choose(ui, ui.text("pull_wait"), keys)
            if key == "choice_waited":
                break
            yield from carry_out(work, key)
        waited_s = ticks_diff(ticks_ms(), started_ms) // 1000
        work.wrench.keeper.stay_awake()
    pull = work.aim.record(records.OUTCOME_OK)
    pull.phase, pull.waited_s = records.PHASE_WAIT, waited_s
    pull.steps_done = work.sequence.step + 1
    work.log(pull)
