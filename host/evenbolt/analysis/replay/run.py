"""Feeds samples to a `boltcore` probe, as the wrench's loop does, and collects what it finds."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any

from boltcore.bolt.preload import group_force
from boltcore.bolt.target import set_target
from boltcore.formats.job import PROCEDURE_ROCK, Joint
from boltcore.formats.records import Probed
from boltcore.probe import stroke as verdicts
from boltcore.probe.limits import GYRO_LAG_US
from boltcore.probe.procedure import Probe
from boltcore.probe.stroke import Stroke
from evenbolt.analysis.replay.conditioning import condition
from evenbolt.analysis.replay.samples import Samples
from evenbolt.joint.reasons import advise, reason_name

VERDICT_NAMES = {
    verdicts.GOOD: "good",
    verdicts.NO_BREAKAWAY: "no_breakaway",
    verdicts.TOO_SHORT: "too_short",
    verdicts.JERKED: "jerked",
    verdicts.SLIPPED: "slipped",
    verdicts.AGED: "aged",
    verdicts.YIELDED: "yielded",
    verdicts.STRIPPED: "stripped",
}
_NOISE_TO_SCALE = 60  # a stroke reaches a quarter of the scale, so 15 standard deviations
_LEAST_SCALE_NM = 0.4

Point = tuple[float, float]  # s, signed N·m


@dataclass
class ReplayedStroke:
    direction: int
    verdict: str
    start_s: float
    end_s: float
    peak_nm: float
    breakaway: Point | None
    line: tuple[Point, Point] | None  # the sliding line, from where it crosses the climb
    release: Point | None  # the last sliding torque

    def to_json(self) -> dict[str, Any]:
        return {
            "direction": "tighten" if self.direction > 0 else "loosen",
            "start_s": round(self.start_s, 3),
            "end_s": round(self.end_s, 3),
            "breakaway_nm": self.breakaway and abs(self.breakaway[1]),
            "peak_nm": round(self.peak_nm, 3),
            "first_sliding_nm": self.line and abs(self.line[0][1]),
            "last_sliding_nm": self.release and abs(self.release[1]),
            "verdict": self.verdict,
        }


@dataclass
class Replay:
    samples: Samples  # as the detector saw them
    strokes: list[ReplayedStroke]
    probed: Probed
    joint: Joint

    def to_json(self) -> dict[str, Any]:
        probed = self.probed
        return {
            "strokes": [stroke.to_json() for stroke in self.strokes],
            "ratio": probed.ratio_ppm / 1e6 or None,
            "breakaway_ratio": probed.breakaway_ratio_ppm / 1e6 or None,
            "friction": probed.friction_ppm / 1e6 or None,
            "uncertainty_pct": probed.uncertainty_ppm / 1e4 or None,
            "own_uncertainty_pct": probed.own_uncertainty_ppm / 1e4 or None,
            "shared_uncertainty_pct": probed.shared_uncertainty_ppm / 1e4 or None,
            "target_nm": probed.target_mnm / 1000 or None,
            "target_preload_n": probed.target_preload_n or None,
            "reason": str(advise(probed, self.joint)) if probed.reason else None,
            "reason_code": reason_name(probed.reason) if probed.reason else None,
            "used_angle": self.samples.angle_deg is not None,
        }


def _place(stroke: Stroke, seen: Samples, peaks: Samples, first: int, end: int) -> ReplayedStroke:
    """Put a stroke back on the trace's time axis. It took up `seen[first:end]`."""
    way, torques, times = stroke.direction, seen.torque_nm, seen.time_s
    floor_nm = stroke.peak_mnm / 8000
    curve_s = next(times[at] for at in range(first, end) if torques[at] * way >= floor_nm - 0.002)
    while first and floor_nm / 12 < torques[first - 1] * way < torques[first] * way + floor_nm / 12:
        first -= 1
    start_s, end_s = times[max(0, first - 1)], times[min(end - 2, len(times) - 1)]
    within = peaks.torque_nm[bisect_left(peaks.time_s, start_s) : bisect_right(peaks.time_s, end_s)]
    cross_s, line_end_s, knee_s, release_s = (curve_s + ms / 1000 for ms in stroke.marks_ms)

    def point(time_s: float, torque_mnm: int) -> Point:
        return time_s, way * torque_mnm / 1000

    slid = stroke.breakaway_mnm and stroke.first_mnm
    line = point(cross_s, stroke.first_mnm), point(line_end_s, stroke.line_end_mnm)
    return ReplayedStroke(
        way,
        VERDICT_NAMES[stroke.verdict],
        start_s,
        end_s,
        max(
            [stroke.peak_mnm / 1000, stroke.breakaway_mnm / 1000]
            + [way * torque for torque in within]
        ),
        point(knee_s, stroke.breakaway_mnm) if stroke.breakaway_mnm else None,
        line if slid else None,
        point(release_s, stroke.last_mnm) if slid else None,
    )


def replay_samples(
    samples: Samples, joint: Joint | None = None, *, use_angle: bool = True, **overrides: int
) -> Replay:
    """Without a joint there is no target. `overrides` replace the trace's settings, by name."""
    if not use_angle or (samples.angle_deg and min(samples.angle_deg) == max(samples.angle_deg)):
        samples = Samples(samples.time_s, samples.torque_nm, None, samples.settings)
    if samples.settings:
        seen = peaks = samples
        settings = samples.settings | overrides
        steps_us = [0] + [round((b - a) * 1e6) for a, b in pairwise(seen.time_s)]
    else:
        conditioned = condition(samples)
        seen, peaks = conditioned.even, conditioned.despiked
        top_nm = max(abs(torque) for torque in seen.torque_nm)
        scale_nm = max(top_nm * 0.6, _NOISE_TO_SCALE * conditioned.noise_nm, _LEAST_SCALE_NM)
        settings = {"procedure": PROCEDURE_ROCK, "scale_mnm": round(scale_nm * 1000)} | overrides
        steps_us = [round(conditioned.period_s * 1e6)] * len(seen.time_s)
    joint = joint or Joint()
    probe = Probe(
        joint,
        settings["procedure"],
        0,
        seen.angle_deg is not None,
        settings.get("mismatch_ppm", 0),
        settings.get("gain_error_ppm", 0),
        bool(settings.get("aged")),
        scale_mnm=settings["scale_mnm"],
        zero_doubt_mnm=settings.get("zero_doubt_mnm", 0),
        gyro_lag_us=GYRO_LAG_US if samples.settings else 0,  # a foreign angle counts as timely
    )
    angles = seen.angle_deg or [0.0] * len(steps_us)
    rows = chain(
        zip(steps_us, seen.torque_nm, angles, strict=True),
        [(steps_us[-1], 0.0, angles[-1])] * 3,  # ends a trace that stops under load
    )
    spans, first = [], 0
    for at, (dt_us, torque_nm, angle_deg) in enumerate(rows):
        pulling = probe.feed(dt_us, round(torque_nm * 1000), round(angle_deg * 1000))
        if probe.stroke_ended and probe.settle() != verdicts.TOO_LIGHT:
            spans.append((first, at))
        if not pulling:
            first = at + 1
    probed = probe.result(0)
    if joint.thread and not probed.reason and not probed.target_preload_n:
        set_target(probed, joint, 0, group_force(joint, [probed.ratio_ppm])[0])  # a group of one
    strokes = [
        _place(stroke, seen, peaks, *span)
        for stroke, span in zip(probe.strokes, spans, strict=True)
    ]
    return Replay(seen, strokes, probed, joint)
