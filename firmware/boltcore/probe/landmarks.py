"""Finds the places on a stroke's curve where the bolt let go, last slid, and was released."""

from boltcore.fixed import PPM
from boltcore.probe.shape import DEGREE, SLOPE_ONE, Shape


def find_release(shape: Shape, way: int) -> int:
    """The last sample before the hand let go: the corner at the top of the final fall."""
    y, peak = shape.y, shape.peak
    low = shape.last_above(peak * 3 // 8)
    fall = peak * SLOPE_ONE // 10 // max(1, shape.last_above(peak * 3 // 16) - low)
    fall = -min(fall, peak * shape.period_us // 1500)
    release = shape.tangent(shape.foot, low, fall, True)
    # The drop from a very high static peak looks like a release, but a ledge follows it.
    gap = release + shape.samples(80)
    ledge = shape.tangent(gap, low, fall, True)
    if ledge > gap + shape.samples(60):
        release = ledge
    onward = shape.x[low] - shape.x[release]
    if shape.by_angle and onward > DEGREE and low - release > shape.samples(150):
        release = shape.after(release, onward - 2, low)  # a stiff joint's slide falls as fast
    # A gentler tangent goes back over the rounding of that corner.
    top = shape.tangent(shape.foot, release, 0)
    fall = peak * shape.period_us // 40_000
    if way < 0:
        fall += (y[top] - y[release]) * SLOPE_ONE // max(1, release - top)
    return shape.tangent(max(top, release - shape.samples(200)), release, -fall, True)


def find_knee(shape: Shape, way: int, release: int, floor: int) -> int:
    foot = shape.foot
    if way < 0:
        return shape.tangent(foot, release, 0)
    while foot < release and shape.y[foot] < floor:
        foot += 1
    peak = _find_peak(shape, foot, release)
    if shape.by_angle:
        return peak or shape.tangent(foot, release, shape.between(shape.foot, release))
    return peak or _find_corner(shape, foot, release)


def _find_peak(shape: Shape, foot: int, end: int) -> int:
    """The first top from which the torque drops at once and stays down a while, or else 0."""
    y, near = shape.y, shape.samples(120 if shape.trembles else 50)
    top, share = foot, 36 if shape.trembles else 56
    for at in range(foot, end - near):
        if y[at] >= y[top]:
            top = at
        elif at - top <= 2 * near and max(y[at], y[at + near]) < y[top] - y[top] // share:
            return top
    return 0


def _find_corner(shape: Shape, foot: int, end: int) -> int:
    """Without angle, a tightening's knee is where the climb eases most abruptly, and for good."""
    y, near = shape.y, shape.samples(200 if shape.trembles else 70)
    knee = shape.tangent(foot, end, shape.between(foot, end))
    usual, best = shape.between(foot // 2, knee) * near * 3 // SLOPE_ONE + 1, 0
    still = end
    while still > foot and abs(y[still - 1] - y[end]) < y[end] >> 6:
        still -= 1
    for at in range(foot, end - near):
        before = after = 0
        for reach in (near, 3 * near, 7 * near):
            back, on = max(0, at - reach), min(end, at + reach)
            before += (y[at] - y[back]) * near // max(1, at - back)
            after += (y[on] - y[at]) * near // (on - at)
        score = (before - after) * 256 // (max(0, before) + usual)
        if at + near >= still:
            score //= 2  # this may be only the hand coming to rest
        if score > best:
            best, knee = score, at
    back, on = max(0, knee - 2 * near), min(end, knee + 2 * near)
    return shape.tangent(back, on, max(0, shape.between(back, on)))


def last_sliding(
    shape: Shape, way: int, knee: int, first: int, release: int
) -> "tuple[int, int, int]":
    """The sample, its level, and by how much that may be off."""
    x, y, last = shape.x, shape.y, release
    if way > 0:
        last = shape.tangent(max(first, release - shape.samples(300)), release, 0)
    else:
        # The hand stops where the fall of the slide has eased, and that of the release not begun.
        least = PPM
        for at in range(max(first, 2, release - shape.samples(120)), min(release + 1, len(y) - 2)):
            fall = y[at - 2] - y[at + 2]
            if fall <= least + (shape.peak >> 10):
                least, last = min(least, fall), at + 1
    middle = min(last, len(y) - 2) if way < 0 or last < release else last - 1
    held = sum(y[middle - 1 : middle + 2]) // 3 if last > knee + 4 else y[last]

    # A slow hand lets the bolt stick again, and the torque then climbs above the sliding one.
    trough = top = knee if way < 0 else max(knee, last - shape.samples(1000))
    slips = False
    for at in range(top, last + 1):
        if y[at] > y[top]:
            top = at
        if way > 0 and y[at] < y[top] - (held >> 5):
            slips, trough, top = slips or at > first, at, at
        elif y[at] < y[trough]:
            trough = at
    excess = held - y[trough]
    if excess < held >> 7 or trough == knee:
        return last, held, 0
    if way < 0 or (shape.by_angle and x[last] - x[trough] < DEGREE // 2):
        return trough, y[trough], excess // 4
    if slips or shape.trembles:
        return last, held - excess // (2 if slips else 6), excess // 3
    return last, held, 0
