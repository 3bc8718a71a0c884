"""Names that MicroPython and CPython do not share."""


def const(value: int) -> int:
    """MicroPython's compiler folds `X = const(1)` by name; CPython needs the function."""
    return value
