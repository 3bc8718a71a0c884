"""Tests the HX711 and the bridge: from six seconds of raw samples, or else from its two wires."""

from array import array
from time import sleep_ms

from machine import WDT, Pin

from boltcore.compat import const
from boltcore.fixed import isqrt
from wrench.drivers.hx711 import FULL_SCALE_COUNTS, Hx711
from wrench.drivers.ticks import ticks_diff, ticks_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from boltcore.calibration.curve import Calibration
    from wrench.workflows.device import Device

_LISTEN_MS = const(6000)
_SILENT_MS = const(2000)
_LOOK_MS = const(700)  # longer than the chip takes to start at 10 samples a second
_MOST_SAMPLES = const(600)
_SLOWEST_PERIOD_US = const(20_000)
_FASTEST_PERIOD_US = const(9000)
_MOST_NOISE_COUNTS = const(250)
_NO_OFFSET_COUNTS = const(150)  # a live bridge is never balanced this well
_FEW_LATE_READS = const(3)


def check(device: "Device", watchdog: WDT, figures: "dict[str, int]") -> "tuple[str, str, int]":
    """The converter's finding, the bridge's finding, and the counts at rest."""
    converter = device.gauge.converter
    corrupt, late = converter.corrupt_reads, converter.late_reads
    samples = _listen(converter, watchdog)
    if converter.period_us and not converter.missing:
        figures["period_us"] = converter.period_us
        if converter.period_us < _FASTEST_PERIOD_US:
            return "hx711_fast", "untested", 0
    if len(samples) < 10:
        pins = device.board["pins"]
        return _trace_wires(converter, pins["hx711_clock"], pins["hx711_data"]), "untested", 0
    rest = _rest_counts(samples)
    noise, lone, paired = _scatter(samples, rest)
    figures["noise_counts"], figures["zero_counts"] = noise, rest
    if converter.period_us > _SLOWEST_PERIOD_US:
        finding = "hx711_slow"
    elif paired or converter.corrupt_reads > corrupt:
        finding = "hx711_garbled"
    elif converter.late_reads - late > _FEW_LATE_READS or not converter.period_us:
        finding = "hx711_late"
    else:
        finding = "hx711_spikes" if lone else ""
    return finding, _judge_bridge(rest, noise, device.gauge.calibration), rest


def _listen(converter: Hx711, watchdog: WDT) -> "array[int]":
    samples = array("i")
    # Samples that nobody fetched meanwhile would count as late.
    converter.power_down()
    started_ms = ticks_ms()
    while ticks_diff(ticks_ms(), started_ms) < (_LISTEN_MS if samples else _SILENT_MS):
        watchdog.feed()
        if converter.poll() and len(samples) < _MOST_SAMPLES:
            samples.append(converter.counts)
        sleep_ms(2)
    return samples


def _rest_counts(samples: "array[int]") -> int:
    spaced = sorted(samples[at] for at in range(0, len(samples), 5))
    return spaced[len(spaced) // 2]


def _scatter(samples: "array[int]", rest: int) -> "tuple[int, int, int]":
    """The RMS noise without the wild samples, and how many of those come alone and in a row."""
    offsets = sorted(abs(samples[at] - rest) for at in range(0, len(samples), 5))
    wild_counts = 10 * offsets[len(offsets) // 2] + 300
    squares = tame = lone = paired = run = 0
    for counts in samples:
        if abs(counts - rest) > wild_counts:
            run += 1
            continue
        lone, paired, run = lone + (run == 1), paired + (run == 2), 0
        squares += (counts - rest) ** 2
        tame += 1
    return isqrt(squares // tame), lone, paired


def _judge_bridge(rest: int, noise: int, calibration: "Calibration | None") -> str:
    if abs(rest) >= FULL_SCALE_COUNTS:
        return "bridge_at_rail"
    if noise > _MOST_NOISE_COUNTS:
        return "bridge_noisy"
    zero = calibration.zero_counts if calibration else FULL_SCALE_COUNTS
    leeway = abs(calibration.counts[2]) * 3 // 100 if calibration else 0
    if abs(rest) < _NO_OFFSET_COUNTS and abs(zero) > 10 * _NO_OFFSET_COUNTS:
        return "bridge_unpowered"
    if not calibration:
        return ""
    if abs(rest + zero) < min(leeway, abs(zero) // 4) and abs(rest - zero) > leeway // 3:
        return "bridge_reversed"
    return "bridge_zero_moved" if abs(rest - zero) > leeway else ""


def _driven(pin: Pin) -> bool:
    """Whether something outside sets this pin's level, against the chip's own weak pull."""
    pin.init(Pin.IN, Pin.PULL_DOWN)
    sleep_ms(2)
    high = pin.value()
    pin.init(Pin.IN, Pin.PULL_UP)
    sleep_ms(2)
    return bool(high or not pin.value())


def _trace_wires(converter: Hx711, clock_pin: int, data_pin: int) -> str:
    converter.power_down()
    clock, data = Pin(clock_pin), Pin(data_pin)
    try:
        # Both are inputs now: with the wires swapped, DOUT drives the clock pin.
        clock.init(Pin.IN, Pin.PULL_DOWN)
        if not _driven(data):
            data.init(Pin.IN, Pin.PULL_DOWN)
            sleep_ms(_LOOK_MS)
            return "hx711_swapped" if _driven(clock) else "hx711_data_open"
        # A running chip that nobody clocks still lifts DOUT for a moment at each conversion.
        clock.init(Pin.OUT, value=0)
        started_ms = ticks_ms()
        while ticks_diff(ticks_ms(), started_ms) < _LOOK_MS:
            if data.value():
                return "hx711_clock_open"
        return "hx711_unpowered"
    finally:
        data.init(Pin.IN, Pin.PULL_UP)
        converter.power_down()
