"""The benchmarks' baseline: a torque wrench written the plain way, for the board esp32-s3.

It uses floats, waits for each sample, keeps a pull in a list, sends a whole frame for each update,
and reads the log to find its end. It does far less than the firmware: no checks, jobs or radio.
"""

import os
import struct
import time

import framebuf
from machine import I2C, PWM, Pin

NM_PER_COUNT = 200 / 2_147_484
TARGET_NM = 80.0
UPDATE_MS = 100
WINDOW = 12
DISPLAY, GYRO = 0x3C, 0x6A


class Pull:
    """The plain core: a moving slope, whose collapse is the breakaway."""

    def __init__(self) -> None:
        self.torques_nm: list[float] = []
        self.angles_deg: list[float] = []
        self.steepest = self.breakaway_nm = 0.0

    def feed(self, torque_nm: float, angle_deg: float) -> None:
        self.torques_nm.append(torque_nm)
        self.angles_deg.append(angle_deg)
        slope = fitted_slope(self.torques_nm[-WINDOW:])
        self.steepest = max(self.steepest, slope)
        if not self.breakaway_nm and slope < self.steepest / 4:
            self.breakaway_nm = torque_nm


def fitted_slope(values: "list[float]") -> float:
    middle, mean = (len(values) - 1) / 2, sum(values) / len(values)
    shared = sum((at - middle) * (value - mean) for at, value in enumerate(values))
    return shared / (sum((at - middle) ** 2 for at in range(len(values))) or 1)


def log_bytes(path: str) -> int:
    if os.stat(path)[0] & 0x4000:
        return sum(log_bytes(path + "/" + name) for name in os.listdir(path))
    size = 0
    with open(path, "rb") as file:
        while piece := file.read(4096):
            size += len(piece)
    return size


class Wrench:
    def __init__(self) -> None:
        self.clock, self.data = Pin(4, Pin.OUT, value=0), Pin(5, Pin.IN)
        self.buzzer = PWM(Pin(6), freq=3000, duty_u16=0)
        self.bus = I2C(0, scl=Pin(9), sda=Pin(8), freq=400_000)
        self.packet = bytearray(b"\x40" + bytes(1024))
        self.frame = framebuf.FrameBuffer(memoryview(self.packet)[1:], 128, 64, framebuf.MONO_VLSB)
        self.log_size = log_bytes("/data") if "data" in os.listdir("/") else 0
        self.bus.writeto(GYRO, b"\x11\x44")
        self.zero = float(sorted(self.read() for _ in range(15))[7])
        self.bus.writeto(DISPLAY, b"\x00\x20\x00\x8d\x14\xa1\xc8")
        self.show("Ready")
        self.bus.writeto(DISPLAY, b"\x00\xaf")

    def read(self) -> int:
        while self.data.value():
            time.sleep_ms(1)
        bits = 0
        for _ in range(25):
            self.clock.value(1)
            self.clock.value(0)
            bits = bits << 1 | self.data.value()
        return (bits >> 1) - (bits & 0x1000000)

    def show(self, text: str, underlined: bool = False) -> None:
        self.frame.fill(0)
        self.frame.text(text, 0, 28)
        self.frame.hline(0, 63, 128, underlined)
        self.bus.writeto(DISPLAY, self.packet)

    def run(self) -> None:
        pull, angle_deg = Pull(), 0.0
        read_ms = shown_ms = time.ticks_ms()
        while True:
            torque_nm = (self.read() - self.zero) * NM_PER_COUNT
            self.buzzer.duty_u16(0x8000 if torque_nm >= TARGET_NM else 0)
            now_ms = time.ticks_ms()
            rate_dps = struct.unpack("<h", self.bus.readfrom_mem(GYRO, 0x26, 2))[0] * 0.0175
            angle_deg += rate_dps * time.ticks_diff(now_ms, read_ms) / 1000
            read_ms = now_ms
            if torque_nm > 2:
                pull.feed(torque_nm, angle_deg)
                if time.ticks_diff(now_ms, shown_ms) >= UPDATE_MS:
                    shown_ms = now_ms
                    self.show("%.1f Nm" % torque_nm)
            elif pull.torques_nm:
                slope = fitted_slope(pull.torques_nm)
                with open("/pulls.csv", "a") as log:
                    log.write("%f,%f\n" % (pull.breakaway_nm, slope))
                self.show("Peak %.1f" % max(pull.torques_nm), underlined=True)
                pull = Pull()


if __name__ == "__main__":
    Wrench().run()
