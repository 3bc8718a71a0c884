"""Reads the wrench's display as a person does: from its pixels, by the shapes of the letters."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import groupby

from evenbolt.device.deploy.assets import Glyph, fonts

WIDTH = 128
_ALL_LIT = (1 << WIDTH) - 1
_SPACE_COLUMNS = {"small": 3, "large": 6, "digits": WIDTH}
_PHRASE_GAP_COLUMNS = {"small": 6, "large": 12, "digits": 10}
_MOST_STROKES = 3  # an ellipsis is three separate strokes
_LEAST_INK = 9  # fewer lit pixels are a speck of some drawing
_READOUT_POINT = (0b111 << 20,) * 3
_DIGIT_OF_BIT = [bytes(b"01"[byte >> bit & 1] for byte in range(256)) for bit in range(8)]

Columns = tuple[int, ...]
Pixels = Sequence[Sequence[int]]


@dataclass(frozen=True)
class Phrase:
    """Words that stand together. `inverted` marks a menu's selected row."""

    text: str
    x: int
    y: int
    width: int
    height: int
    font: str
    inverted: bool
    ink: int

    def overlaps(self, other: "Phrase") -> bool:
        """Beyond the blank row that every font has above and below its letters."""
        return (
            self.x < other.x + other.width
            and other.x < self.x + self.width
            and self.y + 2 < other.y + other.height
            and other.y + 2 < self.y + self.height
        )


@dataclass(frozen=True)
class Page:
    """What the display says, from the top down and from left to right."""

    phrases: tuple[Phrase, ...]

    @property
    def rows(self) -> list[list[str]]:
        return [[p.text for p in row] for _, row in groupby(self.phrases, lambda p: p.y)]

    @property
    def lines(self) -> list[str]:
        return ["  ".join(row) for row in self.rows]

    @property
    def title(self) -> str:
        return next((p.text for p in self.phrases if p.y == 0), "")

    @property
    def selected(self) -> str | None:
        return "  ".join(p.text for p in self.phrases if p.inverted) or None

    def shows(self, text: str) -> bool:
        """Whether these words stand anywhere, also across the end of a line."""
        return as_seen(text) in as_seen(" ".join(self.lines))

    def __str__(self) -> str:
        return " | ".join(self.lines)


def as_seen(text: str) -> str:
    """One spelling for texts that look the same: Latin and Cyrillic share some letters."""
    return " ".join(text.translate(_look_alikes(cyrillic=False)).split())


def read_screen(picture: bytes | Pixels) -> Page:
    """Takes the display's memory (eight rows to a byte), or `picture[y][x]`, true where lit."""
    if isinstance(picture, bytes):
        pages = [picture[at : at + WIDTH] for at in range(0, len(picture), WIDTH)]
        rows = [page.translate(table) for page in pages for table in _DIGIT_OF_BIT]
    else:
        rows = [bytes(row).translate(b"0" + b"1" * 255) for row in picture]
    return _read_rows(tuple(int(row, 2) for row in rows))


@lru_cache(maxsize=256)
def _read_rows(rows: tuple[int, ...]) -> Page:
    found = [
        Phrase(text, x, y, width, height, font, inverted, ink)
        for font, height in ((name, _height(name)) for name in _SPACE_COLUMNS)
        for y in range(0, len(rows) - height + 1, 8 if font == "digits" else 1)
        for text, x, width, inverted, ink in _read_band(font, rows[y : y + height])
    ]
    kept: list[Phrase] = []
    for phrase in sorted(found, key=lambda phrase: -phrase.ink):
        if not any(phrase.overlaps(other) for other in kept):
            kept.append(phrase)
    return Page(tuple(sorted(kept, key=lambda phrase: (phrase.y, phrase.x))))


