"""A 128x64 SSD1306 or SH1106. Only what changed goes out, a millisecond at a time."""

from framebuf import GS8, MONO_VLSB, FrameBuffer

from boltcore.compat import const
from wrench.drivers.bus import Bus

_WIDTH = const(128)
_HEIGHT = const(64)
_PAGES = const(8)
_PIECE = const(32)  # columns of one page
_HEADER = const(7)
_ALL_PAGES = const(0xFF)
# Off; clock; 64 rows; no offset; first line 0; mirrored both ways; row pins; contrast;
# precharge; row voltage; show memory; not inverted.
_SET_UP = b"\x00\xae\xd5\x80\xa8\x3f\xd3\x00\x40\xa1\xc8\xda\x12\x81\xcf\xd9\xf1\xdb\x30\xa4\xa6"
_SSD1306_SET_UP = const(b"\x00\x20\x02\x8d\x14")  # page addressing, charge pump
_SH1106_SET_UP = const(b"\x00\xad\x8b")  # its own converter
_NOTHING = const(b"\x00")
_ON = const(b"\x00\xaf")
_OFF = const(b"\x00\xae")


class Display:
    def __init__(self, bus: Bus, address: int, is_sh1106: bool) -> None:
        self.buffer = bytearray(_WIDTH * _HEIGHT // 8)
        self.frame = FrameBuffer(self.buffer, _WIDTH, _HEIGHT, MONO_VLSB)
        self.ok = False
        self.pending = 0  # a bit for each page that may differ from the glass
        self._bus = bus
        self._address = address
        self._is_sh1106 = is_sh1106
        self._packet = bytearray(b"\x80\xb0\x80\x00\x80\x10\x40" + bytes(_PIECE))
        # Taken as grey-scale, a page is a row of pixels, and a blit copies it without allocating.
        self._drawn = FrameBuffer(self.buffer, _WIDTH, _PAGES, GS8)
        self._shown = FrameBuffer(bytearray(len(self.buffer)), _WIDTH, _PAGES, GS8)
        self._new, self._old = memoryview(self._packet)[_HEADER:], bytearray(_PIECE)
        self._new_piece = FrameBuffer(self._new, _PIECE, 1, GS8)
        self._old_piece = FrameBuffer(self._old, _PIECE, 1, GS8)
        self._page = self._column = self._unsent_pieces = 0
        self._touched_again = False
        self.restart()

    def restart(self) -> None:
        write, address = self._bus.write, self._address
        own_set_up = _SH1106_SET_UP if self._is_sh1106 else _SSD1306_SET_UP
        self.ok = write(address, _SET_UP) and write(address, own_set_up)
        # The glass holds noise until every piece has been sent once.
        self._unsent_pieces = len(self.buffer) // _PIECE
        self._page = self._column = 0
        self.touch()

    def tend(self) -> None:
        """A module that was unplugged under a still picture comes back dark, so ask for it."""
        if not (self.ok and self._bus.write(self._address, _NOTHING)):
            self.restart()

    def power_down(self) -> None:
        self._bus.write(self._address, _OFF)

    def touch(self, y0: int = 0, y1: int = _HEIGHT - 1) -> None:
        """Say that rows y0 to y1 were drawn."""
        if self.ok:
            pages = (2 << (y1 >> 3)) - (1 << (y0 >> 3)) & _ALL_PAGES
            if not self.pending:
                self._page = 0  # the instruction and the target are at the top
            self.pending |= pages
            if self._column and pages >> self._page & 1:
                self._touched_again = True

    def send_piece(self) -> None:
        """Send the next changed piece, looking no further than the end of one page."""
        if not self._unsent_pieces:
            while not self.pending >> self._page & 1:
                self._page = self._page + 1 & 7
        page, column = self._page, self._column
        changed = False
        while not changed and column < _WIDTH:
            self._new_piece.blit(self._drawn, -column, -page)
            self._old_piece.blit(self._shown, -column, -page)
            changed = self._old != self._new or self._unsent_pieces > 0
            column += _PIECE
        self._column = column
        if column == _WIDTH:
            if not self._touched_again:
                self.pending &= ~(1 << page)
            self._touched_again = False
            self._page = page + 1 & 7
            self._column = 0
        if changed:
            self._send(page, column - _PIECE)

    def _send(self, page: int, column: int) -> None:
        self._shown.blit(self._new_piece, column, page)
        # The SH1106 has 132 columns, and the glass shows the middle ones.
        column += 2 if self._is_sh1106 else 0
        packet = self._packet
        packet[1] = 0xB0 | page
        packet[3] = column & 0x0F
        packet[5] = 0x10 | column >> 4
        self.ok = self._bus.write(self._address, packet)
        if self._unsent_pieces:
            self._unsent_pieces -= 1
            if self.ok and not self._unsent_pieces:
                self.ok = self._bus.write(self._address, _ON)
        if not self.ok:
            self.pending = 0
