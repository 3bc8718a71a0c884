"""Watches gauge, battery, log and idle time, and decides when to speak up or to sleep."""

from boltcore.compat import const
from boltcore.formats.packing import Packed, unpack
from boltcore.formats.records import EVENT_DAMAGED, Event
from wrench import cues
from wrench.modules import unload
from wrench.store.files import Damaged
from wrench.store.log import LOW
from wrench.ticks import ticks_diff, ticks_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeVar

    from wrench.ui import Ui

    P = TypeVar("P", bound=Packed)

# One bit a notice, the most urgent lowest.
OVERLOAD = const(1)
DAMAGED = const(2)
BATTERY_EMPTY = const(4)
BATTERY_LOW = const(8)
SPACE_FULL = const(16)
SPACE_LOW = const(32)
CALIBRATION_DUE = const(64)

_LOW_PERCENT = const(15)
_EMPTY_PERCENT = const(5)
_NO_BATTERY_MV = const(2000)
_PAUSE_MS = const(2000)  # a shorter rest is the ratchet swinging back
_CYCLES_PER_SAVE = const(100)


class Housekeeping:
    def __init__(self, ui: "Ui") -> None:
        self.ui = ui
        self.peak_mnm = 0  # of the pull in progress
        self.overload_mnm = 0
        self.cycles = 0  # not yet saved
        self._damaged_files = 0
        self.due = self.told = self.acknowledged = 0
        self._overloaded = False
        self._fault = 0
        self._active_ms = self._checked_ms = ticks_ms()
        if ui.device.calibration_damaged:
            ui.device.log_event(Event(EVENT_DAMAGED, 0, "calibration"))

    def load(self, name: str, kind: "type[P]") -> "P":
        """A stored object, or its defaults. A damaged one is reported, then dropped."""
        store = self.ui.device.store
        try:
            data = store.load(name)
            if data is not None:
                return kind.from_values(unpack(data))
        except (Damaged, ValueError):
            store.note_damage(name)
            self.ui.device.log_event(Event(EVENT_DAMAGED, 0, name))
            store.delete(name)
        return kind()

    def announce(self, notice: int) -> None:
        self.due |= notice
        self.told &= ~notice
        self.acknowledged &= ~notice

    def battery_percent(self) -> int:
        """-1 without a battery, as when a board that could have one runs from its cable."""
        battery = self.ui.device.battery
        return battery.percent if battery and battery.millivolts > _NO_BATTERY_MV else -1

    def stay_awake(self) -> None:
        self._active_ms = ticks_ms()

    def on_tick(self, now_ms: int) -> None:
        ui = self.ui
        gauge = ui.device.gauge
        if gauge.loaded:
            self._active_ms = self._checked_ms = now_ms
        if gauge.overloaded and gauge.loaded and not self._overloaded:
            self._overloaded = True
            ui.cues.play(cues.TOO_FAR)
        fault = gauge.fault
        changed = fault != self._fault
        self._fault = fault
        if fault and changed:
            ui.screen.on_fault()
        if ui.screen.undisturbed:
            self._active_ms = now_ms
        elif fault and (changed or (ui.screen.live and not ui.notice)):
            self._show_fault()  # no sample can be lost now, so this need not wait for rest

    def _show_fault(self) -> None:
        self.ui.cues.play(cues.FAULT)
        from wrench.screens.faults import GaugeFault

        unload("wrench.screens.faults")
        self.ui.notify(GaugeFault(self.ui, self._fault))

    def on_rest(self) -> None:
        ui = self.ui
        device = ui.device
        if self.peak_mnm > device.rated_mnm // 5:
            self.cycles += 1
        if self._overloaded:
            self._overloaded = False
            self.overload_mnm = self.peak_mnm
            self.announce(OVERLOAD)
            self.save_usage(overload=True)
        self.peak_mnm = 0
        now_ms = ticks_ms()
        pause_ms = _PAUSE_MS if ui.screen.live else 0
        if not ui.screen.undisturbed and abs(ticks_diff(now_ms, self._checked_ms)) >= pause_ms:
            self._check(now_ms)

    def _check(self, now_ms: int) -> None:
        ui = self.ui
        percent, store = self.battery_percent(), ui.device.store
        self._checked_ms = now_ms
        if len(store.damaged) != self._damaged_files:
            self._damaged_files = len(store.damaged)
            self.announce(DAMAGED)
        due = self.due
        if 0 <= percent <= _LOW_PERCENT:
            due |= BATTERY_EMPTY if percent <= _EMPTY_PERCENT else BATTERY_LOW
        if store.space:
            due |= SPACE_LOW if store.space == LOW else SPACE_FULL
        due &= ~self.told
        if due and not ui.notice:
            from wrench.screens.notices import tell

            unload("wrench.screens.notices")
            tell(ui, due & -due)
        elif self.cycles >= _CYCLES_PER_SAVE:
            self.save_usage()
        idle_ms = ticks_diff(now_ms, self._active_ms)
        if 0 < ui.settings.sleep_minutes * 60_000 <= idle_ms and not ui.device.link.busy:
            self.sleep()

    def save_usage(self, overload: bool = False) -> None:
        from wrench import usage

        usage.update(self, overload)
        unload("wrench.usage")

    def sleep(self) -> None:
        if self.cycles:
            self.save_usage()
        self.ui.device.store.catch_up()
        self.ui.device.sleep()
