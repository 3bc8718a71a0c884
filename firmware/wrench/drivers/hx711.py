"""The HX711 converter on channel A at gain 128: raw counts, and whether to trust them."""

from machine import SPI, Pin, disable_irq, enable_irq, time_pulse_us

from boltcore.compat import const
from wrench.drivers.ticks import ticks_diff, ticks_us

FULL_SCALE_COUNTS = const(0x7FFFFF)

_PULSES = b"\xaa\xaa\xaa\xaa\xaa\xaa\x80\x00"  # 25 clock pulses on MOSI, ending low
_POWER_DOWN_US = const(10_000)
_SETTLING_READS = const(4)
_SILENT_US = const(600_000)  # longer than the chip takes to start at 10 samples a second
_SHORTEST_PERIOD_US = const(10_000)
_UNREADABLE_PERIOD_US = const(7_500)  # at a shorter one, the loop cannot keep up
_UPDATE_PULSE_US = const(70)
_TIMINGS = const(4)  # an interrupt can hide a pulse, so one failed timing proves nothing
_READ_MARGIN_US = const(1_000)
_POLL_LAG_US = const(2_000)  # how long a sample may have waited for its poll
_FIRST_PERIOD_READS = const(8)
_PERIOD_READS = const(128)
_LONGEST_GAP_US = const(5_000_000)
_MISSING_AFTER = const(3)


def _open_spi(clock: Pin, data: Pin) -> SPI:
    """Hardware makes the pulses, so no interrupt can stretch one into a power-down."""
    return SPI(1, 1_000_000, sck=None, mosi=clock, miso=data)


