"""Strokes drawn from straight lines, whose right reading is known exactly."""

from itertools import pairwise

from boltcore.formats.job import PROCEDURE_ROCK, Joint
from boltcore.probe.limits import LAG_US
from boltcore.probe.procedure import Probe

PERIOD_US = 12_500
JOINT = Joint("M12x1.75", "10.9", 80_000)


def through(*corners, way=1):
    """Samples along (seconds, N·m, degrees) corners, with a rest on either side."""
    samples = []
    for (t0, y0, a0), (t1, y1, a1) in pairwise([(-0.1, 0, 0), (0, 0, 0), *corners]):
        steps = max(1, round((t1 - t0) * 1e6 / PERIOD_US))
        for step in range(1, steps + 1):
            torque, angle = y0 + (y1 - y0) * step / steps, a0 + (a1 - a0) * step / steps
            samples.append((PERIOD_US, round(way * torque * 1000), round(way * angle * 1000)))
    return samples + [(PERIOD_US, 0, samples[-1][2])] * 8


def slide(way, first, last, static=0.0, turn=8.0):
    """A climb to `first + static`, a slide from `first` to `last`, a short hold and a release."""
    past, climb = static / first, 4 * static / first
    return through(
        (1 + past, first + static, 4 + climb),
        (1.025 + past, first + (last - first) * (past + 0.025), 4 + turn * (past + 0.025)),
        (2, last, 4 + turn),
        (2.15, last, 4 + turn),
        (2.35, 0, 3 + turn),
        way=way,
    )


def rock(ratios, static=3.0):
    """Strokes between 80 and 70 N·m of tightening torque, with these ratios at the reversals.

    Static friction grows with the clamp force: `static` is its share of 80 N·m.
    """
    strokes = [slide(-1, 80 * ratios[0], 70 * ratios[0], static)]
    for at in range(len(ratios)):
        if at % 2:
            strokes.append(
                slide(-1, 80 * ratios[at], 70 * ratios[min(at + 1, len(ratios) - 1)], static)
            )
        else:
            strokes.append(slide(1, 70, 80, static * 70 / 80))
    return strokes


def probe_of(strokes, has_angle=True, procedure=PROCEDURE_ROCK, joint=JOINT, **options):
    """The probe after these strokes, and the advice that each got."""
    options["gyro_lag_us"] = LAG_US  # a drawn angle is as old as its torque
    probe, advice = Probe(joint, procedure, 200_000, has_angle, **options), []
    for samples in strokes:
        for sample in samples:
            probe.feed(*sample)
        advice.append(probe.settle())
    return probe, advice
