"""Text on the 128x64 display. Glyphs stay in flash, so all of this is for use at rest."""

import framebuf

from boltcore.compat import const
from wrench.drivers.app_dir import APP_DIR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.drivers.display import Display

LEFT = const(0)
CENTRE = const(1)
RIGHT = const(2)

_ADVANCES_AT = const(192)
_PICTURES_AT = const(448)
_MISSING = const(95)


class Font:
    def __init__(self, name: str, columns: int, height: int) -> None:
        self.height = height
        self._gap = columns // 8
        self._file = open(APP_DIR + "/assets/" + name + ".font", "rb")  # noqa: SIM115
        self._symbols = str(self._file.read(_ADVANCES_AT).rstrip(), "utf-8")
        self._advances: bytes = self._file.read(256)
        self._picture = bytearray(height * self._gap)
        self._glyph = framebuf.FrameBuffer(self._picture, columns, height, framebuf.MONO_HLSB)

    def _slot(self, character: str) -> int:
        code = ord(character)
        if 32 <= code < 127:
            return code - 32
        if 0x400 <= code < 0x460:
            return code - 0x3A0
        place = self._symbols.find(character)
        return _MISSING if place < 0 else 192 + place

    def advance(self, character: str) -> int:
        return self._advances[self._slot(character)]

    def width(self, text: str) -> int:
        width = -self._gap
        for character in text:
            width += self._advances[self._slot(character)]
        return max(width, 0)

    def draw(self, frame: framebuf.FrameBuffer, text: str, x: int, y: int) -> None:
        for character in text:
            slot = self._slot(character)
            if slot:
                self._file.seek(_PICTURES_AT + slot * len(self._picture))
                self._file.readinto(self._picture)
                frame.blit(self._glyph, x, y, 0)
            x += self._advances[slot]


class Canvas:
    def __init__(self, display: "Display") -> None:
        self.display = display
        self.frame = display.frame
        self.small = Font("small", 8, 10)
        self.large = Font("large", 16, 16)
        self.covered = False  # a notice is up, so the live widgets hold still

    def text(self, text: str, x: int, y: int, align: int = LEFT, large: bool = False) -> int:
        """Draw one line, with its top at y and its left, centre or right at x. Gives its width."""
        font = self.large if large else self.small
        width = font.width(text)
        font.draw(self.frame, text, x - width * align // 2, y)
        return width
