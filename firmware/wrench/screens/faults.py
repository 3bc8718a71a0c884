"""The pages for a gauge that gives no samples, and for an error in the firmware."""

from wrench.drivers.buttons import BACK
from wrench.measure import gauge
from wrench.screens.widgets import Message

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui import Ui

_KEYS = {
    gauge.FAULT_MISSING: "gauge_missing",
    gauge.FAULT_SLOW_RATE: "gauge_slow",
    gauge.FAULT_BRIDGE: "gauge_bridge",
    gauge.FAULT_SATURATED: "gauge_saturated",
    gauge.FAULT_UNCALIBRATED: "gauge_uncalibrated",
    gauge.FAULT_NO_ZERO: "gauge_no_zero",
    gauge.FAULT_ZERO_SHIFTED: "gauge_no_zero",
}


class GaugeFault(Message):
    """A notice that goes by itself when the fault does."""

    def __init__(self, ui: "Ui", fault: int) -> None:
        key = _KEYS[fault]
        if fault == gauge.FAULT_UNCALIBRATED and ui.device.calibration_damaged:
            key = "gauge_damaged"
        super().__init__(ui, ui.text(key), ui.text(key + "_text"), self._leave)
        self._fault = fault

    def _leave(self) -> None:
        self.ui.dismiss()
        if self.ui.screen.live:
            # It cannot go on without a gauge, so the mechanic gets its way out.
            self.ui.screen.on_button(BACK)

    def on_rest(self) -> None:
        if self.ui.device.gauge.fault != self._fault:
            self.ui.dismiss()


def error_page(ui: "Ui") -> Message:
    return Message(ui, ui.text("error"), ui.text("error_text"), ui.home)
