"""Stands in for `bluetooth` on a chip whose controller does not start."""

from errno import ENODEV


class BLE:
    def __init__(self) -> None:
        raise OSError(ENODEV)
