"""Finds a recorded stroke's breakaway, and its sliding torque at both ends. Runs at rest.

Against travel a stroke is two lines: the climb while the bolt sticks, and the slide. They cross at
the sliding torque that belongs to the clamp force before the stroke, whatever static peak stands
above that crossing.
"""

from boltcore.compat import const
from boltcore.fixed import PPM, isqrt
from boltcore.shape import SLOPE_ONE, Shape
from boltcore.stroke import (
    ANGLE_STEP_MDEG,
    GOOD,
    JERKED,
    LEVEL_BITS,
    SLIPPED,
    STRIPPED,
    TOO_SHORT,
    YIELDED,
    Curve,
    Stroke,
)

_DEGREE = const(50)  # in angle steps
K = [10, 3, 4, 300, 3, 70, 60, 8]


def _find_release(shape: Shape, peak: int) -> int:
    """The last sample before the hand let go: the corner at the top of the final fall."""
    half = shape.last_above(peak * 3 // 8)
    fall = peak * SLOPE_ONE // 10 // max(1, shape.last_above(peak * 3 // 16) - half)
    fall = -min(fall, peak * shape.period_us // 1500)
    release = shape.tangent(0, half, fall, True)
    # The drop from a very high static peak looks like a release, but a ledge follows it.
    gap = release + shape.samples(80)
    ledge = shape.tangent(gap, half, fall, True)
    return ledge if ledge > gap + shape.samples(60) else release


def _find_corner(shape: Shape, foot: int, end: int) -> int:
    """Without angle, a tightening's knee is where the climb eases most abruptly, and for good."""
    y, near = shape.y, shape.samples(200 if shape.trembles else 70)
    knee = foot
    for at in range(foot, end - near):
        if y[at] > y[knee]:
            knee = at
        elif y[at] < y[knee] - y[knee] // 36 and at - knee <= 2 * near and shape.trembles:
            return knee  # a slow hand lets the bolt stick again, but the first slip is the one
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


def _last_sliding(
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
    slips = shape.trembles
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
    if way < 0 or (shape.by_angle and x[last] - x[trough] < _DEGREE // 2):
        return trough, y[trough], excess // 4
    return (last, held - excess // 2, excess // 3) if slips else (last, held, 0)


def _is_corner(shape: Shape, at: int, reach: int, share_pct: int) -> bool:
    """Seen from a third of the distance, a corner is as sharp, and an arc a third as sharp."""
    third = max(1, reach // 3)
    return shape.bend(at, third) * reach * 100 >= shape.bend(at, reach) * third * share_pct > 0


def read_stroke(curve: Curve, floor_mnm: int = 0) -> Stroke:
    """`floor_mnm` is a torque under which the bolt is known not to slide."""
    shape = Shape(curve)
    x, y, way, by_angle = shape.x, shape.y, curve.direction, shape.by_angle
    peak, unit = shape.peak, curve.exponent
    stroke = Stroke(way, peak << unit >> LEVEL_BITS)
    foot = 0
    while y[foot] < peak // 2:
        foot += 1
    release = max(foot, _find_release(shape, peak))
    knee = shape.tangent(foot, release, 0)

    # The hand comes to rest before it lets go. What it holds then is the last sliding torque.
    ease = (y[knee] - y[release]) * SLOPE_ONE // max(1, release - knee) if way < 0 else 0
    ease = ease * K[0] // 10 + peak * shape.period_us // 40_000
    release = shape.tangent(max(knee, release - shape.samples(200)), release, -ease, True)
    if way > 0 and by_angle:
        knee = shape.tangent(foot, release, shape.between(foot, release))
    elif way > 0:
        low = foot
        while low < release and y[low] << unit >> LEVEL_BITS < floor_mnm:
            low += 1
        knee = _find_corner(shape, low, release)
    climb, climb_run = shape.between(foot // 2, knee), x[knee] - x[foot]
    first = shape.after(knee, max(_DEGREE * by_angle, climb_run // K[2]), release)
    first = min(max(first, knee + shape.samples(70)), knee + shape.samples(300), release)
    last, held, unsure = _last_sliding(shape, way, knee, first, release)
    first = min(first, last)
    arrival = first
    while arrival < last and (held - y[arrival]) * way > held >> 8:
        arrival += 1
    if way < 0 or by_angle:
        arrival = max(arrival, last - shape.samples(100))
    line_end = shape.after(
        first, max(4 * _DEGREE if by_angle else shape.samples(K[3]), climb_run), arrival
    )
    shape.fit_line(first, line_end)
    if arrival - first < shape.samples(60) or (way < 0 < shape.slope):
        shape.slope, shape.y0 = 0, min(held, y[first]) if way > 0 else max(held, y[first])
    elif shape.trembles:
        shape.slope, shape.y0 = 0, min(y[knee : first + 1])

    # Back down the climb to where the sliding line crosses it.
    cross = knee
    while cross > foot and y[cross] > shape.line(cross):
        cross -= 1
    while cross < first and y[cross + 1] < shape.line(cross + 1):
        cross += 1
    start = (shape.line(cross) + shape.line(min(cross + 1, first))) // 2
    start = max(min(y[knee : first + 1]) * 7 // 8, min(start, y[knee] * 33 // 32))

    # The converter rounds a peak off, the more so the steeper its sides.
    up = max(1, y[knee - 1] - y[max(0, knee - 5)]) if knee else 1
    down = max(0, y[knee] - y[min(knee + 2, release)]) * 2
    breakaway = y[knee] + up * (K[1] * up + (K[1] + K[7]) * down) // (40 * (up + down))

    stroke.marks_us = [at * shape.period_us for at in (cross, line_end, knee, last)]
    stroke.line_end_mnm = shape.line(line_end) << unit >> LEVEL_BITS
    change = (held - start) * 1000 // peak * way  # per mille; positive as a sound bolt slides
    static = (y[knee] - min(y[knee : first + 1])) * 1000 // peak
    slide = shape.between(first, last)
    falling = shape.last_above(y[release] // 4) - shape.last_above(y[release] * 7 // 8)
    if by_angle:
        stroke.clear = slid = (
            shape.between(knee, release) * 2 < climb and x[release] - x[knee] >= _DEGREE
        )
        slipped = curve.turns[-1] - curve.turns[release] > 2 * _DEGREE and falling <= shape.samples(
            80
        )
        if climb * 25 * _DEGREE < peak * SLOPE_ONE:
            # So gentle a climb was the bolt turning already; a knee in it is the bolt giving way.
            if slid and way > 0 and x[release] - x[knee] > 10 * _DEGREE:
                stroke.verdict = YIELDED
            return stroke
        slipped = curve.turns[-1] - curve.turns[release] > 2 * _DEGREE and falling <= shape.samples(
            80
        )
    else:
        reach = max(3, min(arrival - knee, knee - foot, shape.samples(600)))
        least = 3 if floor_mnm else 12
        slid = (
            shape.between(knee, release) * 10 < climb * 7
            and -slide * falling * 4 < y[release] * SLOPE_ONE
            and release - knee >= shape.samples(120)
            and (change >= least or (static * 3 >= least * 5 and shape.scatter * 200 < peak))
            and (_is_corner(shape, knee, reach, 55) or shape.trembles or static > 40)
        )
        near = min(reach, shape.samples(150))
        stroke.clear = (
            slid
            and shape.scatter * 250 < peak
            and not shape.trembles
            and _is_corner(shape, knee, near, 60)
            and shape.bend(knee, near) * SLOPE_ONE * 2 >= climb * near
            and (way < 0 or static >= 15)
        )
        slipped = falling <= shape.samples(30)
    top = shape.tangent(first, release, 0)
    sag = y[top] - y[release]
    if way > 0 and sag > peak // 25 and release - top > shape.samples(250):
        stroke.sags = abs(y[(top + release) // 2] - y[release] - sag // 2) < sag // 4
        if stroke.sags and by_angle and x[release] - x[top] > 2 * _DEGREE:
            stroke.verdict = STRIPPED
            return stroke
    if slipped:
        stroke.verdict = SLIPPED
    if not slid:
        if slipped and by_angle and way < 0 and len(y) - knee < knee // 2 + 3:
            stroke.breakaway_mnm, stroke.clear = stroke.peak_mnm, True  # it came loose at once
        return stroke

    stroke.breakaway_mnm = max(start, breakaway) << unit >> LEVEL_BITS
    stroke.first_mnm = start << unit >> LEVEL_BITS
    stroke.last_mnm = held << unit >> LEVEL_BITS
    per = _DEGREE if by_angle else shape.samples(1000)
    late = (first + arrival) // 2 if way > 0 and by_angle else first
    if (
        x[arrival] - x[late] >= (2 * _DEGREE if by_angle else shape.samples(300))
        and not shape.trembles
    ):
        stroke.gradient_ppm = shape.between(late, arrival) * per * (PPM // SLOPE_ONE) // held or 1
    reach = abs(shape.y0 - start) + abs(shape.y0 - held) * (arrival - first < shape.samples(150))
    doubt = reach * (60_000 if by_angle else 200_000) // start + static * 40
    doubt += 15_000 * (arrival - first < shape.samples(60))
    doubt += (10_000 + static * 500) * shape.trembles
    stroke.trembles = shape.trembles
    stroke.rough_ppm = (unsure + min(shape.scatter, held >> 7)) * PPM // held
    doubt += shape.scatter * PPM // start // 2
    stroke.sc = shape.scatter * 1000 // start
    if by_angle and not shape.trembles:
        wind_up = (held - start) * SLOPE_ONE // climb
        stroke.turn_mdeg = max(0, x[last] - x[cross] - wind_up) * ANGLE_STEP_MDEG
    stroke.doubt_ppm = isqrt(doubt**2 + 2500**2)
    if knee - foot < shape.samples(70):
        stroke.verdict = JERKED
    elif not slipped:
        stroke.verdict = GOOD if release - first >= shape.samples(60) else TOO_SHORT
    return stroke
