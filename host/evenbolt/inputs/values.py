"""From the cells of a table's number columns to values, each in its quantity's unit.

A cell's unit and decimal mark can depend on later cells, so a column is collected first. It is
kept in arrays: an object for each cell would take ten times the memory.
"""

import math
from array import array
from collections.abc import Iterator, Sequence
from itertools import pairwise

from evenbolt.errors import InputError, term, worded
from evenbolt.inputs.grid import Cell, Line, Unusable
from evenbolt.inputs.headers import Heading, cell_text, words
from evenbolt.inputs.layout import Layout, quoted
from evenbolt.numbers import Notation, Quantity, Typed, parse_number

DASHES = ("-", "–", "—", "--")  # as people mark a reading that they did not take
_LARGEST = 1e15
_ROWS_SEARCHED_FOR_UNITS = 100


class NumberColumn:
    def __init__(
        self, layout: Layout, heading: Heading, quantity: Quantity, lines: Sequence[int]
    ) -> None:
        """`lines` gains each row's line number before its cell is added."""
        self.layout, self.heading, self.quantity, self.lines = layout, heading, quantity, lines
        self.notation = Notation()
        self.cell_factors: dict[str, float] = {}  # by the unit as typed
        self._has_bare_numbers = False
        self._values = array("d")  # NaN for an empty cell
        self._forms: dict[tuple[float, str], int] = {}  # a cell's own factor or 0, and its doubt
        self._form_of_cell = bytearray()
        self._texts = bytearray()  # for messages

    def refuse_cell(self, at: int, cause: str) -> InputError:
        place = worded(
            "named_column_of",
            where=self.layout.source.place(self.lines[at]),
            column=self.heading.text,
        )
        text = self._texts.split(b"\0", at + 1)[at].decode()
        return InputError(f"{place}: {quoted(text)} {cause}")

    def refuse_header(self, cause: str) -> InputError:
        return InputError(
            worded(
                "header_unit",
                place=self.layout.source.place(self.layout.header_line),
                text=quoted(self.heading.text),
                cause=cause,
            )
        )

    def add(self, cell: Cell) -> None:
        at = len(self._values)
        self._texts += cell_text(cell).encode(errors="replace") + b"\0"
        if isinstance(cell, Unusable):
            raise self.refuse_cell(at, cell.cause)
        number = parse_number(cell) if isinstance(cell, str) else Typed(cell, "")
        if number:
            self.notation.see(number)
            self._has_bare_numbers |= not number.unit
        elif cell == "" or cell in DASHES:
            number = Typed(math.nan, "")
        else:
            raise self.refuse_cell(at, worded("cell_no_number"))
        if number.unit and number.unit not in self.cell_factors:
            if not (factor := self.quantity.factor(number.unit)):
                cause = worded("cell_other_unit", name=term(self.quantity.name))
                raise self.refuse_cell(at, cause)
            self.cell_factors[number.unit] = factor
        self._values.append(number.value)
        form = (self.cell_factors.get(number.unit, 0), number.doubtful_mark)
        self._form_of_cell.append(self._forms.setdefault(form, len(self._forms)))

    def close(self) -> None:
        """A unit that every cell states counts as the header's."""
        factors = set(self.cell_factors.values())
        if len(factors) == 1 and not self._has_bare_numbers:
            self.heading.factor = factors.pop()

    def row_factor(self, at: int, unit: str) -> float | None:
        """From a column of units, which may be meant for another quantity."""
        if not unit or not self.quantity.spellings:
            return None
        factor, stated = self.quantity.factor(unit), self.heading.factor
        if not factor and not stated:
            raise self.refuse_cell(at, worded("cell_unknown_unit", unit=quoted(unit)))
        if factor and stated and factor != stated:
            raise self.refuse_cell(at, worded("cell_two_units", unit=quoted(unit)))
        return factor

    def bare_factor(self, at: int, first_lines: list[Line]) -> float:
        """For cells with no unit: the header's, else the one that its fellow columns agree on."""
        if self.heading.factor:
            return self.heading.factor
        fellows = (h for h in self.layout.headings if h.column.quantity is self.quantity)
        factors = {heading.factor for heading in fellows if heading.factor}
        if len(factors) > 1:
            raise self.refuse_header(worded("units_differ"))
        if set(self.cell_factors.values()) - (factors or {self.heading.column.bare_factor}):
            raise self.refuse_cell(at, worded("cell_no_unit"))
        if factors:
            return factors.pop()
        assumed = self.heading.column.bare_factor
        for where, text in self.side_texts(first_lines):
            found = words(text)
            for unit in [*map("-".join, pairwise(found)), *found]:
                factor = self.quantity.factor(unit)
                if len(unit) > 1 and unit != "in" and factor not in (None, assumed):
                    raise self.refuse_header(worded("unit_beside", where=where, unit=unit))
        self.heading.unit_assumed = True
        return assumed

    def side_texts(self, first_lines: list[Line]) -> Iterator[tuple[str, str]]:
        """The places beside the table where people name a unit."""
        layout = self.layout
        yield from ((worded("the_title"), title) for title in layout.titles)
        yield worded("the_sheet_name"), layout.source.sheet or ""
        yield from ((worded("the_line", line=number), text) for number, text in layout.remarks)
        used = {heading.index for heading in layout.headings}
        header = (layout.header_line, layout.header)
        for number, cells in (header, *first_lines[:_ROWS_SEARCHED_FOR_UNITS]):
            for index, text in enumerate(map(cell_text, cells)):
                if index not in used and self.quantity.factor(text):
                    yield worded("the_line", line=number), text

    def values(
        self, row_units: list[str], decimal_marks: set[str], first_lines: list[Line]
    ) -> "array[float]":
        """NaN for an empty cell. `decimal_marks` are those seen anywhere in the table."""
        bare_factor, forms = None, list(self._forms)
        for at, typed in enumerate(self._values):
            if math.isnan(typed):
                continue
            own_factor, mark = forms[self._form_of_cell[at]]
            factor = own_factor or self.row_factor(at, row_units[at] if row_units else "")
            if factor is None:
                factor = bare_factor = bare_factor or self.bare_factor(at, first_lines)
            largest = self.quantity.largest / factor
            value = self.notation.resolve(typed, mark, largest, decimal_marks)
            if value is None:
                cause = worded("cell_ambiguous")
                raise self.refuse_cell(at, cause)
            if not abs(value * factor) < _LARGEST:
                raise self.refuse_cell(at, worded("cell_large"))
            self.heading.used_factors.add(factor)
            self._values[at] = value * factor
        return self._values
