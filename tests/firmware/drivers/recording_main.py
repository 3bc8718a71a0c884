"""A main.py for the wrench: the real drivers and loop, under a Ui that only takes notes."""

import sys
from array import array

sys.path.insert(0, "/app")

# Else the imports nest too deep for the 32-bit build's stack.
for name in ("boltcore.formats.jobcheck", "wrench.store.store", "wrench.link.requests"):
    __import__(name)

from wrench.loop import Loop  # noqa: E402
from wrench.workflows.device import Device  # noqa: E402

CAPACITY = 6000


class Recorder:
    def __init__(self):
        self.torques = array("i", bytes(4 * CAPACITY))
        self.gaps = array("i", bytes(4 * CAPACITY))
        self.buttons = []
        self.count = self.fault_bits = self.errors = self.rests = 0
        self.beep_above_mnm = 0
        self.failing = self.sleepy = False

    def on_sample(self, dt_us, torque_mnm, angle_mdeg):
        self.torques[self.count % CAPACITY] = torque_mnm
        self.gaps[self.count % CAPACITY] = dt_us
        self.count += 1
        if self.beep_above_mnm:
            device.signals.set(3000 if torque_mnm > self.beep_above_mnm else 0)
        if self.count % 8 == 0:  # a live readout
            device.display.frame.fill_rect(0, 16, 128, 24, self.count >> 3 & 1)
            device.display.touch(16, 39)

    def on_button(self, button):
        self.buttons.append(button)

    def on_tick(self, now_ms):
        self.fault_bits |= 1 << device.gauge.fault
        if self.failing:
            raise ValueError("planted")

    def on_rest(self):
        self.rests += 1
        if self.sleepy:
            device.sleep()

    def on_error(self):
        self.errors += 1
        self.failing = False


device = Device(None)
ui = Recorder()
Loop(device, ui).run()
