"""Feeds /samples to the core and to the baseline's. Each run through a stroke is one pass."""

import json
import time

from micropython import heap_lock, heap_unlock

from boltcore.calibration.curve import Calibration, Scale
from boltcore.formats.job import PROCEDURE_ROCK, Joint
from boltcore.guide.approach import Approach
from boltcore.probe.procedure import Probe
from tools.device.plain_wrench import Pull

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

COUNTS_PER_MNM = 10


def feed_nothing(samples: "list[list[int]]") -> None:
    for _, _, _ in samples:
        pass


def feed_scale(scale: Scale, samples: "list[list[int]]") -> None:
    heap_lock()  # as in the firmware's loop, which keeps this call's frame off the heap
    for _, torque_mnm, _ in samples:
        scale.torque_mnm(torque_mnm * COUNTS_PER_MNM)
    heap_unlock()


def feed_guide(guide: "Any", samples: "list[list[int]]") -> None:
    for dt_us, torque_mnm, angle_mdeg in samples:
        guide.feed(dt_us, torque_mnm, angle_mdeg)


def feed_plain(pull: Pull, samples: "list[list[int]]") -> None:
    for _, torque_mnm, angle_mdeg in samples:
        pull.feed(torque_mnm / 1000, angle_mdeg / 1000)


def start() -> None:
    with open("/samples") as file:
        manual_mnm, strokes = json.load(file)
    calibration = Calibration()
    calibration.torques_mnm = [40_000, 120_000, 200_000] * 2
    calibration.counts = [mnm * COUNTS_PER_MNM for mnm in calibration.torques_mnm[:3]]
    calibration.counts += [-counts for counts in calibration.counts]
    scale = Scale(calibration)
    probe = Probe(Joint("M12x1.75", "10.9", manual_mnm), PROCEDURE_ROCK, 200_000, True)
    for samples in strokes:
        approach, pull = Approach(manual_mnm * 11 // 10, 200_000, True), Pull()
        approach.start_plain(110)
        tightening = [[dt_us, abs(mnm), abs(angle)] for dt_us, mnm, angle in samples]
        time.sleep_ms(1)
        feed_nothing(samples)
        time.sleep_ms(1)
        feed_scale(scale, samples)
        time.sleep_ms(1)
        feed_guide(probe, samples)
        time.sleep_ms(1)
        feed_guide(approach, tightening)
        time.sleep_ms(1)
        feed_plain(pull, tightening)
        time.sleep_ms(1)
        while not probe.stroke_ended:
            probe.feed(10_000, 0, samples[-1][2])
        probe.settle()
        probe.feed(10_000, 0, 0)
    print("fed")
