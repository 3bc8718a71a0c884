"""The ESP32 between its boots: reset causes, the watchdog, deep sleep, the RTC and the flash."""

import json
import shutil
import tempfile
import weakref
from dataclasses import asdict
from pathlib import Path
from random import Random
from typing import Any, Literal

from evenbolt.device.boards import Board
from evenbolt.sim.device.wire import BUTTONS
from evenbolt.sim.interpreter import Interpreter
from evenbolt.sim.process import Process
from evenbolt.sim.stats import Instruments

State = Literal["running", "asleep", "off"]

BOOT_US = 400_000  # from reset to MicroPython's first line: an assumption
_SOFT_BOOT_US = 20_000
_TICKS_PERIOD = 1 << 30
_RESET_CAUSES = {"power": 1, "reset": 2, "watchdog": 3, "deepsleep": 4, "soft": 5}
_TIMER_WAKE = 4
_WORST_SLEEP_DRIFT = 0.02
_MACHINES = {
    "esp32": "Generic ESP32 module with ESP32",
    "esp32s3": "Generic ESP32S3 module with ESP32S3",
}


class Chip:
    def __init__(
        self, board: Board, seed: int, interpreter: Interpreter, instruments: Instruments
    ) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="evenbolt-sim-"))
        self.remove_folder = weakref.finalize(self, shutil.rmtree, self.folder, True)
        self.flash_file = self.folder / "flash.bin"
        self.console_file = self.folder / "console.txt"
        self.console_file.touch()
        self.state: State = "off"
        self.process: Process | None = None
        self.boot_at_us = 0  # while running without a process
        self.watchdog_at_us: int | None = None
        self.cut_in = 0
        self.cut_torn = False
        self._rng = Random(f"chip {seed}")
        self.unique_id = self._rng.randbytes(6)
        self._interpreter = interpreter
        self._sleep_drift = self._rng.uniform(-_WORST_SLEEP_DRIFT, _WORST_SLEEP_DRIFT)
        self._watchdog_us = self._rtc_offset_us = self._asleep_since_us = 0
        self._ticks_offset_us = self._ticks_offset_ms = 0
        self._sleep: dict[str, Any] = {}
        self.config: dict[str, Any] = {
            **asdict(instruments),
            "chip": board.chip,
            "platform": "esp32",
            "machine": _MACHINES[board.chip],
            "version": [1, 28, 0],
            "cpu_hz": 160_000_000,
            "unique_id": self.unique_id.hex(),
            "pins": board.pins.model_dump(),
            "display_address": board.display_address,
            "gyro_address": board.gyro_address if board.gyro else None,
            "flash_file": self.flash_file.name,
            "run_main": True,
        }

    @property
    def held_levels(self) -> dict[int, int]:
        """By pin, in the last deep sleep. Every other pin floated."""
        return dict(self._sleep["held"])

    def restart(self, cause: str, now_us: int, wake_reason: int = 0) -> None:
        self.state = "running"
        self.boot_at_us = now_us + (_SOFT_BOOT_US if cause == "soft" else BOOT_US)
        held = self._sleep["held"] if cause == "deepsleep" else []
        self.config.update(
            reset_cause=_RESET_CAUSES[cause],
            wake_reason=wake_reason,
            held_pins=[pin for pin, _ in held],
            held_levels=[level for _, level in held],
        )
        if cause == "power":
            self._rtc_offset_us = -now_us
            self.config["rtc_memory"] = ""
        if cause != "soft":
            self.config["run_main"] = True
            # Both counters wrap within seconds, so that no test passes for being short.
            self._ticks_offset_us = -self.boot_at_us - self._rng.randrange(1_000_000, 6_000_000)
            self._ticks_offset_ms = -self.boot_at_us // 1000 - self._rng.randrange(1_000, 12_000)

    def boot(self, now_us: int, **config: Any) -> None:
        self.config.update(
            config,
            seed=self._rng.getrandbits(29),
            ticks_us=(now_us + self._ticks_offset_us) % _TICKS_PERIOD,
            ticks_ms=(now_us // 1000 + self._ticks_offset_ms) % _TICKS_PERIOD,
            rtc_us=now_us + self._rtc_offset_us,
            cut_in=self.cut_in,
            cut_torn=self.cut_torn,
        )
        self.process = Process(self._interpreter, self.config, self.folder, self.console_file)

    def stop(self, cause: str, now_us: int) -> None:
        if self.process:
            self.process.stop()
            self.process = None
        if cause != "soft":
            self.watchdog_at_us = None
        if cause == "power":
            self.state = "off"
        elif cause == "deepsleep":
            self.state, self._asleep_since_us = "asleep", now_us
        else:
            self.restart(cause, now_us)

    def wake_if_due(self, now_us: int, button_bits: int) -> None:
        slept_us = now_us - self._asleep_since_us
        counted_us = round(slept_us * (1 + self._sleep_drift))
        reason = _TIMER_WAKE if 0 < self._sleep["ms"] * 1000 <= counted_us else 0
        low = {f"button_{name}" for bit, name in enumerate(BUTTONS) if button_bits >> bit & 1}
        for source, (parts, on_high) in self._sleep["wake"].items():
            if parts and on_high != low.issuperset(parts):
                reason = int(source)
        if reason:
            self._rtc_offset_us += counted_us - slept_us
            self.restart("deepsleep", now_us, reason)

    def feed_watchdog(self, at_us: int) -> None:
        self.watchdog_at_us = max(self.watchdog_at_us or 0, at_us + self._watchdog_us)

    def on_watchdog(self, timeout_ms: bytes, time_s: float) -> None:
        self._watchdog_us = int(timeout_ms) * 1000
        self.watchdog_at_us = round(time_s * 1e6) + self._watchdog_us

    def on_rtc(self, since_2000_us: bytes, time_s: float) -> None:
        self._rtc_offset_us = int(since_2000_us) - round(time_s * 1e6)

    def on_rtc_memory(self, content: bytes, _time_s: float) -> None:
        self.config["rtc_memory"] = content.hex()

    def on_sleep(self, plan: bytes, _time_s: float) -> None:
        self._sleep = json.loads(plan)
