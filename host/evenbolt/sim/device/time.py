"""Stands in for `time`: ticks wrap at 2**30, and the epoch is 2000."""

import time as _host_time

from device import channel, clock, costs, meter, wire
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_TICKS_MAX = const(0x3FFFFFFF)
_HALF_PERIOD = const(0x20000000)
_DAYS_FROM_YEAR_0_TO_2000 = const(730425)
_UNIX_S_AT_2000 = 946684800
_TICKS_US = costs.TICKS_US
_pending = channel.pending


def ticks_us() -> int:
    if _pending:
        channel.deliver()
    clock.spend(_TICKS_US)
    room = _TICKS_MAX - clock.origin_us
    return clock.origin_us + clock.now_us if clock.now_us <= room else clock.now_us - room - 1


def ticks_ms() -> int:
    if _pending:
        channel.deliver()
    clock.spend(_TICKS_US)
    return clock.ticks_ms()


def ticks_diff(end: int, start: int) -> int:
    difference = (end - start) & _TICKS_MAX
    return difference if difference < _HALF_PERIOD else difference - _TICKS_MAX - 1


def ticks_add(ticks: int, delta: int) -> int:
    if not -_HALF_PERIOD < delta < _HALF_PERIOD:
        raise OverflowError("ticks interval overflow")
    return clock.wrapping_sum(ticks, delta & _TICKS_MAX)


def sleep_us(duration_us: int) -> None:
    duration_us |= 0  # a float raises TypeError, as on the chip
    if channel.interrupts_off or duration_us < 100:
        # Too short to be the idle time of a loop: this times a pulse.
        clock.spend(max(duration_us, 1))
        return
    meter.fall_idle()
    stay_idle(duration_us)


def stay_idle(duration_us: int) -> None:
    while clock.faults & wire.HANG:
        clock.spend(clock.end_us)
    while True:
        if _pending:
            channel.deliver()
        left_us = clock.end_us - clock.now_us
        if duration_us < left_us:
            break
        duration_us -= left_us
        clock.spend(left_us)
    clock.now_us += duration_us
    meter.begin_pass()


def sleep_ms(duration_ms: int) -> None:
    while duration_ms > 1000:
        sleep_us(1000000)
        duration_ms -= 1000
    sleep_us(duration_ms * 1000)


def sleep(duration_s: float) -> None:
    sleep_ms(int(duration_s * 1000))


def time() -> int:
    return clock.rtc_s()


def time_ns() -> int:
    return (clock.rtc_s() * 1000000 + clock.rtc_fraction_us()) * 1000


def gmtime(seconds: "int | None" = None) -> "tuple[int, ...]":
    since_2000 = time() if seconds is None else seconds
    return tuple(_host_time.gmtime(since_2000 + _UNIX_S_AT_2000))[:8]


localtime = gmtime


def mktime(moment: "Any") -> int:
    if not 8 <= len(moment) <= 9:
        raise TypeError("mktime needs a tuple of length 8 or 9")
    # Counting months from March puts the leap day at the end of the year.
    year, month = divmod(moment[0] * 12 + moment[1] - 3, 12)
    days = year * 365 + year // 4 - year // 100 + year // 400 + (153 * month + 2) // 5
    days += moment[2] - 1 - _DAYS_FROM_YEAR_0_TO_2000
    seconds: int = ((days * 24 + moment[3]) * 60 + moment[4]) * 60 + moment[5]
    return seconds
