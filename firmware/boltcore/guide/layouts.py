"""Example positions and tightening orders. They are never a manufacturer's.

Positions are x0, y0, x1, y1, ... in mm, with y downwards. An order lists bolts from 0.
"""

from boltcore.fixed import PI_PPB, PPM, divide
from boltcore.formats.job import Job


def rows(count: int) -> "list[int]":
    """Two rows, numbered in a spiral from the middle, as a manual numbers a cylinder head."""
    places: list[int] = []
    for y, length in ((-45, count - count // 2), (45, count // 2)):
        for column in range(length):
            places += ((2 * column + 1 - length) * 35, y)
    return [places[2 * bolt + axis] for bolt in spiral_order(places) for axis in (0, 1)]


def ring(count: int) -> "list[int]":
    """A flange, numbered clockwise from the top."""
    radius_mm = max(60, 8 * count)
    places: list[int] = []
    for bolt in range(count):
        angle_ppm = 2 * PI_PPB * bolt // (1000 * count)
        x, y, term_x, term_y = 0, 0, 0, -PPM
        for power in range(1, 26):  # the series of a rotation
            x, y = x + term_x, y + term_y
            term_x, term_y = (
                divide(-term_y * angle_ppm, power * PPM),
                divide(term_x * angle_ppm, power * PPM),
            )
        places += (divide(x * radius_mm, PPM), divide(y * radius_mm, PPM))
    return places


def job_positions(job: Job) -> "list[int]":
    """The job's own positions, else two rows that its order goes through in a spiral."""
    if job.positions:
        return job.positions
    spiral = rows(job.bolt_count)
    places = spiral[:]
    for place in range(job.bolt_count):
        at = 2 * job.bolt_at(place)
        places[at], places[at + 1] = spiral[2 * place], spiral[2 * place + 1]
    return places


def _centred(places: "list[int]") -> "list[tuple[int, int]]":
    """Offsets from the centroid, times the number of bolts."""
    count = len(places) // 2
    sum_x = sum(places[at] for at in range(0, len(places), 2))
    sum_y = sum(places) - sum_x
    return [
        (places[2 * i] * count - sum_x, places[2 * i + 1] * count - sum_y) for i in range(count)
    ]


def _bearing(point: "tuple[int, int]") -> int:
    """Grows clockwise from the top, like the angle."""
    x, y = point
    rise = y * PPM // (abs(x) + abs(y) or 1)
    return rise if x >= 0 else 2 * PPM - rise


def circle_order(places: "list[int]") -> "list[int]":
    """Clockwise from the top."""
    points = _centred(places)
    return sorted(range(len(points)), key=lambda i: (_bearing(points[i]), i))


def spiral_order(places: "list[int]") -> "list[int]":
    """From the middle outwards along the part's longer side, clockwise at equal distances."""
    points = _centred(places)
    axis = int(max(abs(y) for _, y in points) > max(abs(x) for x, _ in points))
    # With a `key`, MicroPython would work it out anew for each comparison.
    ranked = sorted((abs(point[axis]), _bearing(point), i) for i, point in enumerate(points))
    return [i for _, _, i in ranked]


def cross_order(places: "list[int]") -> "list[int]":
    """A star: each bolt, then the one across from it, then on into the widest gap."""
    around = circle_order(places)
    count = len(around)
    if count & 1:
        return [around[place * (count // 2) % count] for place in range(count)]
    half = count // 2
    done = [0]
    while len(done) < half:
        gaps = [[min((i - j) % half, (j - i) % half) for j in done] for i in range(half)]
        scores = [(min(gap), gap[-1]) for gap in gaps]  # on a tie, the farther from the last
        done.append(scores.index(max(scores)))
    return [around[place + side] for place in done for side in (0, half)]
