"""Does for a foreign trace what the wrench's gauge does for its own: spikes, rate and zero."""

from array import array
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import sqrt
from statistics import fmean, median

from evenbolt.analysis.replay.samples import Samples

_WRENCH_PERIOD_S = 1 / 90
_USUAL_PERIODS_S = (1 / 130, 1 / 60)
_LONGEST_GAP_S = 1.0  # a longer pause in the recording is shortened to this
_WINDOW = 16  # samples


@dataclass
class Conditioned:
    even: Samples  # at about the wrench's rate
    despiked: Samples  # at the file's own times, for the true peaks
    period_s: float
    noise_nm: float


def _column(values: Iterable[float] = ()) -> "array[float]":
    """A quarter of a list's memory."""
    return array("d", values)


def _without_spikes(times: Sequence[float], torques: Sequence[float]) -> "array[float]":
    """A spike is a sample or two that leave the curve much faster than it moves around them."""
    clean, count = _column(torques), len(torques)
    if count < 5:
        return clean
    floor = 8 * median(abs(b - a) for a, b in pairwise(torques))
    longest_s = 2 * (times[-1] - times[0]) / count
    for at in range(count):
        before = clean[at - 1] if at else median(torques[1:4])
        if abs(clean[at] - before) <= floor:
            continue
        approach = abs(before - clean[at - 2]) if at > 1 else 0.0
        for end in range(at + 1, min(at + 3, count + 1)):
            after = clean[end] if end < count else before
            departure = abs(clean[end + 1] - after) if end + 1 < count else 0.0
            low, high = sorted((before, after))
            steps = end - at + 1
            usual = median((approach, departure, (high - low) / steps))
            beyond = min(max(value - high, low - value) for value in clean[at:end])
            brief = times[min(end, count - 1)] - times[max(0, at - 1)] <= steps * longest_s
            if brief and beyond > floor + 3 * usual:
                clean[at:end] = _column(
                    before + (after - before) * n / steps for n in range(1, steps)
                )
                break
    return clean


def _resample(
    times: Sequence[float], values: Sequence[float], grid: Iterable[float], width: float
) -> "array[float]":
    """The mean around each grid time where samples are dense, and a straight line where not."""
    out = _column()
    for time in grid:
        first, end = bisect_left(times, time - width / 2), bisect_left(times, time + width / 2)
        if end - first >= 3:
            out.append(fmean(values[first:end]))
            continue
        at = min(max(bisect_left(times, time), 1), len(times) - 1)
        span = times[at] - times[at - 1]
        share = min(1.0, (time - times[at - 1]) / span) if span else 1.0
        out.append(values[at - 1] + (values[at] - values[at - 1]) * share)
    return out


def _evened(samples: Samples) -> tuple[Samples, float]:
    times = samples.time_s
    steps = _column(b - a for a, b in pairwise(times))
    period = (times[-1] - times[0]) / len(steps)
    if _USUAL_PERIODS_S[0] < period < _USUAL_PERIODS_S[1] and all(
        abs(step - period) < period / 5 for step in steps
    ):
        return samples, period
    grid = _column([times[0]])
    for before, time in pairwise(times):
        if time - before > _LONGEST_GAP_S:
            grid.append(time)
        while grid[-1] + _WRENCH_PERIOD_S <= time:
            grid.append(max(grid[-1] + _WRENCH_PERIOD_S, before))
    torques = _resample(times, samples.torque_nm, grid, _WRENCH_PERIOD_S)
    angles = samples.angle_deg and _resample(times, samples.angle_deg, grid, _WRENCH_PERIOD_S)
    return Samples(grid, torques, angles), _WRENCH_PERIOD_S


def _rests(even: Samples) -> tuple[list[float], list[float], float]:
    """The times and levels of the rests, and the noise."""
    windows = []
    for at in range(0, len(even.time_s) - _WINDOW + 1, _WINDOW // 2):
        torques = even.torque_nm[at : at + _WINDOW]
        mean = fmean(torques)
        spread = sqrt(fmean([(torque - mean) ** 2 for torque in torques]))
        turned = abs(even.angle_deg[at + _WINDOW - 1] - even.angle_deg[at]) if even.angle_deg else 0
        windows.append((even.time_s[at + _WINDOW // 2], mean, spread, turned))
    if not windows:
        return [], [], 0.0
    top = max(abs(torque) for torque in even.torque_nm)
    noise = sorted(window[2] for window in windows)[len(windows) // 8]
    quiet = [w for w in windows if w[2] <= 2 * noise + top / 2000 and w[3] < 1]
    base = min((w[1] for w in quiet), key=abs, default=top)
    if not quiet or (abs(base) > top / 5 and top > 40 * noise):
        return [], [], min(noise, top / 200)
    runs: list[list[tuple[float, float, float, float]]] = []
    for window in quiet:
        if abs(window[1] - base) <= top / 25 + 3 * noise:
            if not runs or window[0] - runs[-1][-1][0] > 0.3:
                runs.append([])
            runs[-1].append(window)
    times = [run[end][0] for run in runs for end in (0, -1)]
    # The two halves of a long rest may differ, as the zero drifts.
    levels = [median(w[1] for w in half) for run in runs for half in (run[:12], run[-12:])]
    return times, levels, noise


def _zeroed(samples: Samples, times: list[float], levels: list[float]) -> Samples:
    if not times:
        return samples
    inside = (min(max(time, times[0]), times[-1]) for time in samples.time_s)
    zeros = _resample(times, levels, inside, 0.0)
    torques = _column(nm - zero for nm, zero in zip(samples.torque_nm, zeros, strict=True))
    return Samples(samples.time_s, torques, samples.angle_deg)


def _along_torque(samples: Samples) -> Samples:
    """Some recorders count the angle upwards whichever way the tool turns."""
    torques, angles = samples.torque_nm, samples.angle_deg or []
    work = sum(
        torques[at] * (angles[at] - angles[at - 1])
        for at in range(1, len(angles))
        if abs(torques[at]) > abs(torques[at - 1])
    )
    if work >= 0:
        return samples
    return Samples(samples.time_s, torques, _column(-angle for angle in angles))


def condition(samples: Samples) -> Conditioned:
    despiked = Samples(
        samples.time_s, _without_spikes(samples.time_s, samples.torque_nm), samples.angle_deg
    )
    even, period_s = _evened(_along_torque(despiked))
    times, levels, noise_nm = _rests(even)
    return Conditioned(
        _zeroed(even, times, levels), _zeroed(despiked, times, levels), period_s, noise_nm
    )
