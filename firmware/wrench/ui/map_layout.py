"""Fits a job's bolt positions to the pull page's map."""

from boltcore.compat import const

_WIDTH = const(116)
_HEIGHT = const(11)
_CENTRE_X = const(63)
_CENTRE_Y = const(10)
_ONE = const(1024)
_MOST_STRETCH = const(5)


def fit_map(positions: "list[int]") -> bytes:
    """Each bolt's x and y in pixels, and then the radius of a dot.

    A part that stands upright is laid on its side, and a crowded one is stretched.
    """
    xs = [positions[at] for at in range(0, len(positions), 2)]
    ys = [positions[at] for at in range(1, len(positions), 2)]
    if 2 * _span(ys) > 3 * _span(xs):
        xs, ys = ys, [-x for x in xs]
    x_most, y_most = _WIDTH * _ONE // _span(xs), _HEIGHT * _ONE // _span(ys)
    for stretch in range(1, _MOST_STRETCH + 1):
        columns = _scaled(xs, min(x_most, y_most * stretch), _CENTRE_X)
        rows = _scaled(ys, min(y_most, x_most * stretch, x_most * 2), _CENTRE_Y)
        gap = _WIDTH
        for one in range(len(xs)):
            for other in range(one):
                apart = max(abs(columns[one] - columns[other]), abs(rows[one] - rows[other]))
                gap = min(gap, apart)
        if gap >= 9:
            break
    dots = [pixel for point in zip(columns, rows) for pixel in point]
    return bytes(dots + [2 if gap >= 9 else 1 if gap >= 3 else 0])


def _span(values: "list[int]") -> int:
    return max(1, max(values) - min(values))


def _scaled(values: "list[int]", scale: int, centre: int) -> "list[int]":
    twice_middle = max(values) + min(values)
    return [centre + ((2 * value - twice_middle) * scale + _ONE) // (2 * _ONE) for value in values]
