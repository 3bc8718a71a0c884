"""Where each bolt stands on a drawn map, and how it is marked."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from boltcore.formats.job import MAX_BOLTS, Job
from boltcore.guide.layouts import job_positions, rows
from evenbolt.records.report.model import Bolt

PITCH = 60  # between the two closest bolts, in drawing units
_ROW_STRETCH = 1.1  # leaves room for the figure under each bolt
_MARGIN = 36
_STRIP_GAP = 14
_MOST_FOLDED_ROWS = 4
_MOST_PITCHES = 40
_FAR_PCT = 10


@dataclass
class BoltMap:
    width: float
    height: float
    strips: list[tuple[float, float]]  # top and height of each piece that the part is folded into
    places: list[tuple[Bolt, float, float]]


def grade(deviation_pct: float | None, limits_pct: tuple[int, int]) -> str:
    """Picks both the colour and the shape, so that neither alone has to be seen."""
    low, high = limits_pct
    if deviation_pct is None:
        return "none"
    if deviation_pct < low:
        return "far-low" if deviation_pct < low - _FAR_PCT else "low"
    if deviation_pct > high:
        return "far-high" if deviation_pct > high + _FAR_PCT else "high"
    return "within"


def _points(job: Job, count: int) -> list[tuple[float, float]]:
    """From (0, 0), in units of the distance between the two closest bolts."""
    try:
        flat = job_positions(job) if job.bolt_count == count else []
    except IndexError:
        flat = []
    points = list(zip(flat[::2], flat[1::2], strict=False))
    if len(set(points)) != count or len(points) != count:
        flat = rows(count)
        points = list(zip(flat[::2], flat[1::2], strict=True))
    xs, ys = zip(*points, strict=True)
    closest = min((math.dist(a, b) for a, b in combinations(points, 2)), default=1)
    unit = max(closest, max(max(xs) - min(xs), max(ys) - min(ys)) / _MOST_PITCHES)
    return [((x - min(xs)) / unit, (y - min(ys)) / unit) for x, y in points]


def lay_out(job: Job, bolts: Sequence[Bolt], most_columns: int) -> BoltMap | None:
    """A long, narrow part is folded into strips of at most that many bolts."""
    if not 1 < len(bolts) <= MAX_BOLTS:
        return None
    points = _points(job, max(bolt.index for bolt in bolts) + 1)
    span_x, span_y = (max(axis) for axis in zip(*points, strict=True))
    folds = math.ceil((span_x + 1) / most_columns) if span_y < _MOST_FOLDED_ROWS else 1
    length = math.ceil((span_x + 1) / folds)
    strip_height = span_y * PITCH * _ROW_STRETCH + 2 * _MARGIN + 12
    places = []
    for bolt in bolts:
        x, y = points[bolt.index]
        strip, x = divmod(x + 1e-9, length)
        top = strip * (strip_height + _STRIP_GAP) + _MARGIN
        places.append((bolt, _MARGIN + x * PITCH, top + y * PITCH * _ROW_STRETCH))
    strips = [
        (number * (strip_height + _STRIP_GAP), strip_height)
        for number in range(int(span_x + 1e-9) // length + 1)
    ]
    return BoltMap(max(x for _, x, _ in places) + _MARGIN, sum(strips[-1]), strips, places)
