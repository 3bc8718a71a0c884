"""Which cell of a header names which column, and in what unit."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache

from evenbolt.inputs.grid import Cell
from evenbolt.numbers import Quantity

_WORD = re.compile(r"[^\W\d_]+(?:/[^\W\d_]+)?|\d+|[#%]")
_FILLERS = frozenset({"in", "в", "у"})
_IDLE_WORDS = frozenset({"value", "values", "data", "значення", "значение", "значения"})
_REPEAT_WORDS = frozenset(
    {"#", "repeat", "rep", "reading", "try", "trial", "run", "pass", "round"}
    | {"st", "nd", "rd", "th", "й", "спроба", "замір", "вимір", "повтор", "прохід", "замер"}
)
# Ukrainian headers are often typed with a Latin M or i among the Cyrillic letters.
_LOOKALIKES = str.maketrans("мітаосерхнвк", "mitaocepxhbk")
_MAX_HEADER_CHARS = 100


@dataclass(frozen=True)
class Column:
    """A column to look for. Its header is `key` or one of `names`, best first, and perhaps a unit.

    Without a `quantity` it holds text. One that `repeats` may stand several times, numbered or not.
    """

    key: str
    quantity: Quantity | None = None
    names: tuple[str, ...] = ()
    required: bool = True
    repeats: bool = False
    bare_factor: float = 1  # the unit of numbers for which the file states none


@dataclass
class Heading:
    """A column as found in a file."""

    column: Column
    index: int
    text: str
    factor: float | None  # None where no unit is stated
    rank: int
    repeat: int | None
    # Once its cells are read:
    used_factors: set[float] = field(default_factory=set)
    unit_assumed: bool = False


def words(text: str) -> list[str]:
    for sign, word in (("№", " # "), ("°", " deg "), ("º", " deg ")):
        text = text.replace(sign, word)
    return _WORD.findall(unicodedata.normalize("NFKC", text).casefold())


def repeat_number(text: str) -> int | None:
    """2 for `2`, `2nd` or `Try 2`."""
    rest = [word for word in words(text) if word not in _REPEAT_WORDS]
    return int(rest[0]) if len(rest) == 1 and rest[0].isdecimal() and len(rest[0]) < 3 else None


def speaks_of_repeats(text: str) -> bool:
    return any(len(word) > 2 and word in _REPEAT_WORDS for word in words(text))


def _name_key(name_words: Sequence[str]) -> str:
    return "".join(name_words).translate(_LOOKALIKES)


@cache
def _name_keys(column: Column) -> list[str]:
    return [_name_key(words(name)) for name in (column.key, *column.names)]


def _match(column: Column, index: int, text: str) -> Heading | None:
    found = [word for word in words(text) if word not in _IDLE_WORDS]
    repeat = None
    if column.repeats:
        numbers = [int(word) for word in found if word.isdecimal()]
        if len(numbers) > 1:  # a scale, as in "0.1 Nm"
            return None
        repeat = next(iter(numbers), None)
        found = [word for word in found if not word.isdecimal() and word not in _REPEAT_WORDS]
    names = _name_keys(column)
    for split in range(len(found), 0, -1):
        name, unit = _name_key(found[:split]), found[split:]
        if name not in names:
            continue
        factor = None
        if unit and column.quantity:
            factor = column.quantity.factor(" ".join(unit))
            if factor is None and unit[0] in _FILLERS:
                factor = column.quantity.factor(" ".join(unit[1:]))
        if factor or not unit:
            return Heading(column, index, text, factor, names.index(name), repeat)
    return None


def match_header(cells: Sequence[Cell], columns: Sequence[Column]) -> list[Heading]:
    """The headings among these cells. Of `№` and `Bolt`, only the better name counts."""
    found: list[Heading] = []
    for column in columns:
        taken = {heading.index for heading in found}
        matches = [
            heading
            for index, cell in enumerate(cells)
            if index not in taken and isinstance(cell, str) and 0 < len(cell) < _MAX_HEADER_CHARS
            if (heading := _match(column, index, cell))
        ]
        best = min((heading.rank for heading in matches), default=0)
        found += [heading for heading in matches if column.repeats or heading.rank == best]
    return found


def starts_with_name(cell: str, column: Column) -> bool:
    found = words(cell[:_MAX_HEADER_CHARS])
    return any(_name_key(found[:split]) in _name_keys(column) for split in range(1, len(found)))


def missing_columns(headings: Sequence[Heading], columns: Sequence[Column]) -> list[Column]:
    present = {heading.column.key for heading in headings}
    return [column for column in columns if column.required and column.key not in present]


def stack(upper: Sequence[Cell], lower: Sequence[Cell]) -> list[Cell]:
    """Two header lines as one. A merged upper cell reaches over the blanks to its right."""
    cells: list[Cell] = []
    above = ""
    for index in range(max(len(upper), len(lower))):
        top = cell_text(upper[index]) if index < len(upper) else ""
        bottom = cell_text(lower[index]) if index < len(lower) else ""
        above = top or (above if bottom else "")
        cells.append(f"{above} {bottom}".strip())
    return cells


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.12g}"
