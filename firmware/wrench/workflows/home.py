"""The home menu, and the reminder to check the calibration that may come before it."""

from wrench.measure import cues
from wrench.ui.home import Home
from wrench.ui.page import OUTDATED
from wrench.ui.widgets import choose
from wrench.workflows.calibrate import calibrate
from wrench.workflows.job import resume_job
from wrench.workflows.modes import choose_mode
from wrench.workflows.saved_jobs import choose_job
from wrench.workflows.selftest.menu import self_test
from wrench.workflows.settings import change_settings
from wrench.workflows.setup import set_up_job
from wrench.workflows.usage import MAX_CYCLES, add_usage, mark_checked
from wrench.workflows.wrench import Wrench

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.page import Activity, Steps

_KEYS = ("setup", "jobs", "modes", "settings", "calibrate", "selftest", "switch_off")


def choose_activity(wrench: Wrench) -> "Steps[Activity]":
    """Gives the workflow that the mechanic has chosen, not yet started."""
    activity = None
    if (yield from _remind(wrench)):
        return calibrate(wrench)
    while not activity:
        key = yield from _menu(wrench)
        if key == "resume_job":
            activity = resume_job(wrench)
        elif key == "setup":
            activity = yield from set_up_job(wrench)
        elif key == "jobs":
            activity = yield from choose_job(wrench)
        elif key == "modes":
            activity = yield from choose_mode(wrench)
        elif key == "settings":
            yield from change_settings(wrench)
        elif key == "calibrate":
            activity = calibrate(wrench)
        elif key == "selftest":
            activity = self_test(wrench)
        else:
            wrench.keeper.sleep()
    return activity


def _menu(wrench: Wrench) -> "Steps[str]":
    ui, link, jobs_received = wrench.ui, wrench.link, wrench.link.jobs_received
    keys = (("resume_job",) if wrench.device.has_paused_job() else ()) + _KEYS
    page = Home(ui, "Evenbolt", [ui.text(key) for key in keys])
    if not wrench.device.calibration_id:
        page.selected = keys.index("calibrate")

    def status() -> "tuple[int, str]":
        percent = wrench.keeper.battery_pct()
        if percent >= 0:
            # It moves by whole steps, so that a reading that wavers does not redraw the page.
            wavers = page.battery_pct >= 0 and abs(percent - page.battery_pct) < 5
            percent = page.battery_pct if wavers else (percent + 2) // 5 * 5
        link_key = "pc_connected" if link.connected else ""
        return percent, link_key if link.jobs_received == jobs_received else "job_received"

    page.until = lambda: status() != (page.battery_pct, page.link_key)
    while True:
        page.battery_pct, page.link_key = status()
        ui.stale = True
        index = yield page
        if index not in (None, OUTDATED):
            return str(keys[index])


def _remind(wrench: Wrench) -> "Steps[bool]":
    """After an overload, many pulls, or a year. Gives whether to calibrate now."""
    ui, keeper, now_unix_s = wrench.ui, wrench.keeper, wrench.store.unix_s()
    used = add_usage(wrench.device, keeper.cycles)
    keeper.cycles = 0
    if keeper.reminded or not used.check_is_due(now_unix_s):
        return False
    keeper.reminded = True
    if used.overloads:
        note = ui.text("due_overloads", used.overloads)
    elif used.cycles >= MAX_CYCLES:
        note = ui.text("due_cycles", used.cycles)
    else:
        note = ui.text("due_days", used.days(now_unix_s))
    ui.sounds.play(cues.FAULT)
    key = yield from choose(ui, ui.text("due"), ["due_later", "calibrate", "due_checked"], note)
    if key == "due_checked":
        mark_checked(wrench.device)
    return key == "calibrate"
