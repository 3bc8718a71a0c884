"""The ways into a job or a mode. Their code is loaded only when one starts."""

from boltcore.compat import const
from wrench.store.files import Damaged

TYPE_CHECKING = False
if TYPE_CHECKING:
    from boltcore.formats.job import Job, Joint
    from wrench.screens.widgets import Action
    from wrench.ui import Ui

MODE_LIVE = const(-1)  # beside the modes of boltcore.records, since it logs nothing


def start_job(ui: "Ui", job: "Job", on_refused: "Action | None" = None) -> None:
    """`on_refused` follows the page that says why the job is not possible; else the home menu."""
    from wrench.work import opening

    opening.start_job(ui, job, on_refused or ui.home)


def start_mode(
    ui: "Ui",
    mode: int,
    joint: "Joint | None" = None,
    angle_mdeg: int = 0,
    on_refused: "Action | None" = None,
) -> None:
    from wrench.work import opening

    opening.start_mode(ui, mode, joint, angle_mdeg, on_refused or ui.home)


def paused_job(ui: "Ui") -> bool:
    try:
        return ui.device.store.load("progress") is not None
    except Damaged:
        return True  # `resume` reports it


def resume(ui: "Ui") -> bool:
    """Offer the unfinished job, if there is one."""
    if not paused_job(ui):
        return False
    from wrench.work import opening

    return opening.resume(ui)
