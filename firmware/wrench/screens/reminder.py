"""The reminder to check the calibration: after an overload, many pulls, or a year."""

from wrench import usage
from wrench.screens import Screen
from wrench.screens.widgets import Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.screens.widgets import Action
    from wrench.ui import Ui


def page(ui: "Ui", close: "Action") -> Screen:
    used = usage.update(ui.housekeeping)
    if used.overloads:
        note = ui.text("due_overloads", used.overloads)
    elif used.cycles >= usage.MAX_CYCLES:
        note = ui.text("due_cycles", used.cycles)
    else:
        note = ui.text("due_days", used.days(ui.device.store.unix_s()))

    def pick(index: int) -> None:
        close()
        if index == 1:
            from wrench.screens import home

            home.open_page(ui, "calibrate")
        elif index == 2:
            usage.mark_checked(ui.housekeeping)

    items = [ui.text(key) for key in ("due_later", "calibrate", "due_checked")]
    return Menu(ui, ui.text("due"), items, pick, close, note=note)
