"""The home menu. Each page behind it is a module with `start(ui)`, loaded only while in use."""

from wrench import usage, work
from wrench.canvas import RIGHT
from wrench.housekeeping import CALIBRATION_DUE
from wrench.modules import unload
from wrench.screens.widgets import Menu
from wrench.ui import resume_or_home

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui import Ui

# Each is the name of a module in wrench.screens, and the key of its text.
PAGES = ("setup", "jobs", "modes", "settings", "calibrate", "selftest")
_HELPERS = ("home", "entry", "inputs", "pairing", "about", "reminder", "faults")


def unload_menus() -> None:
    unload(
        "wrench.usage",
        "wrench.store.jobs",
        "boltcore.formats.jobcheck",
    )
    unload(*["wrench.screens." + name for name in PAGES + _HELPERS])


def open_page(ui: "Ui", name: str) -> None:
    __import__("wrench.screens." + name, None, None, ("start",)).start(ui)


class Home(Menu):
    def __init__(self, ui: "Ui") -> None:
        self._keys = (("resume_job",) if work.paused_job(ui) else ()) + PAGES + ("switch_off",)
        super().__init__(ui, "Evenbolt", [ui.text(key) for key in self._keys], self._open, None)
        if not ui.device.calibration_id:
            self.selected = self._keys.index("calibrate")
        self._jobs_received = ui.device.link.jobs_received
        self._shown = self._status()

    def _status(self) -> "tuple[int, bool, bool]":
        percent, link = self.ui.housekeeping.battery_percent(), self.ui.device.link
        # In steps of five, so that a reading that wavers does not redraw the screen.
        percent = (percent + 2) // 5 * 5 if percent >= 0 else -1
        return percent, link.connected, link.jobs_received != self._jobs_received

    def corner(self) -> str:
        return ""

    def draw(self) -> None:
        super().draw()
        ui, canvas = self.ui, self.ui.canvas
        percent, connected, received = self._shown = self._status()
        if percent >= 0:
            canvas.text(f"{percent}%", 110, 0, RIGHT)
            canvas.frame.rect(113, 1, 14, 7, 1)
            canvas.frame.vline(127, 3, 3, 1)
            canvas.frame.fill_rect(115, 3, (percent + 5) // 10, 3, 1)
        if received or connected:
            canvas.text(ui.text("job_received" if received else "pc_connected"), 128, 54, RIGHT)
        else:
            canvas.text(super().corner(), 128, 54, RIGHT)

    def on_rest(self) -> None:
        if self._status() != self._shown:
            self.ui.refresh()

    def _open(self, index: int) -> None:
        ui, key = self.ui, self._keys[index]
        if key == "switch_off":
            ui.housekeeping.sleep()
        elif key != "resume_job":
            open_page(ui, key)
        else:
            unload_menus()
            ui.hand_over(resume_or_home)


def start(ui: "Ui") -> None:
    keeper = ui.housekeeping
    keeper.told = keeper.acknowledged  # a notice that a pull took away comes again
    if usage.update(keeper).check_is_due(ui.device.store.unix_s()):
        keeper.due |= CALIBRATION_DUE
    else:
        keeper.due &= ~CALIBRATION_DUE
    ui.show(Home(ui))
    unload_menus()
