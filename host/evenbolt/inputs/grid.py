"""A table file as lines of cells, before any meaning is given to them."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

from evenbolt.errors import InputError, term, worded

MAX_ROWS = 500_000
MAX_TITLE_LINES = 50
MAX_COLUMNS = 256
MAX_CELLS = 5_000_000

Cell = str | float  # a float only where a workbook says that the cell is a number
Line = tuple[int, list[Cell]]

_DELIMITERS = "\t;,|"
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
_OTHER_FORMATS = {
    "JSON": re.compile(r'\s*(\[\s*)*(\{\s*("[^"\n]*"\s*:|\})|\[\s*-?[\d.]+\s*[],])'),
    "XML or HTML": re.compile(r"\s*<(\?xml|!doctype|html|table|\w+>\s*<)", re.IGNORECASE),
}


class Unusable(str):
    """A workbook's cell that must not count as a number, for this `cause`."""

    cause: str

    def __new__(cls, text: str, cause: str) -> "Unusable":
        cell = super().__new__(cls, text)
        cell.cause = cause
        return cell


@dataclass(frozen=True)
class Source:
    """Where lines come from, for messages."""

    path: Path | str
    sheet: str | None = None

    def place(self, line: int) -> str:
        if self.sheet is None:
            return worded("line_of", path=self.path, line=line)
        return worded("row_of", path=self.path, sheet=self.sheet, line=line)


def cell_at(cells: list[Cell], index: int) -> Cell:
    return cells[index] if index < len(cells) else ""


def too_many(path: Path | str, what: str, limit: int) -> InputError:
    return InputError(worded("too_many", place=path, what=term(what), limit=limit))


def tidy(source: Source, number: int, cells: list[Cell]) -> Iterator[Line]:
    """The line without its trailing empty cells, or nothing if it is blank."""
    while cells and cells[-1] == "":
        cells.pop()
    if len(cells) > MAX_COLUMNS:
        raise too_many(source.place(number), "columns", MAX_COLUMNS)
    if cells:
        yield number, cells


def _text_lines(pieces: list[str]) -> Iterator[str]:
    return chain.from_iterable(map(io.StringIO, pieces))


def _split(source: Source, pieces: list[str], delimiter: str) -> Iterator[Line]:
    # Lines that may pass a limit come first, so that the last one is refused as soon as the first.
    longest_cell = csv.field_size_limit()
    for number, line in enumerate(_text_lines(pieces), 1):
        if len(line) > MAX_COLUMNS and (
            line.count(delimiter) >= MAX_COLUMNS or len(line) > longest_cell
        ):
            next(_cells(source, [line], delimiter, number), None)
    yield from _cells(source, _text_lines(pieces), delimiter, 1)


def _cells(source: Source, lines: Iterable[str], delimiter: str, first: int) -> Iterator[Line]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = first
    try:
        for cells in reader:
            # An open quote swallows the lines after it, which would vanish without a word.
            if cells and cells[-1].count("\n") and _is_unclosed(cells[-1], delimiter):
                raise csv.Error(worded("open_quote"))
            yield from tidy(source, number, [cell.strip() for cell in cells])
            number = reader.line_num + first
    except csv.Error as error:
        cause = worded("long_cell") if "limit" in str(error) else error
        raise InputError(f"{source.place(number)}: {cause}") from None


def _is_unclosed(cell: str, delimiter: str) -> bool:
    data_line = re.compile(rf"\n[^\n]*\d\s*{re.escape(delimiter)}\s*-?\d")
    return data_line.search(cell) is not None


def other_format(start: str) -> str | None:
    """The name of a format that is text, but no table."""
    return next((name for name, form in _OTHER_FORMATS.items() if form.match(start[:500])), None)


def text_grids(path: Path | str, pieces: list[str]) -> list[tuple[Source, Iterator[Line]]]:
    """One way to split the text per possible delimiter. The header decides between them."""
    counts = {mark: sum(piece.count(mark) for piece in pieces) for mark in _DELIMITERS + "\n"}
    if counts.pop("\n") - pieces[-1].endswith("\n") > MAX_ROWS:
        raise too_many(path, "rows", MAX_ROWS)
    if max(counts.values()) > MAX_CELLS:
        raise too_many(path, "cells", MAX_CELLS)
    delimiters = [mark for mark, count in counts.items() if count] or [","]
    if hint := _EXCEL_HINT.match(pieces[0]):
        delimiters, pieces = [hint[1]], [pieces[0][hint.end() - 1 :], *pieces[1:]]
    source = Source(path)
    return [(source, _split(source, pieces, delimiter)) for delimiter in delimiters]
