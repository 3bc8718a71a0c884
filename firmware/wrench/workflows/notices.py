"""What the wrench has to say unasked. A notice covers the running workflow, and gives it back."""

from boltcore.formats.records import EVENT_ZERO_SHIFTED, Event
from wrench.measure import cues, gauge
from wrench.ui.widgets import Message, choose, tell
from wrench.workflows import housekeeping
from wrench.workflows.wrench import Wrench

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.page import Steps

_FAULT_KEYS = {
    gauge.FAULT_MISSING: "gauge_missing",
    gauge.FAULT_SLOW_RATE: "gauge_slow",
    gauge.FAULT_BRIDGE: "gauge_bridge",
    gauge.FAULT_SATURATED: "gauge_saturated",
    gauge.FAULT_UNCALIBRATED: "gauge_uncalibrated",
    gauge.FAULT_NO_ZERO: "gauge_no_zero",
    gauge.FAULT_ZERO_SHIFTED: "gauge_shifted",
}


def gauge_fault(wrench: Wrench, is_new: bool) -> "Steps[None]":
    """It goes by itself when the fault does."""
    fault = wrench.gauge.fault
    key = _FAULT_KEYS[fault]
    rate_hz = 1_000_000 // max(1, wrench.gauge.converter.period_us)
    if fault == gauge.FAULT_UNCALIBRATED and wrench.device.calibration_damaged:
        key = "gauge_damaged"
    elif fault == gauge.FAULT_SLOW_RATE and rate_hz > 80:
        key = "gauge_fast"
    elif fault == gauge.FAULT_ZERO_SHIFTED and is_new:
        wrench.store.log_event(Event(EVENT_ZERO_SHIFTED))
    wrench.ui.sounds.play(cues.FAULT)
    page = tell(wrench.ui, key, rate_hz)
    page.until = lambda: wrench.gauge.fault != fault
    yield page


def notice(wrench: Wrench, which: int) -> "Steps[None]":
    ui, store, keeper = wrench.ui, wrench.store, wrench.keeper
    ui.sounds.play(cues.FAULT)
    if which == housekeeping.OVERLOAD:
        yield tell(ui, "overload", ui.torque_text(keeper.overload_mnm))
    elif which == housekeeping.DAMAGED:
        yield Message(ui, "damaged", " ".join(ui.text("damaged_" + name) for name in store.damaged))
    elif which == housekeeping.SPACE_LOW:
        yield tell(ui, "space_low", store.unsynced)
    elif which == housekeeping.SPACE_FULL:
        yield tell(ui, "space_full")
        title, keys = ui.text("space_full"), ["space_keep", "space_discard"]
        if (yield from choose(ui, title, keys, ui.text("space_question"))) == "space_discard":
            store.discard_unsynced()
    else:
        key = "battery_low" if which == housekeeping.BATTERY_LOW else "battery_empty"
        yield tell(ui, key, keeper.battery_pct())
    keeper.acknowledged |= which
