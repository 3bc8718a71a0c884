"""The map of a job's bolts: done ones solid, skipped ones crossed, and the next one framed."""

from boltcore.compat import const
from wrench.ui.canvas import Canvas

TO_DO = const(0)
DONE = const(1)
SKIPPED = const(2)

_TOP = const(32)


class BoltMap:
    def __init__(self, dots: bytes) -> None:
        """`dots` is from wrench.ui.map_layout."""
        self.marks = bytearray(len(dots) // 2)
        self.next = 0
        self._dots = dots

    def draw(self, canvas: Canvas) -> None:
        frame, dots = canvas.frame, self._dots
        radius = dots[-1]
        size = 2 * radius + 1
        for bolt, mark in enumerate(self.marks):
            x, y = dots[2 * bolt] - radius, _TOP + dots[2 * bolt + 1] - radius
            if mark == SKIPPED:
                frame.line(x, y, x + size - 1, y + size - 1, 1)
                frame.line(x, y + size - 1, x + size - 1, y, 1)
            else:
                frame.rect(x, y, size, size, 1, mark == DONE)
        x, y = dots[2 * self.next], _TOP + dots[2 * self.next + 1]
        for reach, lit in ((radius + 3, 1), (radius + 1, 0), (radius, 1)):
            frame.fill_rect(x - reach, y - reach, 2 * reach + 1, 2 * reach + 1, lit)
