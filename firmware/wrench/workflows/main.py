"""The outermost workflow: the unfinished job if there is one, and then the home menu for ever."""

from wrench.measure import cues
from wrench.ui.widgets import tell
from wrench.workflows.home import choose_activity
from wrench.workflows.job import resume_job
from wrench.workflows.wrench import Wrench

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.page import Activity, Steps


def from_power_on(wrench: Wrench) -> "Steps[None]":
    if wrench.device.has_paused_job():
        yield from run_activity(resume_job(wrench))
    yield from _from_home(wrench)


def after_error(wrench: Wrench) -> "Steps[None]":
    wrench.ui.sounds.play(cues.FAULT)
    yield tell(wrench.ui, "error")
    yield from _from_home(wrench)


def _from_home(wrench: Wrench) -> "Steps[None]":
    while True:
        wrench.put_down()
        yield from run_activity((yield from choose_activity(wrench)))


def run_activity(activity: "Activity") -> "Steps[None]":
    last_page = yield from activity
    if last_page:
        yield last_page
