"""Watches battery, log, wear and idle time, and decides when to speak up or to sleep."""

from boltcore.compat import const
from wrench.drivers.ticks import ticks_diff, ticks_ms
from wrench.store.log import LOW
from wrench.ui.settings import Settings
from wrench.workflows.device import Device
from wrench.workflows.usage import add_usage

# One bit a notice, the most urgent lowest.
OVERLOAD = const(1)
DAMAGED = const(2)
BATTERY_EMPTY = const(4)
BATTERY_LOW = const(8)
SPACE_FULL = const(16)
SPACE_LOW = const(32)

_LOW_PCT = const(15)
_EMPTY_PCT = const(5)
_NO_BATTERY_MV = const(2000)
_PAUSE_MS = const(5000)  # in a shorter rest, the next pull may be about to start
_CYCLE_SHARE = const(5)  # of the rated torque: a lighter pull does not wear the gauge
_CYCLES_PER_SAVE = const(100)


class Keeper:
    def __init__(self, device: Device, settings: Settings) -> None:
        self.overload_mnm = 0
        self.cycles = 0  # not yet saved
        self.acknowledged = 0  # notices that have been read
        self.reminded = False  # of the calibration
        self._device, self._settings = device, settings
        self._due = self._damaged_files = 0
        self._active_ms = ticks_ms()

    def announce(self, notice: int) -> None:
        self._due |= notice
        self.acknowledged &= ~notice

    def battery_pct(self) -> int:
        """-1 without a battery, as when a board that could have one runs from its cable."""
        battery = self._device.battery
        return battery.percent if battery and battery.millivolts > _NO_BATTERY_MV else -1

    def stay_awake(self) -> None:
        self._active_ms = ticks_ms()

    def count_pull(self, peak_mnm: int, overloaded: bool) -> None:
        self.stay_awake()
        self.cycles += peak_mnm * _CYCLE_SHARE > self._device.rated_mnm
        if overloaded:
            self.overload_mnm, self.reminded = peak_mnm, False
            self.announce(OVERLOAD)
            self.save_usage(peak_mnm)

    def check(self, pull_may_come: bool) -> int:
        """At rest: the most urgent notice that has not been read, or 0."""
        store, percent = self._device.store, self.battery_pct()
        if pull_may_come and 0 <= ticks_diff(ticks_ms(), self._active_ms) < _PAUSE_MS:
            return 0
        if len(store.damaged) != self._damaged_files:
            self._damaged_files = len(store.damaged)
            self.announce(DAMAGED)
        if self.cycles >= _CYCLES_PER_SAVE:
            self.save_usage()
        due = self._due
        if 0 <= percent <= _LOW_PCT:
            due |= BATTERY_EMPTY if percent <= _EMPTY_PCT else BATTERY_LOW
        if store.space:
            due |= SPACE_LOW if store.space == LOW else SPACE_FULL
        due &= ~self.acknowledged
        return due & -due

    def sleep_if_idle(self) -> None:
        idle_ms = ticks_diff(ticks_ms(), self._active_ms)
        if 0 < self._settings.sleep_minutes * 60_000 <= idle_ms and not self._device.link.busy:
            self.sleep()

    def save_usage(self, overload_mnm: int = 0) -> None:
        add_usage(self._device, self.cycles, overload_mnm)
        self.cycles = 0

    def sleep(self) -> None:
        if self.cycles:
            self.save_usage()
        self._device.store.catch_up()
        self._device.sleep()
