"""A table's rows, with numbers in their quantity's unit. Nothing is dropped without a note."""

import math
import re
import sys
from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from evenbolt.errors import InputError, term, worded
from evenbolt.inputs.grid import MAX_ROWS, Cell, Line, Source, cell_at, too_many
from evenbolt.inputs.headers import Column, Heading, cell_text, match_header, missing_columns
from evenbolt.inputs.layout import Layout, find_layout, quoted
from evenbolt.inputs.statements import Statement, find_statements
from evenbolt.inputs.values import NumberColumn
from evenbolt.numbers import parse_number

_UNIT = Column("unit", None, ("units", "одиниця", "одиниці", "од вим"), required=False)
_SUMMARY = re.compile(
    r"(grand |sub)?(totals?|sum|mean|average|avg|median|min|max|разом|всього|усього|сума|середнє"
    r"|итого|всего|среднее)\b\W*",
    re.IGNORECASE,
)
_KEPT_LINES = 10_000  # as they were typed: every line of readings, and the start of a trace
_MAX_NOTES = 100
_RULE = re.compile(r"[-–—=_:+ ]*")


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
            raise InputError(worded("empty_cell", place=self.place, name=term(key)))
        return value


@dataclass
class Table:
    """Column by column. A long table is used so, and a short one by its `rows`."""

    source: Source
    titles: list[str]  # the lines above the header
    headings: list[Heading]
    remarks: list[tuple[int, str]]  # the lines of words among the rows, by their number
    lines: "array[int]" = field(default_factory=lambda: array("l"))
    texts: dict[str, list[str]] = field(default_factory=dict)
    numbers: dict[str, list["array[float]"]] = field(default_factory=dict)  # NaN where empty
    statements: list[Statement] = field(default_factory=list)  # what other columns say of the bolt
    notes: list[str] = field(default_factory=list)  # what was passed over, to show the user

    @cached_property
    def rows(self) -> list[Row]:
        return [
            Row(
                self.source,
                line,
                {key: cells[at] for key, cells in self.texts.items()},
                {
                    key: [None if math.isnan(column[at]) else column[at] for column in repeats]
                    for key, repeats in self.numbers.items()
                },
            )
            for at, line in enumerate(self.lines)
        ]

    def statements_by_line(self) -> defaultdict[int, list[Statement]]:
        found = defaultdict(list)
        for statement in self.statements:
            found[statement.line].append(statement)
        return found

    def place(self, at: int) -> str:
        return self.source.place(self.lines[at])

    def has(self, key: str) -> bool:
        return any(heading.column.key == key for heading in self.headings)


def _check_header(layout: Layout) -> None:
    seen: dict[str, Heading] = {}
    for heading in layout.headings:
        first = seen.setdefault(heading.column.key, heading)
        if first is not heading and not heading.column.repeats:
            raise InputError(
                worded(
                    "column_twice",
                    place=layout.source.place(layout.header_line),
                    first=quoted(first.text),
                    second=quoted(heading.text),
                    name=term(heading.column.key),
                )
            )


def _check_nameless_cells(layout: Layout, number: int, cells: list[Cell]) -> None:
    """A number beside a known column, under no header, would be lost or misread."""
    for heading in layout.headings:
        index = heading.index + 1
        stray = index < len(cells) and cell_at(layout.header, index) == ""
        if stray and heading.column.quantity and parse_number(cell_text(cells[index])):
            raise InputError(
                worded("stray_cell", place=layout.source.place(number), text=quoted(cells[index]))
            )
    if len(cells) > len(layout.header) and parse_number(cell_text(cells[len(layout.header)])):
        raise InputError(worded("more_cells", place=layout.source.place(number)))


def _data_lines(
    layout: Layout, columns: Sequence[Column], max_rows: int, notes: list[str]
) -> Iterator[Line]:
    shape = [(heading.index, heading.column.key, heading.factor) for heading in layout.headings]
    numbers_at = next((h.index for h in layout.headings if h.column.quantity), 0)

    def skip(number: int, what: str) -> None:
        if len(notes) < _MAX_NOTES:
            notes.append(worded("skipped", place=layout.source.place(number), what=what))
        elif len(notes) == _MAX_NOTES:
            notes.append(worded("skipped_more", place=layout.source.place(number)))

    for count, (number, cells) in enumerate(layout.body):
        if count == max_rows:
            raise too_many(layout.source.path, "rows", max_rows)
        first = cell_text(next(cell for cell in cells if cell != ""))
        if _SUMMARY.fullmatch(first):
            skip(number, worded("summary_row", text=quoted(first)))
            continue
        if not cell_text(cell_at(cells, numbers_at)).lstrip("-+.")[:1].isdigit():
            place = layout.source.place(number)
            if all(_RULE.fullmatch(cell_text(cell)) for cell in cells):
                continue
            again = match_header(cells, columns)
            if not missing_columns(again, columns):
                if [(h.index, h.column.key, h.factor) for h in again] != shape:
                    raise InputError(worded("second_table", place=place))
                continue
        if _is_remark(first, cells):
            skip(number, worded("remark", text=quoted(first)))
            if count < _KEPT_LINES:
                layout.remarks.append((number, " ".join(map(cell_text, cells)).strip()))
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


def _collect(table: Table, layout: Layout, lines: Iterator[Line]) -> list[Line]:
    """Fills the table's columns, and returns its first lines as they were typed."""
    numbers = [
        NumberColumn(layout, heading, heading.column.quantity, table.lines)
        for heading in sorted(layout.headings, key=lambda heading: heading.repeat or 0)
        if heading.column.quantity
    ]
    texts = {h.column.key: h.index for h in layout.headings if not h.column.quantity}
    table.texts = {key: [] for key in texts}
    kept: list[Line] = []
    for number, cells in lines:
        table.lines.append(number)
        for column in numbers:
            column.add(cell_at(cells, column.heading.index))
        for key, index in texts.items():
            table.texts[key].append(sys.intern(str(cell_text(cell_at(cells, index)))))
        if len(kept) < _KEPT_LINES:
            kept.append((number, cells))
    for column in numbers:
        column.close()
    marks = {mark for column in numbers for mark in column.notation.decimal_marks}
    for column in numbers:
        values = column.values(table.texts.get(_UNIT.key, []), marks, kept)
        table.numbers.setdefault(column.heading.column.key, []).append(values)
    return kept


def read_table(
    path: Path | str,
    columns: Sequence[Column],
    max_rows: int = MAX_ROWS,
    *,
    uses_statements: bool = False,
) -> Table:
    """Read these columns from a CSV, TSV or XLSX file. InputError names place and cause."""
    columns = [*columns, _UNIT]
    layout = find_layout(path, columns, max_rows)
    _check_header(layout)
    table = Table(layout.source, layout.titles, layout.headings, layout.remarks)
    kept = _collect(table, layout, _data_lines(layout, columns, max_rows, table.notes))
    if not kept:
        raise InputError(worded("no_rows", place=path))
    table.statements = find_statements(layout, kept)
    used = {heading.index for heading in layout.headings}
    if uses_statements:
        used |= {statement.column for statement in table.statements}
    if unused := [quoted(c) for at, c in enumerate(layout.header) if c != "" and at not in used]:
        table.notes.insert(0, worded("unused_columns", place=path, names=", ".join(unused)))
    return table
