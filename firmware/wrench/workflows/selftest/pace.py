"""Times the real loop through a made-up probe stroke, and the flash and the collector."""

import gc

from boltcore.calibration.curve import Calibration
from boltcore.compat import const
from boltcore.guide.watch import Watch
from boltcore.probe.stroke import Recorder
from wrench.drivers.ticks import ticks_diff, ticks_ms, ticks_us
from wrench.measure.gauge import Gauge
from wrench.store.files import Damaged, StoreFull
from wrench.ui.live import Readout

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from wrench.ui.canvas import Canvas
    from wrench.workflows.device import Device

_RANGE_COUNTS = const(2_000_000)
_STROKE_MS = const(2500)
_KNEE_SAMPLES = const(80)
_ERASING_BYTES = const(200)  # too long for littlefs to keep in its directory


class _Stroke:
    """Takes the app's place in the loop, and does for each sample what a probe's screen does."""

    def __init__(self, device: "Device", canvas: "Canvas") -> None:
        self.samples = 0
        self._knee_mnm = device.rated_mnm * 2 // 5
        # The two parts of a probe that run under load. The rest would only fill the heap.
        self._recorder = Recorder(self._knee_mnm, device.gyro is not None)
        self._watch = Watch(device.gyro is not None)
        self._watch.start(self._knee_mnm)
        self._readout = Readout(canvas, 5)

    def on_sample(self, dt_us: int, torque_mnm: int, angle_mdeg: int) -> None:
        self.samples += 1
        torque_mnm += self._knee_mnm * min(self.samples, _KNEE_SAMPLES) // _KNEE_SAMPLES
        self._recorder.feed(dt_us, torque_mnm, 100 * self.samples)
        self._watch.feed(dt_us, torque_mnm, 100 * self.samples)
        self._readout.set(self.samples)

    def on_tick(self, _: int = 0) -> None:
        pass

    on_button = on_rest = on_tick


def longest_pass_us(new_loop: "Any", device: "Device", canvas: "Canvas", rest_counts: int) -> int:
    """The loop times its passes under load, so a stand-in gauge takes the rest for a load."""
    pretence = Calibration()
    pretence.zero_counts = rest_counts - _RANGE_COUNTS // 5
    pretence.counts = [_RANGE_COUNTS * share // 3 for share in (1, 2, 3, -1, -2, -3)]
    pretence.torques_mnm = [device.rated_mnm * share // 3 for share in (1, 2, 3)] * 2
    real, earlier_us = device.gauge, device.longest_pass_us
    gauge = Gauge(real.converter, device.rated_mnm, pretence)
    gauge.zero.found = True
    stroke: Any = _Stroke(device, canvas)
    loop = new_loop(device, stroke)
    gc.collect()
    device.gauge, device.longest_pass_us = gauge, 0
    try:
        started_ms = ticks_ms()
        while ticks_diff(ticks_ms(), started_ms) < _STROKE_MS:
            loop.run_pass()
        return device.longest_pass_us if stroke.samples > _KNEE_SAMPLES else 0
    finally:
        device.gauge, device.longest_pass_us = real, earlier_us


def flash_write_us(device: "Device") -> int:
    """The median of three writes that each erase a block; 0 if one fails or reads back wrong."""
    store, times_us = device.store, []
    try:
        for fill in range(3):
            data = bytes([fill]) * _ERASING_BYTES
            started_us = ticks_us()
            store.save("selftest", data)
            times_us.append(ticks_diff(ticks_us(), started_us))
            if store.load("selftest") != data:
                return 0
        store.delete("selftest")
    except (StoreFull, Damaged, OSError):
        return 0
    return sorted(times_us)[1]


def collection_us() -> int:
    started_us = ticks_us()
    gc.collect()
    return ticks_diff(ticks_us(), started_us)
