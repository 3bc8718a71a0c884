"""Waits on the pull page: for a pull, or for the mechanic to ask for the options."""

from wrench.drivers.buttons import OK
from wrench.measure import cues
from wrench.ui.pull import PULLED
from wrench.ui.widgets import confirm, tell
from wrench.workflows.options import offer_options
from wrench.workflows.work import Work

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.page import Steps


def await_pull(work: Work, ok_ends: bool = False) -> "Steps[bool]":
    """True once the mechanic has pulled and let go. With `ok_ends`, false for a press of OK."""
    while True:
        answer = yield work.page
        if answer == PULLED or (ok_ends and answer == OK):
            return bool(answer == PULLED)
        yield from offer_options(work)


def confirm_zero(work: Work, most_doubt_mnm: int) -> "Steps[None]":
    """A steady load looks like no load. Where that matters, only the mechanic can tell."""
    gauge = work.wrench.gauge
    while gauge.zero_doubt_mnm > most_doubt_mnm:
        work.ui.sounds.play(cues.DONE)
        if not (yield tell(work.ui, "lift")):
            yield from offer_options(work)
        elif gauge.lifted():
            return


def was_turning(work: Work) -> "Steps[bool]":
    """Without an angle, a bolt that gives way looks like a hand that rests."""
    return (yield from confirm(work.ui, "mistake_stalled", work.ui.text("mistake_stalled_text")))
