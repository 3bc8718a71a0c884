"""The straight lines of a scale, in the form that a sample can use without big integers."""

from boltcore.compat import const

LOW_BITS = const(12)

_MAX_COUNTS = const(1 << 24)
_MAX_MNM_PER_COUNT = const(16)
_SLOPE_LIMIT = const(1 << 17)  # times the top 12 bits of a count, this stays a small integer


def segments_of(counts: "list[int]", torques_mnm: "list[int]") -> "list[int]":
    """Four numbers a segment: its first count, its first torque, its slope, the slope's shift.

    Raises ValueError for points that cannot be right.
    """
    segments: list[int] = []
    points, is_reversed = len(counts) // 2, counts[0] < 0
    from_counts = from_mnm = 0
    for index in range(2 * points):
        if index == points:
            from_counts = from_mnm = 0
        to_counts = counts[index] if is_reversed == (index >= points) else -counts[index]
        run, rise = to_counts - from_counts, torques_mnm[index] - from_mnm
        if not 0 < rise < run * _MAX_MNM_PER_COUNT or to_counts >= _MAX_COUNTS:
            raise ValueError("calibration")
        shift = 0
        while (rise << LOW_BITS + shift + 1) // run < _SLOPE_LIMIT:
            shift += 1
        slope = ((rise << LOW_BITS + shift) + run // 2) // run
        segments += (from_counts, from_mnm, slope, shift)
        from_counts, from_mnm = to_counts, torques_mnm[index]
    return segments
