"""Names that MicroPython and CPython do not share."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeVar

    T = TypeVar("T", int, str, bytes)


def const(value: "T") -> "T":
    """MicroPython's compiler folds `X = const(1)` by name; CPython needs the function."""
    return value
