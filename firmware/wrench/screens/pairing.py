"""Pairing is open for as long as this screen shows."""

from wrench import cues
from wrench.canvas import CENTRE
from wrench.drivers.buttons import BACK, OK
from wrench.link.pairing import PAIRING_DONE, PAIRING_OPEN, PAIRING_UNSAVED
from wrench.screens import Screen
from wrench.screens.widgets import Message

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.screens.widgets import Action
    from wrench.ui import Ui

_ENDINGS = {PAIRING_DONE: "pair_done", PAIRING_UNSAVED: "pair_unsaved"}


class Pairing(Screen):
    undisturbed = True

    def __init__(self, ui: "Ui", on_leave: "Action") -> None:
        super().__init__(ui)
        self._on_leave = on_leave
        self._passkey: int | None = None
        ui.device.link.open_pairing()

    def draw(self) -> None:
        ui, canvas = self.ui, self.ui.canvas
        canvas.title(ui.text("pair"))
        if self._passkey is None:
            for row, line in enumerate(canvas.wrap(ui.text("pair_waiting", ui.device.link.name))):
                canvas.text(line, 0, 12 + 10 * row)
        else:
            canvas.text(ui.text("pair_passkey"), 64, 14, CENTRE)
            canvas.text(f"{self._passkey:06d}", 64, 29, CENTRE, large=True)
        canvas.hints(ui.text("hint_cancel"))

    def on_button(self, button: int) -> None:
        if button in (OK, BACK):
            self.ui.device.link.close_pairing()
            self._on_leave()

    def on_rest(self) -> None:
        ui, radio_link = self.ui, self.ui.device.link
        state = radio_link.pairing_state
        if state != PAIRING_OPEN:
            radio_link.close_pairing()
            key = _ENDINGS.get(state, "pair_failed" if radio_link.name else "pair_no_radio")
            ui.cues.play(cues.DONE if state in _ENDINGS else cues.FAULT)
            ui.show(Message(ui, ui.text("pair"), ui.text(key), self._on_leave))
        elif radio_link.passkey != self._passkey:
            self._passkey = radio_link.passkey
            ui.refresh()