class Hx711:
    """Call `poll` every few milliseconds. It never allocates, and waits only in a fault."""

    def __init__(self, clock_pin: int, data_pin: int, use_spi: bool) -> None:
        self.counts = 0
        self.period_us = 0  # measured; 0 until it is known
        self.gap_us = 0  # since the sample before
        self.missing = False
        self.late_reads = 0
        self.corrupt_reads = 0
        if use_spi:
            # The bus outlives a soft reset, and one that runs would not take its pins back.
            _open_spi(Pin(clock_pin), Pin(data_pin)).deinit()
        self._clock = Pin(clock_pin, Pin.OUT, value=1, hold=False)  # type: ignore[call-arg]
        # With the pull-up, an open data wire reads as "never ready", not as zeros.
        self._data = Pin(data_pin, Pin.IN, Pin.PULL_UP)
        self._use_spi = use_spi
        self._spi: SPI | None = None
        self._frame = bytearray(len(_PULSES))
        self._failures = self._timed_reads = self._unsettled = 0
        self._waiting_us = self._read_us = self._sample_us = self._timed_us = ticks_us()
        self._down = True
        self._timings_due = 0  # while the chip may be too fast to read

    def power_down(self, hold: bool = False) -> None:
        """`poll` wakes the chip again, reset. `hold` keeps it down through deep sleep."""
        if self._spi:
            self._spi.deinit()
            self._spi = None
        self._clock.init(Pin.OUT, value=1, hold=hold)  # type: ignore[call-arg]
        self._down = True
        self._read_us = ticks_us()

    def due_in_us(self, now_us: int) -> int:
        """How long the next sample is sure to take. Not positive while that is unknown."""
        return self.period_us - _POLL_LAG_US - ticks_diff(now_us, self._sample_us)

    def poll(self) -> bool:
        """True when `counts` holds a new sample."""
        now_us = ticks_us()
        if self._down:
            if abs(ticks_diff(now_us, self._read_us)) > _POWER_DOWN_US:
                self._wake(now_us)
            return False
        if self._data.value():
            if ticks_diff(now_us, self._waiting_us) > (self.period_us or _SHORTEST_PERIOD_US):
                # The line also rises just before each update, so conversions may have gone unseen.
                self._timed_reads = -1
                self._read_us = now_us
            self._waiting_us = now_us
            if ticks_diff(now_us, self._read_us) > _SILENT_US:
                self._fail(_MISSING_AFTER)
            return False
        if self._timings_due:
            self._time_updates()
            return False

        counts = self._read_spi(self._spi) if self._spi else self._read_gpio()
        self._read_us = ticks_us()
        # Low does not prove that the read was safe: only a recent high shows that the next
        # conversion was still some way off.
        waited_us = ticks_diff(self._read_us, self._waiting_us)
        self._waiting_us = self._read_us
        late = waited_us > (self.period_us or _SHORTEST_PERIOD_US) - _READ_MARGIN_US
        if counts < 0:
            self.corrupt_reads += 1
            if self.period_us < _UNREADABLE_PERIOD_US:
                self._timings_due = _TIMINGS
            self._fail(1)
            return False
        if late:
            self.late_reads += 1
            self._timed_reads = -1
            return False
        self._time_period(now_us)
        if 0 < self.period_us < _UNREADABLE_PERIOD_US:
            self._timings_due = _TIMINGS
        if self._unsettled:
            self._unsettled -= 1
            return False
        self._failures = 0
        self.missing = False
        self.counts = counts - (counts & 0x800000) * 2
        gap_us = min(abs(ticks_diff(now_us, self._sample_us)), _LONGEST_GAP_US)
        if self.period_us:
            # Polling adds jitter that the chip's own clock does not have.
            gap_us = max(1, (gap_us + (self.period_us >> 1)) // self.period_us) * self.period_us
        self.gap_us = gap_us
        self._sample_us = now_us
        return True

    def _wake(self, now_us: int) -> None:
        self._clock.value(0)
        if self._use_spi:
            self._spi = _open_spi(self._clock, self._data)
        self._down = False
        self._unsettled = _SETTLING_READS
        self._timed_reads = -1
        self._waiting_us = self._read_us = now_us

    def _fail(self, weight: int) -> None:
        self._failures = min(self._failures + weight, _MISSING_AFTER)
        self.missing = self._failures == _MISSING_AFTER
        self.power_down()

    def _time_period(self, now_us: int) -> None:
        reads = self._timed_reads + 1
        if reads and not reads % _FIRST_PERIOD_READS:
            period_us = ticks_diff(now_us, self._timed_us) // reads
            # A short count is rough: it is for the start, and for a change of rate.
            if abs(period_us - self.period_us) > period_us >> 3:
                self.period_us = period_us
                reads = 0
            elif reads == _PERIOD_READS:
                self.period_us = period_us
        if reads in (0, _PERIOD_READS):
            self._timed_us = now_us
            reads = 0
        self._timed_reads = reads

    def _time_updates(self) -> None:
        """Reads cannot time a chip that outruns them, but unread it lifts DOUT at each update."""
        low_us = time_pulse_us(self._data, 0, _UNREADABLE_PERIOD_US)
        if low_us >= 0:  # that was only the rest of a period
            low_us = time_pulse_us(self._data, 0, _UNREADABLE_PERIOD_US)
        self._timings_due -= 1
        if low_us > 10 * _UPDATE_PULSE_US:  # an open wire flickers faster
            self.period_us = low_us + _UPDATE_PULSE_US
            self._timings_due, self._failures, self.missing = _TIMINGS, 0, False
        elif not self._timings_due:
            self.period_us = 0
        self.power_down()

    def _read_spi(self, spi: SPI) -> int:
        """24 bits, or -1 when the data line did not rise after them."""
        frame = self._frame
        spi.write_readinto(_PULSES, frame)
        bits = 0
        for index in range(6):
            byte = frame[index]
            bits = bits << 4 | byte >> 3 & 8 | byte >> 2 & 4 | byte >> 1 & 2 | byte & 1
        return bits if frame[6] & 0x55 == 0x55 else -1

    def _read_gpio(self) -> int:
        clock, data = self._clock, self._data
        bits = 0
        for _ in range(25):
            state = disable_irq()
            clock.value(1)
            clock.value(0)
            enable_irq(state)
            bits = bits << 1 | data.value()
        return bits >> 1 if bits & 1 else -1
