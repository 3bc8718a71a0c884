"""Stands in for `select`, with nothing to poll: the one wait that halts the processor."""

from device import clock, meter, time, wire
from device.pipe import tally
from micropython import const

_SYSTEM_TICK_US = const(10_000)
_since_tick_us = 3_700  # at the start of the slice; the tick is not in step with `ticks_us`


def _open(previous_us: int) -> None:
    global _since_tick_us
    _since_tick_us = (_since_tick_us + previous_us) % _SYSTEM_TICK_US


class poll:
    def ipoll(self, timeout_ms: int) -> None:
        """The port blocks from tick to tick, until the timeout has passed."""
        meter.fall_idle()
        wait_us = _SYSTEM_TICK_US - (_since_tick_us + clock.now_us) % _SYSTEM_TICK_US
        while wait_us < timeout_ms * 1000:
            wait_us += _SYSTEM_TICK_US
        tally[wire.HALTED_US] += wait_us
        time.stay_idle(wait_us)


clock.opening.append(_open)
