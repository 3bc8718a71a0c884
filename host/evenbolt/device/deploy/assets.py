"""Builds the wrench's fonts and texts into the files that it reads from flash.

wrench/ui/canvas.py and wrench/ui/texts.py read them, and ship in the same build.
"""

import csv
import re
import struct
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from pathlib import Path

from evenbolt.bundle import WRENCH_DIR
from evenbolt.errors import InputError

MISSING = "\ufffd"
LETTER_GAP = 1
TEXT_BUCKETS = 127

_SMALL_COLUMNS = 8
_CYRILLIC = range(0x400, 0x460)
_SYMBOL_BYTES = 192
_LARGE_ROWS = slice(1, 17)  # of the doubled cell: two display pages that hold the capitals
_READOUT_CHARACTERS = "0123456789-"
_READOUT_COLUMNS = 16

Texts = dict[str, dict[str, str]]


@dataclass(frozen=True)
class Glyph:
    """Rows from the top, with "#" for a lit pixel and "." for a dark one."""

    rows: tuple[str, ...]

    @property
    def width(self) -> int:
        return len(self.rows[0])

    @property
    def height(self) -> int:
        return len(self.rows)

    def lit(self, x: int, y: int) -> bool:
        return 0 <= x < self.width and 0 <= y < self.height and self.rows[y][x] == "#"


def _lines(path: Path) -> list[str]:
    try:
        return path.read_text("utf-8-sig").splitlines() or [""]
    except UnicodeDecodeError:
        raise InputError(f"{path.name}: save it as UTF-8") from None


def read_font(path: Path) -> dict[str, Glyph]:
    lines = [line for line in _lines(path) if not line.startswith("//")]
    glyphs: dict[str, Glyph] = {}
    for block in re.split(r"\n{2,}", "\n".join(lines).strip()):
        head, *rows = (line.split() for line in block.splitlines())
        if head[0] == "same":
            for pair in head[1:]:
                if pair[1:] not in glyphs:
                    raise InputError(f"{path.name}: {pair} does not end in a drawn character")
                glyphs[pair[0]] = glyphs[pair[1]]
            continue
        if any(len(row) != len(head) for row in rows):
            raise InputError(f"{path.name}: the block of {head[0]} needs one picture a character")
        for character, picture in zip(head, zip(*rows, strict=True), strict=True):
            height = next(iter(glyphs.values())).height if glyphs else len(picture)
            if len({len(row) for row in picture}) != 1 or len(picture) != height:
                raise InputError(f"{path.name}: {character} is no rectangle of {height} rows")
            glyphs[character] = Glyph(picture)
    return glyphs


def _doubled(glyph: Glyph) -> Glyph:
    """Twice the size, with the steps of each diagonal filled in."""

    def lit(x: int, y: int) -> bool:
        column, row = x // 2, y // 2
        beside, above = column + (1 if x % 2 else -1), row + (1 if y % 2 else -1)
        return glyph.lit(column, row) or (
            glyph.lit(beside, row) and glyph.lit(column, above) and not glyph.lit(beside, above)
        )

    rows = [
        "".join("#" if lit(x, y) else "." for x in range(2 * glyph.width))
        for y in range(2 * glyph.height)
    ]
    return Glyph(tuple(rows[_LARGE_ROWS]))


@cache
def fonts() -> dict[str, dict[str, Glyph]]:
    """The glyphs of "small" (10 rows), "large" (16 rows) and "digits" (24 rows).

    Small glyphs stand one dark column apart, large ones two. The large font is the small one
    doubled, without the lower-case letters that reach below the line.
    """
    small = read_font(WRENCH_DIR / "ui" / "fonts" / "small.txt")
    small[" "] = small["\xa0"] = Glyph(("..",) * 10)
    for character, glyph in small.items():
        if glyph.width > _SMALL_COLUMNS:
            raise InputError(f"small.txt: {character} is wider than {_SMALL_COLUMNS} columns")
    large = {
        character: _doubled(glyph)
        for character, glyph in small.items()
        if not (character.islower() and "#" in glyph.rows[8])
    }
    return {
        "small": small,
        "large": large,
        "digits": read_font(WRENCH_DIR / "ui" / "fonts/digits.txt"),
    }


