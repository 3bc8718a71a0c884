"""The HX711's two wires. The PC supplies its conversions (parts/bridge.py)."""

from device import clock, costs, meter, wire
from device.config import config, draw
from device.pipe import emit, frame, tally
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

FLOATING = const(-1)
_POWER_DOWN_US = const(60)
_LONGEST_PULSE_US = const(50)
_UPDATE_PULSE_US = const(70)  # DOUT goes high for this long before each update
_SETTLING_CONVERSIONS = const(4)
_CHANNEL_B_COUNTS = const(-1900)  # its inputs are unconnected
_DATA_BITS = const(24)
_CLOCK_CUT = wire.HX711_MISSING | wire.HX711_CLOCK_OPEN | wire.HX711_SWAPPED
_DATA_CUT = wire.HX711_DATA_OPEN | wire.HX711_SWAPPED
_DISTURBED = _CLOCK_CUT | _DATA_CUT | wire.MISCOUNTED_PULSES | wire.DELAYED_READ
# Four data bits as SPI sees them under 0xAA: each bit is sampled twice.
_DOUBLED = bytes(sum(3 << 2 * bit for bit in range(4) if n >> bit & 1) for n in range(16))

next_us = wire.NEVER_US
read_conversion_us = 0  # when the conversion that was last read became ready
_index = wire.CONVERSIONS
_word = 0
_word_us = 0
_word_loaded = 0
_pulses = 25
_unread = False
_wanted = False  # samples count as lost only once the firmware has begun to read
_settling = 0 if config["reset_cause"] != 4 else _SETTLING_CONVERSIONS
_high = False
_high_since_us = 0
_miscount_at = 0
_clocked = False
_owed = False


def _update(until_us: int) -> None:
    """Put out every conversion that is due. Each overwrites the last, even in mid-read."""
    global next_us, _index, _word, _word_us, _word_loaded, _pulses, _unread, _settling
    while next_us <= until_us:
        if _unread and _wanted:
            emit(wire.LOST, next_us, _word_loaded)
        counts = frame[_index + 1]
        _word_loaded = frame[_index + 2]
        _word_us = next_us
        _unread = True
        _index += 3
        next_us = frame[_index]
        if _high and _word_us - _high_since_us > _POWER_DOWN_US:
            continue
        if _settling:
            _settling -= 1
            continue
        if _pulses == 26:
            counts = _CHANNEL_B_COUNTS + draw(64)
        elif _pulses >= 27:
            counts >>= 1
        _word = counts & 0xFFFFFF
        _pulses = 0


def _close(length_us: int) -> None:
    _update(length_us - 1)


def _open(previous_us: int) -> None:
    global next_us, _index, _high_since_us, _word_us, read_conversion_us
    _index = wire.CONVERSIONS
    next_us = frame[_index]
    _high_since_us = max(_high_since_us - previous_us, -wire.NEVER_US)
    _word_us -= previous_us
    read_conversion_us = max(read_conversion_us - previous_us, -wire.NEVER_US)


def data_level() -> int:
    """DOUT at the processor's pin: 0, 1 or FLOATING."""
    now_us = clock.now_us
    if now_us >= next_us:
        _update(now_us)
    if clock.faults:
        if clock.faults & wire.HX711_MISSING:
            return 0  # an unpowered module clamps the line
        if clock.faults & _DATA_CUT:
            return FLOATING
    if _pulses > _DATA_BITS or (_high and now_us - _high_since_us > _POWER_DOWN_US):
        return 1
    if _pulses:
        return _word >> (_DATA_BITS - _pulses) & 1
    return 1 if next_us - now_us < _UPDATE_PULSE_US else 0


def between_reads() -> bool:
    """Whether a look at DOUT is a poll, rather than for the bit just clocked out."""
    global _clocked
    clocked, _clocked = _clocked, False
    return not clocked


def drive_clock(high: bool) -> None:
    global _high, _high_since_us, _pulses, _settling, _miscount_at, _clocked
    _clocked = True
    if high == _high or (high and clock.faults & _CLOCK_CUT):
        return
    _update(clock.now_us)
    _high = high
    if not high:
        width_us = clock.now_us - _high_since_us
        # Between the longest allowed pulse and the certain power-down, either may happen.
        if width_us > _POWER_DOWN_US or (width_us > _LONGEST_PULSE_US and draw(2)):
            _pulses, _settling = 25, _SETTLING_CONVERSIONS
        return
    _high_since_us = clock.now_us
    if not _pulses:
        miscounts = clock.faults & wire.MISCOUNTED_PULSES and not draw(40)
        _miscount_at = 1 + draw(25) if miscounts else 0
    _pulse()
    if _pulses == _miscount_at:
        _pulse()


def _pulse() -> None:
    global _pulses
    _pulses += 1
    if _pulses == 25:
        _finish_read()


def _finish_read() -> None:
    global _unread, _wanted, read_conversion_us, _owed
    _unread, _wanted, _owed = False, True, True
    read_conversion_us = _word_us
    tally[wire.READS] += 1
    meter.pass_reads += 1


def charge_sample() -> None:
    """Once the clock is low and interrupts are on again, the firmware works on what it read."""
    global _owed
    if _owed and not _high:
        _owed = False
        meter.charge(costs.SAMPLE_INSTRUCTIONS)


def interrupt() -> None:
    """Interrupts are enabled and the firmware is clocking: one of them may come now."""
    if _high:
        if not draw(200 if clock.faults & wire.STRETCHED_CLOCK else 20000):
            clock.spend(130)
    elif clock.faults & wire.DELAYED_READ and 0 < _pulses < _DATA_BITS and not draw(500):
        clock.spend(max(next_us - clock.now_us, 0))


def preempt() -> None:
    """Another task may run between the ready check and a read, so that the read straddles."""
    if clock.faults & wire.DELAYED_READ and not _pulses and not draw(40):
        clock.spend(max(next_us - clock.now_us - 4 - draw(44), 0))


def shift_whole(sent: "Any", received: "Any", duration_us: int) -> bool:
    """The usual undisturbed SPI read, in one step. False if it needs to go bit by bit."""
    global _pulses
    if clock.now_us + duration_us + _UPDATE_PULSE_US >= next_us or clock.faults & _DISTURBED:
        return False
    if _pulses or _high or sent != b"\xaa\xaa\xaa\xaa\xaa\xaa\x80\x00":
        return False
    word = _word
    received[0] = _DOUBLED[word >> 20]
    received[1] = _DOUBLED[word >> 16 & 15]
    received[2] = _DOUBLED[word >> 12 & 15]
    received[3] = _DOUBLED[word >> 8 & 15]
    received[4] = _DOUBLED[word >> 4 & 15]
    received[5] = _DOUBLED[word & 15]
    received[6] = received[7] = 0xFF
    _pulses = 25
    _finish_read()
    clock.spend(duration_us)
    return True


clock.closing.append(_close)
clock.opening.append(_open)
