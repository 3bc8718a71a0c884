"""Finding the table in a file: its sheet or delimiter, its titles and its header."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice, zip_longest
from pathlib import Path

from evenbolt.errors import InputError, term, worded
from evenbolt.inputs.grid import MAX_TITLE_LINES, Cell, Line, Source, other_format, text_grids
from evenbolt.inputs.headers import (
    Column,
    Heading,
    cell_text,
    match_header,
    missing_columns,
    repeat_number,
    stack,
    starts_with_name,
    words,
)
from evenbolt.inputs.text import decode, read_bytes
from evenbolt.inputs.workbook import is_workbook, workbook_grids

_MAX_REPEAT_NUMBER = 20
_QUOTED_CHARS = 80


class NoHeaderError(InputError):
    """`nearest` is the line that came closest to being the header."""

    def __init__(self, message: str, nearest: Sequence[str]) -> None:
        super().__init__(message)
        self.nearest = nearest


@dataclass
class Layout:
    source: Source
    titles: list[str]
    header_line: int
    header: list[Cell]
    headings: list[Heading]
    body: Iterator[Line]
    remarks: list[tuple[int, str]] = field(default_factory=list)  # among the rows, by line


def quoted(cell: Cell) -> str:
    text = cell_text(cell)
    return f"'{text}'" if len(text) <= _QUOTED_CHARS else f"'{text[:_QUOTED_CHARS]}…'"


def _is_unit(cell: Cell, columns: Sequence[Column]) -> bool:
    return isinstance(cell, str) and any(
        column.quantity.factor(cell)
        for column in columns
        if column.quantity and not any(char.isdigit() for char in cell)
    )


def _rejoin_units(cells: list[Cell], columns: Sequence[Column]) -> list[Cell]:
    """`Мзаг, Нм` without quotes in a comma-separated file falls into two cells."""
    joined: list[Cell] = []
    for cell in cells:
        if joined and _is_unit(cell, columns):
            joined[-1] = f"{cell_text(joined[-1])}, {cell}"
        else:
            joined.append(cell)
    return joined


def _continues_header(cells: list[Cell], columns: Sequence[Column]) -> bool:
    """Is this a line of units, or of repeat numbers under merged headers?"""
    filled = [cell_text(cell) for cell in cells if cell != ""]
    if any(_is_unit(cell, columns) for cell in filled):
        return not any(char.isdigit() for cell in filled for char in cell)
    numbers = [repeat_number(cell) or 0 for cell in filled]
    return (
        any(column.repeats for column in columns)
        and cells[0] == ""
        and numbers.count(1) > 1
        and all(0 < number <= _MAX_REPEAT_NUMBER for number in numbers)
    )


def _news(upper: Cell, lower: Cell) -> Cell:
    """The lower cell, unless it is a dash or repeats the unit of the upper one."""
    above, unit = words(cell_text(upper)), "".join(words(cell_text(lower)))
    repeated = any("".join(above[start:]) == unit for start in range(1, len(above)))
    return lower if unit and not repeated else ""


def _header_forms(
    lines: list[Line], at: int, columns: Sequence[Column]
) -> Iterator[tuple[list[Cell], int]]:
    """The ways to read a header that starts at this line, each with its height."""
    cells = lines[at][1]
    below = lines[at + 1][1] if at + 1 < len(lines) else []
    if below and _continues_header(below, columns):
        yield stack(cells, [_news(*pair) for pair in zip_longest(cells, below, fillvalue="")]), 2
    if len(cells) > len(below) > 0:
        yield _rejoin_units(cells, columns), 1
    yield cells, 1
    if below and below[0] == "" and len(cells) > 1:
        yield stack(cells, below), 2


def _wanted(columns: Sequence[Column]) -> str:
    return ", ".join(term(column.key) for column in columns if column.required)


def _text_grids(
    path: Path | str, data: bytes, columns: Sequence[Column]
) -> list[tuple[Source, Iterator[Line]]]:
    pieces = [] if data.startswith(b"%PDF") else decode(data, path)
    if name := other_format(pieces[0]) if pieces else "PDF":
        raise InputError(worded("not_table", place=path, format=name, columns=_wanted(columns)))
    return text_grids(path, pieces)


def _describe_miss(
    source: Source, line: Line, found: list[Heading], columns: Sequence[Column]
) -> NoHeaderError:
    number, cells = line
    names = [cell_text(cell) for cell in cells]
    if found:
        missing = missing_columns(found, columns)
        cause = worded(
            "no_column", names=f" {term('or')} ".join(f"'{term(c.key)}'" for c in missing)
        )
        if any(c.quantity and starts_with_name(name, c) for c in missing for name in names):
            cause = worded("column_unit", cause=cause)
    else:
        cause = worded("no_header")
    return NoHeaderError(
        worded(
            "wrong_header",
            place=source.place(number),
            cause=cause,
            columns=_wanted(columns),
            found=quoted(" | ".join(names)),
        ),
        names,
    )


def find_layout(path: Path | str, columns: Sequence[Column], max_rows: int) -> Layout:
    data = read_bytes(path)
    is_book = is_workbook(data)
    grids = workbook_grids(path, data, max_rows) if is_book else _text_grids(path, data, columns)
    layouts = []
    miss = InputError(worded("empty_file", place=path))
    best_score = (-1, 0)
    for source, grid in grids:
        try:
            lines = list(islice(grid, MAX_TITLE_LINES + 2))
        except InputError as error:  # perhaps only because this is the wrong delimiter
            miss, best_score = error, (len(columns), 0)
            continue
        forms = (
            (at, header, height)
            for at in range(min(len(lines), MAX_TITLE_LINES + 1))
            for header, height in _header_forms(lines, at, columns)
        )
        for at, header, height in forms:
            found = match_header(header, columns)
            if not missing_columns(found, columns):
                titles = [" ".join(map(cell_text, cells)).strip() for _, cells in lines[:at]]
                body = chain(lines[at + height :], grid)
                layouts.append(Layout(source, titles, lines[at][0], header, found, body))
                break
            if (score := (len(found), len(lines[at][1]))) > best_score:
                miss, best_score = _describe_miss(source, lines[at], found, columns), score
    if not layouts:
        raise miss
    if is_book and len(layouts) > 1:
        sheets = f" {term('and')} ".join(f"'{layout.source.sheet}'" for layout in layouts[:2])
        raise InputError(worded("two_sheets", place=path, sheets=sheets))
    return layouts[0]