def _fields(text: str) -> tuple[int, int]:
    return text.count("{"), text.count("}")


def read_texts(path: Path) -> Texts:
    """Language → key → text. An empty cell stays out, and the wrench then shows the English."""
    table: Texts = {"en": {}}
    header, *rows = (next(csv.reader([line], "excel-tab")) or [""] for line in _lines(path))
    if header[:2] != ["key", "en"] or not all(re.fullmatch("[a-z-]+", c) for c in header):
        raise InputError(f"{path.name}: the columns are key, en, then language codes like uk")
    for number, (key, *cells) in enumerate(rows, 2):
        if not key or key.startswith("#"):
            continue
        place = f"{path.name}, line {number}"
        if key in table["en"]:
            raise InputError(f"{place}: {key} is there twice")
        if not cells or not cells[0] or len(cells) >= len(header):
            raise InputError(f"{place}: {key} needs English, and one cell a language at most")
        for language, cell in zip(header[1:], cells, strict=False):
            if cell and _fields(cell) != _fields(cells[0]):
                raise InputError(f"{place}: {language} and en differ in their {{}} fields")
            if cell:
                table.setdefault(language, {})[key] = cell.replace("\\n", "\n")
    return table


def texts() -> Texts:
    return read_texts(WRENCH_DIR / "ui" / "texts.tsv")


def _pages(glyph: Glyph, columns: int) -> bytes:
    """As the display holds pixels: a byte is eight rows of one column, the top one in bit 0."""
    return bytes(
        sum(glyph.lit(x, top + bit) << bit for bit in range(8))
        for top in range(0, glyph.height, 8)
        for x in range(columns)
    )


def _font_file(glyphs: dict[str, Glyph], columns: int, gap: int) -> bytes:
    """The symbols as text, 256 advances, then the pictures: ASCII, Cyrillic and the symbols."""
    fixed = [chr(code) for code in (*range(32, 127), ord(MISSING), *_CYRILLIC)]
    symbols = [character for character in fonts()["small"] if character not in fixed]
    listed = "".join(symbols).encode()
    if len(fixed + symbols) > 256 or len(listed) > _SYMBOL_BYTES:
        raise InputError("small.txt: there is room for 64 characters beside ASCII and Cyrillic")
    slots = [glyphs.get(character, glyphs[MISSING]) for character in fixed + symbols]
    advances = bytes(glyph.width + gap for glyph in slots).ljust(256, b"\0")
    size = columns // 8
    pictures = b"".join(
        int(row.ljust(columns, ".").replace(".", "0").replace("#", "1"), 2).to_bytes(size)
        for glyph in slots
        for row in glyph.rows
    )
    return listed.ljust(_SYMBOL_BYTES) + advances + pictures


def _text_file(table: dict[str, str]) -> bytes:
    """The offsets of the buckets, then each bucket's entries: NUL, key, tab, text."""
    buckets = [b""] * TEXT_BUCKETS
    for key, text in table.items():
        buckets[sum(key.encode()) % TEXT_BUCKETS] += f"\0{key}\t{text}".encode()
    offsets = accumulate(map(len, buckets), initial=4 * (TEXT_BUCKETS + 1))
    return struct.pack(f"<{TEXT_BUCKETS + 1}I", *offsets) + b"".join(buckets)


def asset_files(table: Texts | None = None) -> dict[str, bytes]:
    """File name under /app/assets → content."""
    table = table or texts()
    digits = fonts()["digits"]
    files = {
        "small.font": _font_file(fonts()["small"], _SMALL_COLUMNS, LETTER_GAP),
        "large.font": _font_file(fonts()["large"], 2 * _SMALL_COLUMNS, 2 * LETTER_GAP),
        "digits.font": b"".join(_pages(digits[c], _READOUT_COLUMNS) for c in _READOUT_CHARACTERS),
    }
    for language, column in table.items():
        files[f"{language}.texts"] = _text_file(table["en"] | column)
    return files
