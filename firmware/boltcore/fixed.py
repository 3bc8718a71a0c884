"""Fixed-point arithmetic for work at rest: intermediates may be big integers, which allocate."""

from boltcore.compat import const

PPM = const(1_000_000)
PI_PPB = 3_141_592_654
_UNKNOWN_PPM = const(999_000)


def divide(numerator: int, denominator: int) -> int:
    """The nearest integer, halves away from zero. The denominator is positive."""
    if numerator < 0:
        return -divide(-numerator, denominator)
    return (numerator + (denominator >> 1)) // denominator


def isqrt(number: int) -> int:
    """The square root, rounded down."""
    root, rest = 1, number
    while rest >> 24 > 0:  # in few steps, since each on a big integer allocates
        root <<= 12
        rest >>= 24
    while rest > 0:
        root <<= 1
        rest >>= 2
    while root * root > number > 0:
        root = (root + number // root) >> 1
    return root if number > 0 else 0


def combined_ppm(*parts: int) -> int:
    """Of independent errors."""
    return min(isqrt(sum(part * part for part in parts)), _UNKNOWN_PPM)


def median(values: "list[int]") -> int:
    ordered = sorted(values)
    return divide(ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2], 2)
