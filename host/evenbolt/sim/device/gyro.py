"""The LSM6DSOX's registers and FIFO. The PC supplies its rates (parts/gyro.py)."""

from array import array
from struct import pack_into

from device import channel, clock, costs, meter, wire
from device.config import config
from device.pipe import frame
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_FIFO_CTRL3 = const(0x09)
_FIFO_CTRL4 = const(0x0A)
_WHO_AM_I = const(0x0F)
_CTRL2_G = const(0x11)
_CTRL3_C = const(0x12)
_OUTX_L_G = const(0x22)
_FIFO_STATUS1 = const(0x3A)
_FIFO_STATUS2 = const(0x3B)
_FREQ_FINE = const(0x63)
_FIFO_TAG = const(0x78)
_FIFO_LAST = const(0x7E)
_WORD_BYTES = const(7)
_FIFO_WORDS = const(512)
_CONTINUOUS = const(6)
_AUTO_INCREMENT = const(0x04)
_SIDE_AXES = (23, -41)  # only Z turns; X and Y show their offsets

_registers = bytearray(bytes.fromhex(config["gyro_registers"]) or 128)
_registers[_CTRL3_C] |= 0 if config["gyro_registers"] else _AUTO_INCREMENT
_fifo = array("h", bytes(2 * _FIFO_WORDS))
_first = _count = _latest = _word = _tag = _skipped = _pointer = 0
_overrun = False
_index = wire.RATES


def _catch_up(until_us: int) -> None:
    global _index, _first, _count, _latest, _overrun, _skipped
    while frame[_index] <= until_us:
        rate_mdps = frame[_index + 1]
        _index += 2
        control = _registers[_CTRL2_G]
        if not control >> 4 or clock.faults & wire.GYRO_DEAD:
            continue
        # 4.375 mdps a count at 125 degrees a second, doubling with each range.
        divisor = 35 if control & 2 else 70 << (control >> 2 & 3)
        _latest = max(-32768, min(32767, (rate_mdps * 8 + divisor // 2) // divisor))
        batch, mode = _registers[_FIFO_CTRL3] >> 4, _registers[_FIFO_CTRL4] & 7
        _skipped += 1
        if not batch or not mode or _skipped < 1 << max((control >> 4) - batch, 0):
            continue
        _skipped = 0
        if _count == _FIFO_WORDS:
            _overrun = True
            if mode != _CONTINUOUS:
                continue
            _first = (_first + 1) % _FIFO_WORDS
            _count -= 1
        _fifo[(_first + _count) % _FIFO_WORDS] = _latest
        _count += 1


def _open(_previous_us: int) -> None:
    global _index
    _index = wire.RATES


def _axes_byte(offset: int, z: int) -> int:
    counts = z if offset >= 4 else _SIDE_AXES[offset >> 1]
    return counts >> 8 * (offset & 1) & 0xFF


def _pop() -> None:
    global _first, _count, _word, _tag, _overrun
    _tag = 0
    if _count:
        _word = _fifo[_first]
        _first = (_first + 1) % _FIFO_WORDS
        _count -= 1
        _overrun = False
        # Beside the sensor's tag, the byte holds a two-bit counter and a parity bit.
        _tag = 8 | (_first & 3) << 1 | (1 ^ _first ^ _first >> 1) & 1


def _read_register(address: int) -> int:
    if address > _FIFO_TAG:
        return _axes_byte(address - _FIFO_TAG - 1, _word)
    if address == _FIFO_TAG:
        _pop()
        return _tag
    if address == _FIFO_STATUS1:
        return _count & 0xFF
    if address == _FIFO_STATUS2:
        return _count >> 8 | (0x48 if _overrun else 0)
    if address == _WHO_AM_I:
        return 0x6A if clock.faults & wire.GYRO_WRONG else 0x6C
    if address == _FREQ_FINE:
        return int(config["gyro_frequency_fine"]) & 0xFF
    if _OUTX_L_G <= address < _OUTX_L_G + 6:
        return _axes_byte(address - _OUTX_L_G, _latest)
    return _registers[address]


def _advance() -> None:
    global _pointer
    if _registers[_CTRL3_C] & _AUTO_INCREMENT:
        _pointer = _FIFO_TAG if _pointer == _FIFO_LAST else (_pointer + 1) & 0x7F


def select(address: int) -> None:
    global _pointer
    _pointer = address & 0x7F


def read(into: "Any") -> None:
    if frame[_index] <= clock.now_us:
        _catch_up(clock.now_us)
    before, size = _count, len(into)
    if _pointer == _FIFO_TAG and size == _WORD_BYTES and _registers[_CTRL3_C] & _AUTO_INCREMENT:
        _pop()
        pack_into("<B3h", into, 0, _tag, _SIDE_AXES[0], _SIDE_AXES[1], _word)
    else:
        for at in range(size):
            into[at] = _read_register(_pointer)
            _advance()
    if before != _count:
        meter.charge((before - _count) * costs.GYRO_WORD_INSTRUCTIONS)


def write(data: "Any", start: int) -> None:
    global _count, _overrun
    _catch_up(clock.now_us)
    for at in range(start, len(data)):
        _registers[_pointer] = data[at]
        if _pointer == _CTRL3_C and data[at] & 1:
            for address in range(len(_registers)):
                _registers[address] = 0
            _registers[_CTRL3_C] = _AUTO_INCREMENT
        if not _registers[_FIFO_CTRL4] & 7:
            _count, _overrun = 0, False
        _advance()
    if len(data) > start:
        channel.send("gyro", _registers)  # type: ignore[arg-type]


clock.closing.append(_catch_up)
clock.opening.append(_open)
