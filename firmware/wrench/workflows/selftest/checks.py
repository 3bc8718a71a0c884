"""The self-test, for the menu and for `evenbolt selftest` alike. It blocks while it runs.

A part's finding is "" when it is sound. Any other has its text under the key "test_" + finding.
"""

import gc
from time import sleep_ms

from machine import WDT

from boltcore.compat import const
from wrench.workflows.selftest import bus, converter, hands_on, pace

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable  # noqa: UP035

    from wrench.ui.canvas import Canvas
    from wrench.workflows.device import Device

PARTS = (
    "converter",
    "bridge",
    "i2c",
    "display",
    "gyro",
    "buttons",
    "battery",
    "radio",
    "flash",
    "memory",
    "loop",
    "calibration",
)
REMARKS = ("untested", "not_fitted", "battery_none", "uncalibrated")  # findings, but no faults

_WATCHDOG_MS = const(8000)
_SETTLE_MS = const(1000)  # for the hand to leave the wrench
_BEEP_HZ = const(1800)
_BEEP_MS = const(150)
_HEAP_BYTES = const(109 * 1024)
_SLOW_WRITE_US = const(300_000)
_NO_BATTERY_MV = const(2000)
_FLAT_PERCENT = const(5)


class SelfTest:
    """`prompt` gets the key of what the owner should do now."""

    def __init__(
        self, device: "Device", prompt: "Callable[[str], object]", new_loop: "Any"
    ) -> None:
        self._new_loop = new_loop
        self.device = device
        self.findings = dict.fromkeys(PARTS, "untested")
        self.figures: dict[str, int] = {}
        self.rest_counts = 0
        self.watchdog = WDT(timeout=_WATCHDOG_MS)
        self._prompt = prompt

    def faults(self) -> "list[str]":
        found = [self.findings[part] for part in PARTS]
        return [finding for finding in found if finding and finding not in REMARKS]

    def _ask(self, key: str) -> None:
        """The beep is also the test of buzzer, LED and motor, which only the owner can judge."""
        self._prompt(key)
        self.device.signals.set(_BEEP_HZ)
        sleep_ms(_BEEP_MS)
        self.device.signals.set(0)

    def run(self, canvas: "Canvas") -> None:
        device, findings = self.device, self.findings
        self._ask("test_keep_still")
        sleep_ms(_SETTLE_MS)
        findings["converter"], findings["bridge"], self.rest_counts = converter.check(
            device, self.watchdog, self.figures
        )
        findings["i2c"] = bus.check_wires(device)
        if not findings["i2c"]:
            findings["display"] = bus.check_display(device)
        if not (findings["i2c"] and device.gyro):
            findings["gyro"] = bus.check_gyro(device)
        # By now a finger has long left the button that started this.
        stuck = [name for name, pin in zip(hands_on.BUTTONS, device.buttons.pins) if not pin()]
        findings["buttons"] = "button_" + stuck[0] + "_stuck" if stuck else ""
        findings["battery"] = self._check_battery()
        findings["radio"] = "" if device.link.radio else "radio_dead"
        findings["calibration"] = "" if device.gauge.calibration else "uncalibrated"
        if device.calibration_damaged:
            findings["calibration"] = "calibration_damaged"
        self.watchdog.feed()
        self._measure(canvas)

    def _check_battery(self) -> str:
        battery = self.device.battery
        if not battery:
            return "battery_unread" if "battery" in self.device.board["pins"] else "not_fitted"
        for _ in range(16):
            battery.update()
        self.figures["battery_mv"] = battery.millivolts
        if battery.millivolts < _NO_BATTERY_MV:
            return "battery_none"
        return "battery_flat" if battery.percent <= _FLAT_PERCENT else ""

    def _measure(self, canvas: "Canvas") -> None:
        findings, figures = self.findings, self.figures
        write_us = pace.flash_write_us(self.device)
        findings["flash"] = "flash_fails"
        if write_us:
            figures["flash_write_us"] = write_us
            findings["flash"] = "flash_slow" if write_us > _SLOW_WRITE_US else ""
        gc.collect()
        figures["collection_us"] = pace.collection_us()
        figures["free_heap_bytes"] = gc.mem_free()
        figures["heap_bytes"] = gc.mem_free() + gc.mem_alloc()
        findings["memory"] = "memory_small" if figures["heap_bytes"] < _HEAP_BYTES else ""
        self.watchdog.feed()
        if not findings["converter"]:
            self._prompt("test_timing")
            pass_us = pace.longest_pass_us(self._new_loop, self.device, canvas, self.rest_counts)
            if pass_us:
                figures["longest_pass_us"] = pass_us
                findings["loop"] = "loop_slow" if pass_us > figures["period_us"] * 3 // 4 else ""

    def run_hands_on(self) -> None:
        """After `run`, for the parts that passed it."""
        device, watchdog, findings = self.device, self.watchdog, self.findings
        for index, name in enumerate(hands_on.BUTTONS):
            if not findings["buttons"]:
                self._ask("test_press_" + name)
                findings["buttons"] = hands_on.press(device, watchdog, index)
        if not findings["gyro"]:
            self._ask("test_swing")
            findings["gyro"] = hands_on.swing(device, watchdog)
        if not findings["bridge"]:
            self._ask("test_pull")
            findings["bridge"] = hands_on.pull(device, watchdog, self.rest_counts)