@lru_cache(maxsize=16384)
def _read_band(font: str, band: tuple[int, ...]) -> tuple[tuple[str, int, int, bool, int], ...]:
    """The phrases whose top is this band's top: text, x, width, whether inverted, and ink."""
    inverted = band[0].bit_count() > WIDTH * 3 // 4 and band[-1].bit_count() > WIDTH * 3 // 4
    if inverted:
        band = tuple(row ^ _ALL_LIT for row in band)
    if not any(band[1:4]):
        return ()
    bits = "".join(f"{row:0{WIDTH}b}" for row in reversed(band))
    columns = tuple([int(bits[x::WIDTH], 2) for x in range(WIDTH)])
    phrases = []
    for letters in _group(font, _letters(font, columns)):
        text, left, right = "", letters[0][1], letters[0][1]
        for character, start, end in letters:
            text += " " + character if start - right >= _SPACE_COLUMNS[font] else character
            right = end
        ink = sum(column.bit_count() for column in columns[max(left, 0) : right])
        if ink >= _LEAST_INK and text.strip(".,:;'\"-–_·…|!lI "):
            phrases.append((_spell(text), left, right - left, inverted, ink))
    return tuple(phrases)


def _letters(font: str, columns: Columns) -> Iterator[tuple[str, int, int] | None]:
    """Each glyph with its first and last column, or None for a shape that is no glyph."""
    edges = [
        x
        for x, (a, b) in enumerate(zip((0, *columns), (*columns, 0), strict=True))
        if (not a) != (not b)
    ]
    starts, ends, shapes = edges[::2], edges[1::2], _shapes(font)
    at = 0
    while at < len(starts):
        for last in range(min(at + _MOST_STROKES, len(starts)) - 1, at - 1, -1):
            if known := shapes.get(columns[starts[at] : ends[last]]):
                character, before, after = known
                yield character, starts[at] - before, ends[last] + after
                at = last
                break
        else:
            yield None
        at += 1


def _group(
    font: str, letters: Iterable[tuple[str, int, int] | None]
) -> Iterator[list[tuple[str, int, int]]]:
    phrase: list[tuple[str, int, int]] = []
    for letter in letters:
        if phrase and (not letter or letter[1] - phrase[-1][2] >= _PHRASE_GAP_COLUMNS[font]):
            yield phrase
            phrase = []
        if letter:
            phrase.append(letter)
    if phrase:
        yield phrase


def _spell(text: str) -> str:
    """Letters that both alphabets share are Cyrillic where the phrase has Cyrillic ones."""
    if not any("\u0400" <= character <= "\u04ff" for character in text):
        return text
    cyrillic = _look_alikes(cyrillic=True)
    return " ".join(
        word if any(c.isdigit() for c in word) else word.translate(cyrillic)
        for word in text.split(" ")
    )


@cache
def _height(font: str) -> int:
    return next(iter(fonts()[font].values())).height


@cache
def _shapes(font: str) -> dict[Columns, tuple[str, int, int]]:
    """Lit columns → the character, and the dark columns that it has before and after them."""
    shapes: dict[Columns, tuple[str, int, int]] = {}
    if font == "digits":
        shapes[_READOUT_POINT] = (".", 0, 0)
    for character, glyph in sorted(fonts()[font].items()):
        columns = [
            sum(glyph.lit(x, y) << y for y in range(glyph.height)) for x in range(glyph.width)
        ]
        if lit := [x for x, column in enumerate(columns) if column]:
            known = (character, lit[0], glyph.width - 1 - lit[-1])
            shapes.setdefault(tuple(columns[lit[0] : lit[-1] + 1]), known)
    return shapes


@cache
def _look_alikes(cyrillic: bool) -> dict[int, str]:
    first: dict[Glyph, str] = {}
    pairs = [(first.setdefault(glyph, c), c) for c, glyph in sorted(fonts()["small"].items())]
    if cyrillic:
        return {ord(plain): other for plain, other in pairs if "\u0400" <= other <= "\u04ff"}
    return {ord(other): plain for plain, other in pairs}
