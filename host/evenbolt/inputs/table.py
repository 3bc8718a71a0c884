"""A table's rows, with numbers in their quantity's unit. Nothing is dropped without a note."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from evenbolt.errors import InputError
from evenbolt.inputs.grid import Cell, Line, Source
from evenbolt.inputs.headers import Column, Heading, cell_text, match_header, missing_columns, words
from evenbolt.inputs.layout import Layout, find_layout, quoted
from evenbolt.inputs.numbers import Notation, Quantity, Typed, parse_number

_UNIT = Column("unit", None, ("units", "одиниця", "одиниці", "од вим"), required=False)
_SUMMARY = re.compile(
    r"(grand |sub)?(totals?|sum|mean|average|avg|median|min|max|разом|всього|усього|сума|середнє"
    r"|итого|всего|среднее)\b\W*",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_:+ ]{3,}")
_LARGEST = 1e15


@dataclass(slots=True)
class Row:
    source: Source
    line: int
    texts: dict[str, str]
    numbers: dict[str, list[float | None]]  # one for each time that the column stands

    @property
    def place(self) -> str:
        return self.source.place(self.line)

    def text(self, key: str) -> str:
        return self.texts.get(key, "")

    def optional(self, key: str) -> float | None:
        return self.numbers[key][0] if key in self.numbers else None

    def number(self, key: str) -> float:
        value = self.optional(key)
        if value is None:
            raise InputError(f"{self.place}: the {key} cell is empty")
        return value


@dataclass
class Table:
    titles: list[str]  # the lines above the header
    headings: list[Heading]
    rows: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what was passed over, to show the user

    def has(self, key: str) -> bool:
        return any(heading.column.key == key for heading in self.headings)


def _at(cells: list[Cell], index: int) -> Cell:
    return cells[index] if index < len(cells) else ""


def _check_header(layout: Layout) -> None:
    seen: dict[str, Heading] = {}
    for heading in layout.headings:
        first = seen.setdefault(heading.column.key, heading)
        if first is not heading and not heading.column.repeats:
            raise InputError(
                f"{layout.source.place(layout.header_line)}: {quoted(first.text)} and "
                f"{quoted(heading.text)} both name the {heading.column.key} column; rename one"
            )


def _check_nameless_cells(layout: Layout, number: int, cells: list[Cell]) -> None:
    """A number beside a known column, under no header, would be lost or misread."""
    for heading in layout.headings:
        index = heading.index + 1
        stray = index < len(cells) and _at(layout.header, index) == ""
        if stray and heading.column.quantity and parse_number(cell_text(cells[index])):
            raise InputError(
                f"{layout.source.place(number)}: {quoted(cells[index])} stands under no header; "
                "name its column or, if commas are decimal marks, separate cells by semicolons"
            )
    if len(cells) > len(layout.header) and parse_number(cell_text(cells[len(layout.header)])):
        raise InputError(
            f"{layout.source.place(number)}: more cells than the header has; "
            "name every column or, if commas are decimal marks, separate cells by semicolons"
        )


def _data_lines(layout: Layout, columns: Sequence[Column], notes: list[str]) -> Iterator[Line]:
    shape = [(heading.index, heading.column.key, heading.factor) for heading in layout.headings]
    for number, cells in layout.body:
        first = cell_text(next(cell for cell in cells if cell != ""))
        if not first[-1].isdigit():
            place = layout.source.place(number)
            if _RULE.fullmatch(first) and not any(map(str.isdigit, str(cells))):
                continue
            again = match_header(cells, columns)
            if not missing_columns(again, columns):
                if [(h.index, h.column.key, h.factor) for h in again] != shape:
                    raise InputError(f"{place}: a second table with other columns starts here")
                continue
            if _SUMMARY.fullmatch(first):
                notes.append(f"{place}: skipped the summary row {quoted(first)}")
                continue
        if _is_remark(first, cells):
            notes.append(f"{layout.source.place(number)}: skipped the remark {quoted(first)}")
            continue
        if len(cells) > len(layout.header) or "" in layout.header:
            _check_nameless_cells(layout, number, cells)
        yield number, cells


def _is_remark(first: str, cells: list[Cell]) -> bool:
    """A comment, or a line of words with no number in any cell."""
    if first[0].isdigit() or first[0] == "-":
        return False
    if first.startswith(("# ", "//")):
        return True
    is_prose = len(first.split()) > 2 or not any(char.isdigit() for char in first)
    alone = sum(cell != "" for cell in cells) == 1
    return (
        is_prose
        and (alone or " " in first)
        and not any(parse_number(cell_text(cell)) for cell in cells)
    )


def _header_factor(layout: Layout, heading: Heading, quantity: Quantity) -> float | None:
    """The heading's unit, else the one that its fellow columns agree on."""
    if heading.factor:
        return heading.factor
    factors = {h.factor for h in layout.headings if h.column.quantity is quantity and h.factor}
    if len(factors) > 1:
        raise InputError(
            f"{layout.source.place(layout.header_line)}: {quoted(heading.text)} has no unit, "
            "and the other columns differ in theirs; write it in the header"
        )
    return next(iter(factors), None)


