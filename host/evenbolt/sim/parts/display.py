"""A 128x64 OLED module: the controller's I2C commands, decoded into what the glass shows."""

from pathlib import Path
from random import Random

WIDTH = 128
HEIGHT = 64
_PAGES = 8
_SH1106_COLUMNS = 132
_HORIZONTAL, _VERTICAL, _PAGED = 0, 1, 2
_COMMON_ARGUMENTS = {0x81: 1, 0xA8: 1, 0xD3: 1, 0xD5: 1, 0xD9: 1, 0xDA: 1, 0xDB: 1}
_SSD1306_ARGUMENTS = {
    **_COMMON_ARGUMENTS,
    **{0x20: 1, 0x21: 2, 0x22: 2, 0x26: 6, 0x27: 6, 0x29: 5, 0x2A: 5, 0x8D: 1, 0xA3: 2},
}
_SH1106_ARGUMENTS = {**_COMMON_ARGUMENTS, 0xAD: 1}
_INVERTED = bytes(255 - value for value in range(256))


class Display:
    """Powers up dark, with noise in its memory. `version` changes whenever the picture may."""

    def __init__(self, is_sh1106: bool, rng: Random, version: int = 0) -> None:
        self.is_sh1106 = is_sh1106
        self.version = version + 1
        self._columns = _SH1106_COLUMNS if is_sh1106 else WIDTH
        self._arguments = _SH1106_ARGUMENTS if is_sh1106 else _SSD1306_ARGUMENTS
        self._memory = bytearray(rng.randbytes(self._columns * _PAGES))
        self._command: list[int] = []
        self._on = self._inverted = self._all_lit = False
        self._pump_on = is_sh1106
        self._columns_mirrored = self._rows_mirrored = False
        self._mode = _PAGED
        self._page = self._column = self._start_line = self._row_offset = 0
        self._rows = HEIGHT
        self._interleaved = True
        self._column_range, self._page_range = (0, WIDTH - 1), (0, _PAGES - 1)
        self._frame, self._frame_version = b"", 0

    @property
    def lit(self) -> bool:
        return self._on and self._pump_on

    @property
    def status(self) -> int:
        """What a read gives. The low bits are undocumented; modules are reported to differ so."""
        return (0 if self._on else 0x40) | (0x08 if self.is_sh1106 else 0x06)

    def write(self, transfer: bytes) -> None:
        """One I2C write. A control byte says what follows: commands or data, one byte or all."""
        self.version += 1
        at = 0
        while at < len(transfer):
            control = transfer[at]
            end = at + 2 if control & 0x80 else len(transfer)
            if control & 0x40:
                self._store(transfer[at + 1 : end])
            else:
                for byte in transfer[at + 1 : end]:
                    self._command.append(byte)
                    if len(self._command) > self._arguments.get(self._command[0], 0):
                        self._obey(*self._command)
                        self._command.clear()
            at = end

    def _obey(self, code: int, first: int = 0, second: int = 0, *_scrolling: int) -> None:
        if code < 0x10:
            self._column = self._column & 0xF0 | code
        elif code < 0x20:
            self._column = self._column & 0x0F | (code & (0x0F if self.is_sh1106 else 7)) << 4
        elif 0xB0 <= code <= 0xB7:
            self._page = code & 7
        elif 0x40 <= code < 0x80:
            self._start_line = code & 0x3F
        elif code in (0xA0, 0xA1):
            self._columns_mirrored = code == 0xA1
        elif code in (0xA4, 0xA5):
            self._all_lit = code == 0xA5
        elif code in (0xA6, 0xA7):
            self._inverted = code == 0xA7
        elif code in (0xAE, 0xAF):
            self._on = code == 0xAF
        elif 0xC0 <= code <= 0xCF:
            self._rows_mirrored = bool(code & 8)
        elif code == 0xA8:
            self._rows = (first & 0x3F) + 1
        elif code == 0xD3:
            self._row_offset = first & 0x3F
        elif code == 0xDA:
            self._interleaved = bool(first & 0x10)
        elif self.is_sh1106:
            self._pump_on = bool(first & 1) if code == 0xAD else self._pump_on
        elif code == 0x8D:
            self._pump_on = bool(first & 4)
        elif code == 0x20:
            self._mode = first & 3
        elif code == 0x21:
            self._column, self._column_range = first & 0x7F, (first & 0x7F, second & 0x7F)
        elif code == 0x22:
            self._page, self._page_range = first & 7, (first & 7, second & 7)

    def _store(self, data: bytes) -> None:
        # Mirroring acts as data is written, so it leaves what is in memory as it was.
        fits = self._column + len(data) <= self._columns
        if fits and self._mode == _PAGED and self._columns_mirrored:
            start = self._page * self._columns + self._column
            self._memory[start : start + len(data)] = data
            self._column += len(data)
            if not self.is_sh1106:
                self._column %= WIDTH
            return
        for byte in data:
            if self._column < self._columns:
                last = self._columns - 1
                column = self._column if self._columns_mirrored else last - self._column
                self._memory[self._page * self._columns + column] = byte
                self._advance()

    def _advance(self) -> None:
        (left, right), (top, bottom) = self._column_range, self._page_range
        next_column = left if self._column >= right else self._column + 1
        next_page = top if self._page >= bottom else self._page + 1
        if self._mode == _HORIZONTAL:
            self._page = next_page if self._column >= right else self._page
            self._column = next_column
        elif self._mode == _VERTICAL:
            self._column = next_column if self._page >= bottom else self._column
            self._page = next_page
        else:
            self._column = self._column + 1 if self.is_sh1106 else (self._column + 1) % WIDTH

    def frame(self) -> bytes:
        """What the glass shows, in framebuf's MONO_VLSB. The module is mounted as most are."""
        if self._frame_version != self.version:
            self._frame, self._frame_version = self._render(), self.version
        return self._frame

    def _render(self) -> bytes:
        if not self.lit or self._all_lit:
            return bytes([255 * self.lit]) * (WIDTH * _PAGES)
        margin = (self._columns - WIDTH) // 2
        starts = range(margin, len(self._memory), self._columns)
        frame = b"".join(self._memory[start : start + WIDTH] for start in starts)
        frame = frame.translate(_INVERTED) if self._inverted else frame
        shift = self._start_line + self._row_offset
        if self._rows_mirrored and self._interleaved and self._rows == HEIGHT and not shift:
            return frame
        moved = bytearray(len(frame))
        for y in range(HEIGHT):
            line = y if self._rows_mirrored else HEIGHT - 1 - y
            line = line if self._interleaved else line // 2 + line % 2 * HEIGHT // 2
            row = (line + shift) % HEIGHT
            for x in range(WIDTH if line < self._rows else 0):
                moved[y // 8 * WIDTH + x] |= (frame[row // 8 * WIDTH + x] >> row % 8 & 1) << y % 8
        return bytes(moved)


def pixels(frame: bytes) -> list[list[int]]:
    """Rows of 0 and 1."""
    return [
        [byte >> y % 8 & 1 for byte in frame[y // 8 * WIDTH : (y // 8 + 1) * WIDTH]]
        for y in range(HEIGHT)
    ]


def save_picture(frame: bytes, path: Path | str, scale: int = 4) -> None:
    from PIL import Image

    levels = bytes(255 * pixel for row in pixels(frame) for pixel in row)
    image = Image.frombytes("L", (WIDTH, HEIGHT), levels)
    image.resize((WIDTH * scale, HEIGHT * scale), Image.Resampling.NEAREST).save(path)
