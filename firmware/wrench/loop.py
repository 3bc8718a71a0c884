"""The one loop. Each pass does a single short thing, and a waiting sample always comes first."""

import gc
import io
import sys
from time import sleep_us

import machine
from micropython import heap_lock, heap_unlock

from boltcore.compat import const
from boltcore.formats.records import EVENT_ERROR, Event
from wrench import loader
from wrench.drivers.ticks import ticks_diff, ticks_ms, ticks_us
from wrench.store.tracebacks import in_source

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from wrench.workflows.device import Device

_TICK_MS = const(16)
_JUST_AFTER_SAMPLE_MS = const(4)
_EAGER_POLL_US = const(600)
_TEND_MS = const(1000)
_GARBAGE_BYTES = const(2048)
_WATCHDOG_MS = const(8000)
_WATCHDOG_PARKED_MS = const(3_600_000)
_ERROR_TEXT_LENGTH = const(200)


def park_watchdog() -> None:
    """For a PC at the REPL. The watchdog cannot be stopped, only put off."""
    machine.WDT(timeout=_WATCHDOG_PARKED_MS).feed()


class Loop:
    def __init__(self, device: "Device", app: "Any") -> None:
        """`app` gets the calls that wrench.app.App has."""
        self._device = device
        self._app = app
        self._watchdog = machine.WDT(timeout=_WATCHDOG_MS)
        self._sample_ms = self._tick_ms = self._tend_ms = ticks_ms()
        self._kept_bytes = 0
        self._error_text = ""
        self._error_logged = True

    def run(self) -> None:
        try:
            while True:
                try:
                    while True:
                        self.run_pass()
                except BaseException as error:
                    heap_lock()
                    while heap_unlock():
                        pass
                    if not isinstance(error, Exception):
                        raise
                    self._recover(error)
        finally:
            # Ctrl-C from a PC ends up here.
            self._device.signals.set(0)
            park_watchdog()
            self._device.store.close_tails()

    def run_pass(self) -> None:
        started_us = ticks_us()
        device = self._device
        was_loaded = device.gauge.loaded
        busy = self._sample()
        now_ms = ticks_ms()
        if was_loaded and not device.gauge.loaded:
            self._tick(now_ms)  # the mechanic waits from here on
        since_ms = ticks_diff(now_ms, self._sample_ms)
        # Under load, other work starts only while the next sample is some way off, or overdue.
        sample_is_near = device.gauge.loaded and _JUST_AFTER_SAMPLE_MS <= since_ms < _TICK_MS
        if not (busy or sample_is_near):
            busy = self._tick_if_due(now_ms) or self._serve_bus()
        device.link.poll(not device.gauge.loaded)
        if busy:
            if device.gauge.loaded:
                took_us = ticks_diff(ticks_us(), started_us)
                device.longest_pass_us = max(device.longest_pass_us, took_us)
        elif sample_is_near:
            sleep_us(_EAGER_POLL_US)
        else:
            at_rest = not (device.gauge.loaded or device.link.connected)
            device.idle(4 - since_ms if 0 <= since_ms < 2 else 2, at_rest)

    def _sample(self) -> bool:
        gauge = self._device.gauge
        # A function with many locals takes its frame from the heap, which costs more than its own
        # work. While the heap is locked, the frame goes on the stack.
        heap_lock()
        fresh = gauge.poll(self._device.angle)
        heap_unlock()
        if fresh:
            self._sample_ms = ticks_ms()
            self._app.on_sample(gauge.gap_us, gauge.torque_mnm, gauge.angle_mdeg)
        return fresh

    def _tick_if_due(self, now_ms: int) -> bool:
        if ticks_diff(now_ms, self._tick_ms) < _TICK_MS:
            return False
        self._tick(now_ms)
        return True

    def _serve_bus(self) -> bool:
        display, gyro, angle = self._device.display, self._device.gyro, self._device.angle
        if not (display.pending or (gyro and gyro.behind)):
            return False
        heap_lock()
        if angle and gyro and gyro.behind:
            angle.poll(self._device.gauge.loaded)
        else:
            display.send_piece()
            if display.pending and not self._device.gauge.loaded:
                display.send_piece()
        heap_unlock()
        return True

    def _tick(self, now_ms: int) -> None:
        device, app = self._device, self._app
        self._tick_ms = now_ms
        self._watchdog.feed()
        button = device.buttons.poll(now_ms)
        if button:
            app.on_button(button)
            device.link.poll(False)  # a press, like a load, says that a pull may come soon
        app.on_tick(now_ms)
        if device.gauge.loaded:
            return
        if not self._error_logged:
            self._log_error()
        app.on_rest()
        if abs(ticks_diff(now_ms, self._tend_ms)) >= _TEND_MS:
            self._tend_ms = now_ms
            device.tend()
            loader.tidy()
            if gc.mem_alloc() > self._kept_bytes + _GARBAGE_BYTES:
                gc.collect()
                self._kept_bytes = gc.mem_alloc()

    def _recover(self, error: Exception) -> None:
        if isinstance(error, MemoryError):
            gc.collect()
        stream = io.StringIO()
        sys.print_exception(error, stream)
        text = stream.getvalue()
        # An error that repeats every pass must not fill the log.
        if text != self._error_text:
            self._error_text = text
            self._error_logged = False
            if not self._device.gauge.loaded:
                self._log_error()
        try:
            self._app.on_error()
        except Exception:
            if not self._error_logged:
                self._log_error()
            machine.reset()

    def _log_error(self) -> None:
        self._error_logged = True
        text = self._error_text
        try:
            text = in_source(text)
        except Exception:
            pass  # lines.txt still tells a developer where that was
        print(text)
        self._device.store.log_event(Event(EVENT_ERROR, 0, text[-_ERROR_TEXT_LENGTH:]))
