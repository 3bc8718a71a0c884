"""What the mechanic may do instead of the pull that is asked for."""

from boltcore.formats import records
from wrench.ui.widgets import choose, confirm, tell
from wrench.workflows.work import Interrupted, Work

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.page import Steps


def offer_options(work: Work) -> "Steps[None]":
    """Comes back if the task is to go on, and raises Interrupted if not."""
    aim, keys = work.aim, ["choice_continue"]
    if work.sequence.sweeps() and aim.phase != records.PHASE_WAIT:
        keys += ["choice_redo"] * (aim.phase in records.BY_TORQUE)
        keys += ways_on(work) + [new_bolt_key(work, "choice_afresh")]
    key = "choice_end"
    while key == "choice_end":
        key = yield from choose(work.ui, title(work), keys + ways_out(work))
        if key == "choice_redo":
            probing = aim.phase == records.PHASE_PROBE
            work.log(aim.afresh(True) if probing else aim.record(records.OUTCOME_REDO))
            raise Interrupted
        yield from carry_out(work, key)


def title(work: Work) -> str:
    return work.ui.text("pull_bolt", work.aim.index + 1)


def new_bolt_key(work: Work, otherwise: str) -> str:
    """A damaged bolt, or one that an angle may have stretched, does not go back in."""
    bolt = work.aim.bolt
    return "choice_new_bolt" if bolt.damage or bolt.turned_mdeg else otherwise


def ways_on(work: Work) -> "list[str]":
    return ["choice_skip"] + ["choice_previous"] * bool(work.sequence.previous())


def ways_out(work: Work) -> "list[str]":
    return ["choice_pause", "choice_end"] if work.sequence.sweeps() else ["choice_leave"]


def carry_out(work: Work, key: str) -> "Steps[None]":
    """The choices that all menus share. Raises Interrupted unless nothing has changed."""
    ui, aim = work.ui, work.aim
    if key == "choice_skip":
        work.log(aim.record(records.OUTCOME_SKIPPED))
    elif key == "choice_previous":
        _go_back(work)
    elif key in ("choice_afresh", "choice_probe", "choice_new_bolt"):
        work.log(aim.afresh(key != "choice_new_bolt"))
        if key == "choice_afresh":
            work.take_bolt()
            yield tell(ui, key)
    elif key in ("choice_pause", "choice_leave"):
        work.paused = True
    elif key == "choice_end" and (yield from confirm(ui, key, ui.text("choice_end_text"))):
        work.end(False)
    else:
        return
    raise Interrupted


def _go_back(work: Work) -> None:
    sequence, previous = work.sequence, work.sequence.previous()
    assert previous
    back = records.Pull()
    step, back.phase, place = previous
    back.bolt, back.outcome, back.more = sequence.job.bolt_at(place), records.OUTCOME_BACK, True
    back.steps_done = min(step, sequence.bolt(back.bolt).steps_done)
    batch = [work.aim.record(records.OUTCOME_DISTURBED)] * work.pulled
    if back.phase == records.PHASE_PROBE:
        afresh = work.aim.afresh(True)
        afresh.bolt = back.bolt
        batch.append(afresh)
    work.log(*batch + [back])
