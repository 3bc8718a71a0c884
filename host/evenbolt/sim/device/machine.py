"""Stands in for `machine`. What is not modelled is absent, so that using it fails loudly."""

import json

from device import channel, clock, costs, esp32, hx711, meter, pins, time, wire
from device.analog import ADC, PWM
from device.config import config
from device.i2c import I2C
from device.pins import Pin
from device.pipe import tally
from device.spi import SPI

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

__all__ = ["ADC", "I2C", "PWM", "SPI", "Pin"]

PWRON_RESET, HARD_RESET, WDT_RESET, DEEPSLEEP_RESET, SOFT_RESET = 1, 2, 3, 4, 5
PIN_WAKE, EXT0_WAKE, EXT1_WAKE, TIMER_WAKE = 2, 2, 3, 4
_LOOK_US = 20
_RTC_MEMORY_BYTES = 2048
_rtc_memory = bytearray(_RTC_MEMORY_BYTES)
_rtc_memory_size = len(config["rtc_memory"]) // 2
_rtc_memory[:_rtc_memory_size] = bytes.fromhex(config["rtc_memory"])


def reset_cause() -> int:
    return int(config["reset_cause"])


def wake_reason() -> int:
    return int(config["wake_reason"])


def unique_id() -> bytes:
    return bytes.fromhex(config["unique_id"])


def freq(hz: "int | None" = None) -> "int | None":
    if hz not in (None, 20_000_000, 40_000_000, 80_000_000, 160_000_000, 240_000_000):
        raise ValueError("frequency must be 20MHz, 40MHz, 80Mhz, 160MHz or 240MHz")
    config["cpu_hz"] = hz or config["cpu_hz"]
    return None if hz else int(config["cpu_hz"])


def idle() -> None:
    time.sleep_us(100)


def reset() -> None:
    clock.halt("reset")


def soft_reset() -> None:
    clock.halt("soft")


def deepsleep(duration_ms: int = 0) -> None:
    with meter.outside:
        held = {pin._number: pin._driven for pin in pins.held(esp32.holds_all_pads)}
        plan = {"ms": duration_ms, "wake": esp32.wake_sources, "held": list(held.items())}
        channel.send("sleep", json.dumps(plan).encode())
    clock.halt("deepsleep")


def disable_irq() -> int:
    if clock.faults and not channel.interrupts_off:
        hx711.preempt()
    channel.interrupts_off += 1
    return 1


def enable_irq(_state: int) -> None:
    channel.interrupts_off = max(channel.interrupts_off - 1, 0)
    if not channel.interrupts_off:
        hx711.interrupt()
        hx711.charge_sample()


def time_pulse_us(pin: Pin, level: int, timeout_us: int = 1_000_000) -> int:
    """-2 if the level does not come in time, and -1 if it does not end."""
    if _wait_for(pin, level, timeout_us) < 0:
        return -2
    return _wait_for(pin, 1 - level, timeout_us)


def _wait_for(pin: Pin, level: int, timeout_us: int) -> int:
    waited_us = 0
    while pin._sense() != level:
        if waited_us >= timeout_us:
            return -1
        clock.spend(_LOOK_US)
        waited_us += _LOOK_US
    return waited_us


class WDT:
    """Once started it cannot be stopped; constructing it again changes the timeout."""

    def __init__(self, id: int = 0, timeout: int = 5000) -> None:
        if id != 0:
            raise ValueError
        if timeout <= 0:
            raise ValueError("WDT timeout too short")
        with meter.outside:
            channel.send("watchdog", b"%d" % timeout)

    def feed(self) -> None:
        while clock.faults & wire.HANG:
            clock.spend(clock.end_us)
        meter.charge(costs.TICK_INSTRUCTIONS)
        clock.spend(2)
        tally[wire.FED_AT_US] = clock.now_us + 1


class RTC:
    def datetime(self, moment: "Any" = None) -> "Any":
        if moment is None:
            year, month, day, hour, minute, second, weekday, _ = time.gmtime()
            return year, month, day, weekday, hour, minute, second, clock.rtc_fraction_us()
        year, month, day, _, hour, minute, second, fraction_us = moment
        seconds = time.mktime((year, month, day, hour, minute, second, 0, 0))
        clock.set_rtc(seconds, fraction_us)
        with meter.outside:
            channel.send("rtc", b"%d" % (seconds * 1000000 + fraction_us))
        return None

    def memory(self, data: "Any" = None) -> "bytes | None":
        global _rtc_memory_size
        if data is None:
            return bytes(memoryview(_rtc_memory)[:_rtc_memory_size])
        with meter.outside:
            data = data.encode() if isinstance(data, str) else bytes(data)
            if len(data) > _RTC_MEMORY_BYTES:
                raise ValueError("buffer too long")
            _rtc_memory_size = len(data)
            _rtc_memory[:_rtc_memory_size] = data
            channel.send("rtc_memory", data)
        return None
