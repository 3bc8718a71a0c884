"""What housekeeping has to say. Each notice covers the running screen and gives it back."""

from wrench import cues, housekeeping
from wrench.screens import Screen
from wrench.screens.widgets import Menu, Message

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.screens.widgets import Action
    from wrench.ui import Ui


def tell(ui: "Ui", notice: int) -> None:
    keeper = ui.housekeeping
    keeper.told |= notice

    def close() -> None:
        keeper.told |= notice
        keeper.acknowledged |= notice
        ui.dismiss()

    ui.cues.play(cues.FAULT)
    ui.notify(_page(ui, notice, close))


def _page(ui: "Ui", notice: int, close: "Action") -> Screen:
    device = ui.device
    detail: object = device.store.unsynced
    if notice == housekeeping.CALIBRATION_DUE:
        from wrench.screens import reminder

        return reminder.page(ui, close)
    if notice == housekeeping.SPACE_FULL:
        return Message(
            ui, ui.text("space_full"), ui.text("space_full_text"), lambda: _ask_consent(ui, close)
        )
    if notice == housekeeping.SPACE_LOW:
        key = "space_low"
    elif notice == housekeeping.OVERLOAD:
        key, detail = "overload", ui.torque_text(ui.housekeeping.overload_mnm)
    elif notice == housekeeping.DAMAGED:
        text = " ".join(ui.text("damaged_" + name) for name in device.store.damaged)
        return Message(ui, ui.text("damaged"), text, close)
    else:
        key = "battery_low" if notice == housekeeping.BATTERY_LOW else "battery_empty"
        detail = ui.housekeeping.battery_percent()
    return Message(ui, ui.text(key), ui.text(key + "_text", detail), close)


def _ask_consent(ui: "Ui", close: "Action") -> None:
    def answer(discard: int) -> None:
        if discard:
            ui.device.store.discard_unsynced()
        close()

    items = [ui.text("space_keep"), ui.text("space_discard")]
    ui.notify(Menu(ui, ui.text("space_full"), items, answer, close, note=ui.text("space_question")))
