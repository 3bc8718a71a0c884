"""Stands in for the hardware `machine.SPI`. No interrupt can stretch its pulses."""

from device import clock, costs, hx711, meter, pins
from device.config import config, wiring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_UNCHANGED: "Any" = object()
_DEFAULT_PINS = ((12, 11, 13), (36, 35, 37)) if pins.IS_S3 else ((14, 13, 12), (18, 23, 19))
_SOFT_RESET = 5
_FASTEST_HZ = 5_000_000  # a faster bit is shorter than the HX711's 0.2 microseconds


class Bus:
    """Like the port's, the two buses exist from the start, so `SPI(...)` allocates nothing."""

    def __init__(self, number: int) -> None:
        self._number = number
        self._active = False
        self._hz = self._firstbit = 0
        self._pins: list[pins.Pin | None] = [None, None, None]

    def init(
        self,
        baudrate: int = -1,
        *,
        polarity: int = 0,
        phase: int = 0,
        bits: int = 8,
        firstbit: int = -1,
        sck: "Any" = _UNCHANGED,
        mosi: "Any" = _UNCHANGED,
        miso: "Any" = _UNCHANGED,
    ) -> None:
        if bits <= 0:
            raise ValueError("invalid bits")
        with meter.outside:
            if not self._active:
                self._hz, self._firstbit = 500_000, 0
                self._pins = [pins.find(number) for number in _DEFAULT_PINS[self._number - 1]]
            hz = self._hz if baudrate == -1 else baudrate
            firstbit = self._firstbit if firstbit == -1 else firstbit
            wanted = list(self._pins)
            for role, pin in enumerate((sck, mosi, miso)):
                if pin is not _UNCHANGED:
                    wanted[role] = None if pin is None else pins.find(pin)
            # The port does nothing then, even if a pin has been taken back since.
            if self._active and (hz, firstbit, wanted) == (self._hz, self._firstbit, self._pins):
                return
            self.deinit()
            self._hz, self._firstbit, self._pins = hz, firstbit, wanted
            for output in wanted[:2]:
                if output and output._input_only:
                    raise OSError("invalid configuration")
                if output:
                    output._peripheral = self
                    output._drive(0)
        self._active = True
        clock.spend(10 * costs.BUS_CALL_US)

    def deinit(self) -> None:
        if self._active:
            for pin in self._pins:
                if pin:
                    pin._peripheral, pin._mode = None, pins.Pin.IN
        self._active = False

    def write_readinto(self, sent: "Any", received: "Any") -> None:
        if len(sent) != len(received):
            raise ValueError("buffers must be the same length")
        if not self._active:
            raise OSError("transfer on deinitialized SPI")
        if not len(sent):
            raise ValueError("buffer too short")
        clock.spend(costs.BUS_CALL_US)
        mosi, miso = self._pins[1], self._pins[2]
        if mosi and (mosi._peripheral is not self or mosi._held or self._hz > _FASTEST_HZ):
            mosi = None
        wired = mosi and miso and mosi._part == "hx711_clock" and miso._part == "hx711_data"
        if wired and clock.faults:
            hx711.preempt()
        duration_us = len(sent) * 8000 // (self._hz // 1000)
        if not (wired and not self._firstbit and hx711.shift_whole(sent, received, duration_us)):
            self._shift_bits(mosi, miso, sent, received)
        hx711.charge_sample()

    def _shift_bits(
        self, mosi: "pins.Pin | None", miso: "pins.Pin | None", sent: "Any", received: "Any"
    ) -> None:
        elapsed_ns = 0
        for at in range(len(sent)):
            out, seen = sent[at], 0
            for bit in range(8):
                shift = bit if self._firstbit else 7 - bit
                if mosi:
                    mosi._drive(out >> shift & 1)
                if miso:
                    seen |= miso._sense() << shift
                elapsed_ns += 1_000_000_000 // self._hz
                clock.spend(elapsed_ns // 1000)
                elapsed_ns %= 1000
            received[at] = seen
        # The ESP32 leaves MOSI at the last bit; the S3 returns it to low.
        if mosi and pins.IS_S3:
            mosi._drive(0)

    def write(self, sent: "Any") -> None:
        self.write_readinto(sent, bytearray(len(sent)))

    def readinto(self, received: "Any", write: int = 0) -> None:
        for at in range(len(received)):
            received[at] = write
        self.write_readinto(received, received)

    def read(self, size: int, write: int = 0) -> bytes:
        received = bytearray(size)
        self.readinto(received, write)
        return bytes(received)


_buses = (Bus(1), Bus(2))
if config["reset_cause"] == _SOFT_RESET:
    # A soft reset leaves a bus running. This is how the interrupted firmware had it.
    _buses[0].init(1_000_000, sck=None, mosi=wiring["hx711_clock"], miso=wiring["hx711_data"])


def SPI(
    bus: int,
    baudrate: int = -1,
    *,
    polarity: int = 0,
    phase: int = 0,
    bits: int = 8,
    firstbit: int = -1,
    sck: "Any" = _UNCHANGED,
    mosi: "Any" = _UNCHANGED,
    miso: "Any" = _UNCHANGED,
) -> Bus:
    """A function, because calling a Python class always allocates."""
    if bus not in (1, 2):
        raise ValueError("SPI(%d) doesn't exist" % bus)
    _buses[bus - 1].init(baudrate, bits=bits, firstbit=firstbit, sck=sck, mosi=mosi, miso=miso)
    return _buses[bus - 1]
