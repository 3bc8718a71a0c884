"""The LSM6DSOX: rates of turn about the drive, in counts, from its FIFO."""

from boltcore.compat import const
from wrench.drivers.bus import Bus

NO_RATE = const(1 << 16)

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


class Gyro:
    def __init__(self, bus: Bus, address: int) -> None:
        self.running = False
        self.behind = False  # more words wait in the FIFO
        self.clock_steps = 0  # by how many times 0.15% its clock is fast
        self._bus = bus
        self._address = address
        self._status = bytearray(2)
        self._word = bytearray(7)
        self._silent_polls = self._invalid_words = 0
        self.restart()

    def restart(self) -> None:
        bus, address, answer = self._bus, self._address, self._status
        running = bus.read(address, _WHO_AM_I, answer) and answer[0] == _IDENTITY
        for setting in _SET_UP:
            running = running and bus.write(address, setting)
        self.running = running and bus.read(address, _FREQUENCY_FINE, answer)
        self.clock_steps = answer[0] - (answer[0] & 0x80) * 2
        self._invalid_words = _STARTING_WORDS
        self._silent_polls = 0

    def power_down(self) -> None:
        self._bus.write(self._address, _POWER_DOWN)

    def poll(self) -> int:
        """How often to call `take_rate` now."""
        status = self._status
        self.running = self.running and self._bus.read(self._address, _FIFO_STATUS, status)
        waiting = status[0] | (status[1] & 3) << 8 if self.running else 0
        self._silent_polls = 0 if waiting else min(self._silent_polls, _SILENT_POLLS) + 1
        if self._silent_polls > _SILENT_POLLS:
            self.running = False
        self.behind = waiting > _WORDS_A_POLL
        return min(waiting, _WORDS_A_POLL)

    def take_rate(self) -> int:
        """NO_RATE where the next word is none."""
        word = self._word
        self.running = self.running and self._bus.read(self._address, _FIFO_WORD, word)
        if not self.running or word[0] >> 3 != _GYRO_TAG:
            return NO_RATE
        if self._invalid_words:
            self._invalid_words -= 1
            return NO_RATE
        rate = word[5] | word[6] << 8
        return rate - (rate & 0x8000) * 2
