"""What this wrench is, and the state of its calibration and its log."""

from boltcore import VERSION
from wrench import usage
from wrench.screens.widgets import Message

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.screens.widgets import Action
    from wrench.ui import Ui


def page(ui: "Ui", on_leave: "Action") -> Message:
    device = ui.device
    lines = [
        device.link.name or "Evenbolt",
        ui.text("about_firmware", VERSION),
        ui.text("about_board", device.board["name"]),
        ui.text("about_rating", ui.torque_text(device.rated_mnm)),
    ]
    if device.calibration_id:
        used = usage.update(ui.housekeeping)
        days = used.days(device.store.unix_s())
        lines += [
            ui.text("about_calibration", device.calibration_id),
            ui.text("due_days", "?" if days < 0 else days),
            ui.text("due_cycles", used.cycles),
            ui.text("due_overloads", used.overloads),
        ]
    else:
        lines.append(ui.text("gauge_uncalibrated"))
    lines.append(ui.text("about_unsynced", device.store.unsynced))
    if device.battery:
        lines.append(ui.text("about_battery", device.battery.percent, device.battery.millivolts))
    return Message(ui, ui.text("about"), "\n".join(lines), on_leave, on_leave)
