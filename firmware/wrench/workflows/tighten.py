"""A step to a torque: a stage, a bolt's own target, or its check."""

from boltcore.compat import const
from boltcore.formats import records
from boltcore.guide.approach import GO_ON, STALLED, TIGHTENING, Approach
from boltcore.guide.fit import Fit
from boltcore.guide.plan_pull import missed_pull, plan_pull, second_looks
from boltcore.guide.prompts import STOP
from wrench.measure import cues
from wrench.workflows.pulling import await_pull, confirm_zero, was_turning
from wrench.workflows.work import Work

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.page import Steps

_DOUBT_SHARE = const(8)  # of the target. The gauge's doubt is a bound, and seldom the error.
_RESTORED_PERMILLE = const(30)
_ADVICE = {records.OUTCOME_WRONG_WAY: "advice_wrong_way", records.OUTCOME_REDO: "advice_once_more"}


def tighten(work: Work) -> "Steps[None]":
    aim = work.aim
    if aim.phase in records.AT_TARGET:
        yield from confirm_zero(work, aim.target_mnm // _DOUBT_SHARE)
    if aim.bolt.steps_done > aim.step:
        work.log(aim.record(records.OUTCOME_BEGUN))  # backing off undoes its result
    approach = plan_pull(aim, work.has_angle)
    outcome = yield from _follow(work, approach)
    reached_mnm = approach.reached_mnm
    if aim.bolt.outcome == records.OUTCOME_DISTURBED and approach.found_mnm > aim.harm_mnm:
        work.log(aim.record(records.OUTCOME_OVERSHOOT, approach.found_mnm))  # by another's pull
    elif outcome == records.OUTCOME_OK:
        result = aim.result(outcome, reached_mnm)
        if aim.phase == records.PHASE_CHECK and aim.probed.target_mnm:
            result.found_mnm = approach.found_mnm
        work.log(*second_looks(aim, approach, result))
        _tell_result(work, result)
    elif outcome in (records.OUTCOME_ALREADY_TIGHT, records.OUTCOME_MISFIT):
        doubts = aim.doubt_before(reached_mnm) + missed_pull(
            aim, 0, outcome == records.OUTCOME_MISFIT
        )
        work.log(*doubts + [aim.record(outcome, reached_mnm)])
    else:
        work.log(*second_looks(aim, approach, aim.record(outcome, reached_mnm)))


def restore(work: Work, found_mnm: int, probed: records.Probed) -> "Steps[bool]":
    """Put an audited bolt back as it was found. Gives false if that needs another try."""
    aim = work.aim
    aim.phase, aim.target_mnm = records.PHASE_STAGE, found_mnm
    approach = Approach(aim.target_mnm, aim.limit_mnm, work.has_angle, Fit(aim.bolt, False))
    if not probed.reason:
        approach.ratio_ppm = probed.ratio_ppm
    approach.start_exact(0 if probed.reason else probed.left_mnm, _RESTORED_PERMILLE)
    probed.left_mnm = 0  # for another try
    outcome = yield from _follow(work, approach)
    work.log(aim.record(outcome, approach.reached_mnm))
    return outcome != records.OUTCOME_OVERSHOOT


def _follow(work: Work, approach: Approach) -> "Steps[int]":
    """Guide the approach to its end, and give its outcome."""
    _ask(work, approach, "")
    while True:
        yield from await_pull(work)
        state, stopped = approach.state, work.page.prompt >= STOP
        outcome = approach.settle()
        if outcome == STALLED:
            if (yield from was_turning(work)):
                return approach.giving_way()
            approach.carry_on()
        elif outcome in _ADVICE:
            work.log(work.aim.record(outcome, approach.reached_mnm))
        elif outcome != GO_ON:
            return outcome
        work.pulled = work.pulled or stopped
        if outcome != GO_ON or state != approach.state:
            _ask(work, approach, _ADVICE.get(outcome, ""))
        elif stopped:
            _ask(work, approach, "advice_pull_on")


def _ask(work: Work, approach: Approach, hint_key: str) -> None:
    if approach.state == TIGHTENING:
        work.ask(approach, 1, work.ui.torque_text(approach.target_mnm), cues.TO_TORQUE, hint_key)
    else:
        work.ask(approach, -1, work.ui.text("pull_back_off"), cues.BACK_OFF, hint_key)


def _tell_result(work: Work, result: records.Pull) -> None:
    if result.edge:
        work.hint = work.ui.text("edge_rough" if result.edge > 0 else "edge_slick")
    elif work.sequence.mode == records.MODE_TORQUE:
        work.hint = work.ui.text("pull_last", work.ui.torque_text(result.torque_mnm))
