"""Virtual time. It counts from the start of the slice, so it always fits a small integer."""

from device import pipe, wire
from device.config import config

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

TICKS_MAX = 0x3FFFFFFF

now_us = 0
end_us = wire.NEVER_US
faults = 0
# Each is called before a slice is handed over, and after the next has come; both get its length.
closing: "list[Callable[[int], None]]" = []
opening: "list[Callable[[int], None]]" = []

# The counters at the start of the slice, each with its remainder.
origin_us: int = config["ticks_us"]
_origin_ms: int = config["ticks_ms"]
_spare_us = 0
_rtc_s: int = config["rtc_us"] // 1000000
_rtc_spare_us: int = config["rtc_us"] % 1000000


def wrapping_sum(ticks: int, delta: int) -> int:
    """(ticks + delta) modulo 2**30 for delta >= 0, with no intermediate that would allocate."""
    room = TICKS_MAX - ticks
    return ticks + delta if delta <= room else delta - room - 1


def ticks_ms() -> int:
    return wrapping_sum(_origin_ms, (_spare_us + now_us) // 1000)


def rtc_s() -> int:
    return _rtc_s + (_rtc_spare_us + now_us) // 1000000


def rtc_fraction_us() -> int:
    return (_rtc_spare_us + now_us) % 1000000


def set_rtc(seconds: int, fraction_us: int) -> None:
    global _rtc_s, _rtc_spare_us
    _rtc_s, _rtc_spare_us = seconds, fraction_us - now_us


def skip_ms(duration_ms: int) -> None:
    """Move `ticks_ms` on, as an idle spell would, without the cost of living through it."""
    global _origin_ms
    _origin_ms = wrapping_sum(_origin_ms, duration_ms)


def spend(duration_us: int) -> None:
    """Let time pass while the processor is busy or blocked."""
    global now_us
    now_us += duration_us
    while now_us >= end_us:
        _next_slice()


def begin() -> None:
    pipe.read_frame()
    _open(0)


def _next_slice() -> None:
    global now_us, origin_us, _origin_ms, _spare_us, _rtc_s, _rtc_spare_us
    length_us = end_us
    for close in closing:
        close(length_us)
    pipe.end_slice(length_us)
    now_us -= length_us
    origin_us = wrapping_sum(origin_us, length_us)
    _spare_us += length_us
    _origin_ms = wrapping_sum(_origin_ms, _spare_us // 1000)
    _spare_us %= 1000
    _rtc_spare_us += length_us
    if _rtc_spare_us >= 1000000:
        _rtc_spare_us -= 1000000
        _rtc_s += 1
    _open(length_us)


def _open(previous_us: int) -> None:
    global end_us, faults
    end_us = pipe.frame[wire.LENGTH_US]
    faults = pipe.frame[wire.FAULTS]
    for start in opening:
        start(previous_us)


def halt(cause: str) -> None:
    """Stop the chip dead: the PC ends this process, so no `finally` in the firmware runs."""
    pipe.emit(wire.HALT, now_us, wire.HALT_CAUSES.index(cause), 0)
    pipe.flush()
    while True:
        pipe.read_frame()
