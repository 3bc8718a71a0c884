"""A main.py that feeds /samples to the core and to the baseline's. Each run is one pass."""

import json
import sys
import time

sys.path[:] = ["/app", "/"]

from boltcore.approach import Approach  # noqa: E402
from boltcore.calibration import Calibration, Scale  # noqa: E402
from boltcore.job import PROCEDURE_ROCK, Joint  # noqa: E402
from boltcore.probe import Probe  # noqa: E402

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

plain = __import__("plain_wrench")


def feed_core(guide: "Any", scale: Scale, samples: "list[list[int]]") -> None:
    for dt_us, counts, angle_mdeg in samples:
        guide.feed(dt_us, scale.torque_mnm(counts), angle_mdeg)


def feed_plain(pull: "Any", samples: "list[list[int]]") -> None:
    for _, counts, angle_mdeg in samples:
        pull.feed(counts * 0.0001, angle_mdeg / 1000)


def main() -> None:
    with open("/samples") as file:
        manual_mnm, strokes = json.load(file)
    calibration = Calibration()
    calibration.torques_mnm = [40_000, 120_000, 200_000] * 2
    calibration.counts = [way * 10 * mnm for way in (1, -1) for mnm in calibration.torques_mnm[:3]]
    scale = Scale(calibration)
    probe = Probe(Joint("M12x1.75", "10.9", manual_mnm), PROCEDURE_ROCK, 200_000, True)
    for samples in strokes:
        approach, pull = Approach(manual_mnm * 11 // 10, 200_000, True), plain.Pull()
        approach.start_plain(110)
        tightening = [[dt_us, abs(counts), abs(angle)] for dt_us, counts, angle in samples]
        time.sleep_ms(1)
        feed_core(probe, scale, samples)
        time.sleep_ms(1)
        feed_core(approach, scale, tightening)
        time.sleep_ms(1)
        feed_plain(pull, tightening)
        time.sleep_ms(1)
        while not probe.stroke_ended:
            probe.feed(10_000, 0, samples[-1][2])
        probe.settle()
        probe.feed(10_000, 0, 0)
    print("fed")


main()
