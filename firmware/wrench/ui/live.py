"""What may change during a pull. Make these at rest; `set` and `show` never allocate.

Their functions are small on purpose: MicroPython takes a frame of over 11 words from the heap.
"""

import framebuf

from boltcore.compat import const
from wrench.drivers.app_dir import APP_DIR
from wrench.ui.canvas import CENTRE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui.canvas import Canvas

_CELLS = const(5)
_MINUS = const(10)
_BLANK = const(11)


class Readout:
    """Five large digits, 85 by 24 pixels, from row 8 * page down."""

    def __init__(self, canvas: "Canvas", page: int, decimals: int = 0, x: int = 8) -> None:
        self._canvas = canvas
        self._top = page * 8
        self._x = x
        self._decimals = decimals
        self._shown = bytearray(_CELLS)
        self._value = 0
        glyphs = bytearray(12 * 48)
        with open(APP_DIR + "/assets/digits.font", "rb") as file:
            file.readinto(glyphs)
        # Taken as grey-scale, a blit moves eight display rows with each of its pixels.
        self._glyphs = framebuf.FrameBuffer(glyphs, 16, 36, framebuf.GS8)
        band = memoryview(canvas.display.buffer)[page * 128 :]
        self._band = framebuf.FrameBuffer(band, 128, 3, framebuf.GS8)

    def draw(self, value: int = 0) -> None:
        """Call this from the screen's draw(). It does not allocate either."""
        if self._decimals and not self._canvas.covered:
            x = self._x + 16 * (_CELLS - self._decimals)
            self._canvas.frame.fill_rect(x, self._top + 20, 3, 3, 1)
        for cell in range(_CELLS):
            self._shown[cell] = 0xFF
        self._value = ~value
        self.set(value)

    def set(self, value: int) -> None:
        """The value counts in steps of the last digit."""
        if value == self._value or self._canvas.covered:
            return
        self._value = value
        sign = _MINUS if value < 0 else _BLANK
        value = min(-value, 9999) if value < 0 else min(value, 99999)
        for cell in range(_CELLS):
            if value or cell <= self._decimals:
                self._put(cell, value % 10)
                value //= 10
            else:
                self._put(cell, sign)
                sign = _BLANK
        self._canvas.display.touch(self._top, self._top + 23)

    def _put(self, cell: int, glyph: int) -> None:
        if glyph != self._shown[cell]:
            self._shown[cell] = glyph
            x = self._x + 16 * (_CELLS - 1 - cell) + (5 if cell < self._decimals else 0)
            self._band.blit(self._glyphs, x, -3 * glyph)


class Bar:
    """Fills towards a mark near its right end; what lies past the mark is overshoot."""

    MARK = 112

    def __init__(self, canvas: "Canvas", y: int, height: int = 5) -> None:
        self._canvas = canvas
        self._y = y
        self._height = height
        self._length = 0

    def draw(self) -> None:
        """Call this from the screen's draw(). The bar starts empty."""
        self._canvas.frame.hline(0, self._y + self._height - 1, 128, 1)
        self._canvas.frame.vline(self.MARK, self._y, self._height, 1)
        self._length = 0

    def set(self, value: int, at_mark: int) -> None:
        """Both in one unit, and under nine million."""
        length = value * self.MARK // (at_mark or 1)
        length = 0 if length < 0 else 128 if length > 128 else length
        if length == self._length or self._canvas.covered:
            return
        if length > self._length:
            self._fill(self._length, length - self._length, 1)
        else:
            self._fill(length, self._length - length, 0)
        self._length = length
        self._canvas.frame.vline(self.MARK, self._y, self._height, length <= self.MARK)
        self._canvas.display.touch(self._y, self._y + self._height - 1)

    def _fill(self, x: int, width: int, colour: int) -> None:
        self._canvas.frame.fill_rect(x, self._y, width, self._height - 2, colour)


class Label:
    """A line of text made ready at rest. Showing it clears its whole row first."""

    def __init__(
        self, canvas: "Canvas", text: str, y: int, align: int = CENTRE, large: bool = False
    ) -> None:
        font = canvas.large if large else canvas.small
        width = font.width(text) or 1
        self._canvas = canvas
        self._x = (128 - width) * align // 2
        self._y = y
        self._height = font.height
        pixels = bytearray(2 * width)
        self._picture = framebuf.FrameBuffer(pixels, width, font.height, framebuf.MONO_VLSB)
        font.draw(self._picture, text, 0, 0)

    def show(self) -> None:
        canvas = self._canvas
        if not canvas.covered:
            canvas.frame.fill_rect(0, self._y, 128, self._height, 0)
            canvas.frame.blit(self._picture, self._x, self._y)
            canvas.display.touch(self._y, self._y + self._height - 1)