def _check_title_units(layout: Layout, heading: Heading, quantity: Quantity) -> None:
    for title in layout.titles:
        found = words(title)
        for unit in [*found, *map("-".join, pairwise(found))]:
            if len(unit) > 1 and unit != "in" and quantity.factor(unit) not in (None, 1):
                raise InputError(
                    f"{layout.source.place(layout.header_line)}: {quoted(heading.text)} has no "
                    f"unit, but the title speaks of {unit}; write the unit in the header"
                )


def _column_values(
    layout: Layout, heading: Heading, quantity: Quantity, lines: list[Line], row_units: list[str]
) -> list[float | None]:
    def refuse(at: int, cause: str) -> InputError:
        number, cells = lines[at]
        cell = quoted(cells[heading.index])
        return InputError(f"{layout.source.place(number)}, column '{heading.text}': {cell} {cause}")

    typed: list[Typed | None] = []
    for at, (_, cells) in enumerate(lines):
        cell = _at(cells, heading.index)
        number = parse_number(cell) if isinstance(cell, str) else Typed(cell, "")
        if number is None and cell != "":
            raise refuse(at, "is not a number")
        if number and number.unit and not quantity.factor(number.unit):
            raise refuse(at, f"is not a number, or its unit is not one of {quantity.name}")
        typed.append(number)

    notation = Notation(filter(None, typed))
    stated = _header_factor(layout, heading, quantity)
    cell_factors = {quantity.factor(unit) for unit in {n.unit for n in typed if n and n.unit}}
    values: list[float | None] = []
    for at, number in enumerate(typed):
        if number is None:
            values.append(None)
            continue
        unit = number.unit or (row_units[at] if quantity.spellings else "")
        factor = quantity.factor(unit) if unit else stated
        if factor is None and (unit or cell_factors - {1}):
            raise refuse(at, "has no known unit, and the column mixes units; write one after it")
        if factor is None:
            _check_title_units(layout, heading, quantity)
            factor = stated = 1
        value = notation.resolve(number, quantity.largest / factor)
        if value is None:
            raise refuse(at, "could have decimals or thousands; write it without that doubt")
        if not abs(value * factor) < _LARGEST:
            raise refuse(at, "is too large")
        values.append(value * factor)
    if cell_factors and heading.factor is None:
        heading.factor = next(iter(cell_factors))
    return values


def read_table(path: Path | str, columns: Sequence[Column]) -> Table:
    """Read these columns from a CSV, TSV or XLSX file. InputError names place and cause."""
    columns = [*columns, _UNIT]
    layout = find_layout(path, columns)
    _check_header(layout)
    table = Table(layout.titles, layout.headings)
    lines = list(_data_lines(layout, columns, table.notes))
    if not lines:
        raise InputError(f"{path}: there are no rows under the header")
    used = {heading.index for heading in layout.headings}
    if unused := [quoted(c) for at, c in enumerate(layout.header) if c != "" and at not in used]:
        table.notes.insert(0, f"{path}: columns not used: {', '.join(unused)}")

    table.rows = [Row(layout.source, number, {}, {}) for number, _ in lines]
    for heading in layout.headings:
        if heading.column.quantity is None:
            for row, (_, cells) in zip(table.rows, lines, strict=True):
                row.texts[heading.column.key] = cell_text(_at(cells, heading.index))
    row_units = [row.text(_UNIT.key) for row in table.rows]
    for heading in sorted(layout.headings, key=lambda heading: heading.repeat or 0):
        if quantity := heading.column.quantity:
            values = _column_values(layout, heading, quantity, lines, row_units)
            for row, value in zip(table.rows, values, strict=True):
                row.numbers.setdefault(heading.column.key, []).append(value)
    return table
