"""The LSM6DSOX: the angle turned about the drive, summed from its FIFO."""

from boltcore.compat import const
from wrench.drivers.bus import Bus

_WHO_AM_I = const(0x0F)
_IDENTITY = const(0x6C)
_FIFO_STATUS = const(0x3A)
_FREQUENCY_FINE = const(0x63)
_FIFO_WORD = const(0x78)
_GYRO_TAG = const(1)
# Register and value: empty the FIFO; block update and auto-increment; 104 Hz at 500 degrees a
# second; batch at 104 Hz; run the FIFO.
_SET_UP = (b"\x0a\x00", b"\x12\x44", b"\x11\x44", b"\x09\x40", b"\x0a\x06")
_POWER_DOWN = b"\x11\x00"

_WORDS_A_POLL = const(3)
_SILENT_POLLS = const(12)
_STARTING_WORDS = const(12)  # the first rates after a start are not valid
_WINDOW = const(32)  # words; the offset is kept as their sum, so in 32nds of a count
_STEADY_COUNTS = const(115)  # 2 degrees a second, peak to peak
_MAX_OFFSET = const(170 * _WINDOW)  # 3 degrees a second
_MAX_OFFSET_STEP = const(3 * _WINDOW)  # a slow, even swing must not pass for an offset
# 17.5 mdeg/s a count over 104.17 words a second, for a 32nd of a count, times 2**20.
_MDEG_Q20 = const(5505)
_RESET_ANGLE_MDEG = const(1 << 28)


class Gyro:
    def __init__(self, bus: Bus, address: int, sign: int) -> None:
        self.angle_mdeg = 0
        self.ok = False  # running, and zeroed
        self.running = False
        self.behind = False  # more words wait in the FIFO
        self._bus = bus
        self._address = address
        self._sign = sign
        self._status = bytearray(2)
        self._word = bytearray(7)
        self._scale_q20 = self._remainder_q20 = self._offset = self._silent_polls = 0
        self._words = self._sum = self._lowest = self._highest = 0
        self.restart()

    def restart(self) -> None:
        bus, address, answer = self._bus, self._address, self._status
        running = bus.read(address, _WHO_AM_I, answer) and answer[0] == _IDENTITY
        for setting in _SET_UP:
            running = running and bus.write(address, setting)
        self.running = running and bus.read(address, _FREQUENCY_FINE, answer)
        fine = answer[0] - (answer[0] & 0x80) * 2  # the chip's clock error, in steps of 0.15%
        self._scale_q20 = self._sign * (_MDEG_Q20 * 2000 // (2000 + 3 * fine))
        self._words = -_STARTING_WORDS
        self._silent_polls = 0
        self.ok = False

    def power_down(self) -> None:
        self._bus.write(self._address, _POWER_DOWN)

    def poll(self, loaded: bool) -> None:
        """Call once a sample, and again while `behind`."""
        bus, status, word = self._bus, self._status, self._word
        working = bus.read(self._address, _FIFO_STATUS, status)
        waiting = status[0] | (status[1] & 3) << 8 if working else 0
        self._silent_polls = 0 if waiting else self._silent_polls + 1
        for _ in range(min(waiting, _WORDS_A_POLL)):
            working = working and bus.read(self._address, _FIFO_WORD, word)
            if working and word[0] >> 3 == _GYRO_TAG:
                rate = word[5] | word[6] << 8
                self._add(rate - (rate & 0x8000) * 2, loaded)
        self.behind = working and waiting > _WORDS_A_POLL
        if not working or self._silent_polls > _SILENT_POLLS:
            self.running = self.ok = False

    def _add(self, rate: int, loaded: bool) -> None:
        if self.ok:
            # In two halves, so that a fast swing stays within small integers.
            turn = rate * _WINDOW - self._offset
            high = (turn >> 10) * self._scale_q20
            low = (turn & 0x3FF) * self._scale_q20 + ((high & 0x3FF) << 10) + self._remainder_q20
            self.angle_mdeg += (high >> 10) + (low >> 20)
            self._remainder_q20 = low & 0xFFFFF
        if loaded:
            self._words = min(self._words, 0)
            return
        if self._words <= 0:
            self._sum = 0
            self._lowest = self._highest = rate
        self._words += 1
        self._sum += rate
        self._lowest = min(self._lowest, rate)
        self._highest = max(self._highest, rate)
        if self._highest - self._lowest > _STEADY_COUNTS:
            self._words = 0
        elif self._words == _WINDOW:
            self._words = 0
            if abs(self._sum) < _MAX_OFFSET:
                self._zero()

    def _zero(self) -> None:
        step = self._sum - self._offset
        self._offset += max(-_MAX_OFFSET_STEP, min(step, _MAX_OFFSET_STEP)) if self.ok else step
        self.ok = True
        if abs(self.angle_mdeg) > _RESET_ANGLE_MDEG:
            self.angle_mdeg = 0
