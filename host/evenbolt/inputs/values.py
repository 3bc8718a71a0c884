"""From the cells of a table's number columns to values, each in its quantity's unit."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from evenbolt.errors import InputError
from evenbolt.inputs.grid import Line, Unusable, cell_at
from evenbolt.inputs.headers import Heading, cell_text, words
from evenbolt.inputs.layout import Layout, quoted
from evenbolt.inputs.numbers import Notation, Quantity, Typed, parse_number

_LARGEST = 1e15
_DASHES = ("-", "–", "—", "--")  # as people mark a reading that they did not take
_ROWS_SEARCHED_FOR_UNITS = 100


@dataclass
class _NumberColumn:
    layout: Layout
    lines: list[Line]
    heading: Heading
    quantity: Quantity
    typed: list[Typed | None] = field(default_factory=list)
    cell_factors: dict[str, float] = field(default_factory=dict)  # by the unit as typed

    def refuse_cell(self, at: int, cause: str) -> InputError:
        number, cells = self.lines[at]
        place = f"{self.layout.source.place(number)}, column '{self.heading.text}'"
        return InputError(f"{place}: {quoted(cells[self.heading.index])} {cause}")

    def refuse_header(self, cause: str) -> InputError:
        return InputError(
            f"{self.layout.source.place(self.layout.header_line)}: {quoted(self.heading.text)} has "
            f"no unit, {cause}; write the unit in the header"
        )

    def parse(self) -> None:
        for at, (_, cells) in enumerate(self.lines):
            cell = cell_at(cells, self.heading.index)
            if isinstance(cell, Unusable):
                raise self.refuse_cell(at, cell.cause)
            number = parse_number(cell) if isinstance(cell, str) else Typed(cell, "")
            if number is None and cell != "" and cell not in _DASHES:
                raise self.refuse_cell(at, "is not a number")
            if number and number.unit and number.unit not in self.cell_factors:
                if not (factor := self.quantity.factor(number.unit)):
                    cause = f"is not a number, or its unit is not one of {self.quantity.name}"
                    raise self.refuse_cell(at, cause)
                self.cell_factors[number.unit] = factor
            self.typed.append(number)
        factors = set(self.cell_factors.values())
        if len(factors) == 1 and all(number.unit for number in self.typed if number):
            self.heading.factor = factors.pop()

    def row_factor(self, at: int, unit: str) -> float | None:
        """From a column of units, which may be meant for another quantity."""
        if not unit or not self.quantity.spellings:
            return None
        factor, stated = self.quantity.factor(unit), self.heading.factor
        if not factor and not stated:
            raise self.refuse_cell(at, f"is in {quoted(unit)}, an unknown unit for it")
        if factor and stated and factor != stated:
            raise self.refuse_cell(at, f"is in {quoted(unit)} by its row, but not by its header")
        return factor

    def bare_factor(self, at: int) -> float:
        """For cells with no unit: the header's, else the one that its fellow columns agree on."""
        if self.heading.factor:
            return self.heading.factor
        fellows = (h for h in self.layout.headings if h.column.quantity is self.quantity)
        factors = {heading.factor for heading in fellows if heading.factor}
        if len(factors) > 1:
            raise self.refuse_header("and the other columns differ in theirs")
        if set(self.cell_factors.values()) - (factors or {self.heading.column.bare_factor}):
            raise self.refuse_cell(
                at, "has no unit, and the column mixes units; write one after it"
            )
        if factors:
            return factors.pop()
        assumed = self.heading.column.bare_factor
        for where, text in self.side_texts():
            found = words(text)
            for unit in [*map("-".join, pairwise(found)), *found]:
                factor = self.quantity.factor(unit)
                if len(unit) > 1 and unit != "in" and factor not in (None, assumed):
                    raise self.refuse_header(f"but {where} speaks of {unit}")
        return assumed

    def side_texts(self) -> Iterator[tuple[str, str]]:
        """The places beside the table where people name a unit."""
        layout = self.layout
        yield from (("the title", title) for title in layout.titles)
        yield "the sheet's name", layout.source.sheet or ""
        yield from ((f"line {number}", text) for number, text in layout.remarks)
        used = {heading.index for heading in layout.headings}
        header = (layout.header_line, layout.header)
        for number, cells in (header, *self.lines[:_ROWS_SEARCHED_FOR_UNITS]):
            for index, text in enumerate(map(cell_text, cells)):
                if index not in used and self.quantity.factor(text):
                    yield f"line {number}", text

    def values(self, row_units: list[str], decimal_marks: set[str]) -> Iterator[float | None]:
        notation = Notation(filter(None, self.typed), decimal_marks)
        bare_factor = None
        for at, (number, row_unit) in enumerate(zip(self.typed, row_units, strict=True)):
            if number is None:
                yield None
                continue
            factor = self.cell_factors.get(number.unit) or self.row_factor(at, row_unit)
            if factor is None:
                factor = bare_factor = bare_factor or self.bare_factor(at)
            value = notation.resolve(number, self.quantity.largest / factor)
            if value is None:
                cause = "could have decimals or thousands; drop the mark, or add a decimal place"
                raise self.refuse_cell(at, cause)
            if not abs(value * factor) < _LARGEST:
                raise self.refuse_cell(at, "is too large")
            self.heading.used_factors.add(factor)
            yield value * factor


def read_numbers(
    layout: Layout, lines: list[Line], row_units: list[str]
) -> Iterator[tuple[str, list[float | None]]]:
    """Each number column's key and values; numbered repeats come in their order."""
    columns = [
        _NumberColumn(layout, lines, heading, heading.column.quantity)
        for heading in sorted(layout.headings, key=lambda heading: heading.repeat or 0)
        if heading.column.quantity
    ]
    for column in columns:
        column.parse()
    marks = {number.decimal_mark for column in columns for number in column.typed if number}
    for column in columns:
        yield column.heading.column.key, list(column.values(row_units, marks))
