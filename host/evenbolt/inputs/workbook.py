"""XLSX workbooks as lines of cells. Their size is checked before anything is built from them."""

import io
import re
import warnings
import zipfile
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import accumulate
from pathlib import Path
from typing import Any
from xml.parsers import expat

from evenbolt.errors import InputError, worded
from evenbolt.inputs.grid import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_TITLE_LINES,
    Cell,
    Line,
    Source,
    Unusable,
    tidy,
    too_many,
)
from evenbolt.numbers import FORCE, TIME, TORQUE

MAX_UNPACKED_BYTES = 32 * 2**20
MAX_WORKBOOK_ROWS = 100_000
_LAST_ROW = 2**20  # of any spreadsheet
MAX_PARTS = 500
MAX_NESTING = 64
MAX_ELEMENTS = 1_000_000

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_FORMAT_NOISE = re.compile(r'General|[0#?.,"\\ ]')
_ROW_TAG = re.compile(rb"<(?:\w+:)?row[ >/]")
_ROW_PAST_THE_LAST = re.compile(rb'<row r="(?:1[1-9]\d{5}|[2-9]\d{6}|\d{8})')
_WIDE_VALUE = re.compile(rb'<c r="(?:I[W-Z]|[J-Z][A-Z]|[A-Z]{3})(\d{1,7})"[^>]*><(?:v>[^<]|is>)')
_CELL_COLUMN = re.compile(rb'<c r="([A-Z]{1,3})')
_DEPTH_STEPS = bytes.maketrans(b"<\0", b"\x01\xff")
_NO_BRACKETS = bytes(set(range(256)) - set(b"<\0"))
_HEAD_LINES = MAX_TITLE_LINES + 2
_FORMULA_WITHOUT_VALUE = re.compile(rb"</(?:\w+:)?f>(?!\s*<(?:\w+:)?v>[^<])")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def _check_xml(path: Path | str, part: bytes) -> None:
    def refuse(*_: object) -> None:
        raise InputError(worded("xml_entities", place=path))

    # The depth is summed over the tags' brackets: a call for each tag would take seconds.
    brackets = part.replace(b"<?", b"").replace(b"</", b"\0").replace(b"/>", b"\0")
    steps = array("b", brackets.translate(_DEPTH_STEPS, _NO_BRACKETS))
    if max(accumulate(steps), default=0) > MAX_NESTING:
        raise too_many(path, "levels", MAX_NESTING)
    parser = expat.ParserCreate()
    parser.EntityDeclHandler = refuse
    parser.Parse(part, True)


def _check_sheet(source: Source, part: bytes, max_rows: int) -> None:
    """Finds in the XML what `_lines` would take seconds to reach."""
    from openpyxl.utils import column_index_from_string

    if _ROW_PAST_THE_LAST.search(part):
        raise too_many(source.path, "rows", MAX_WORKBOOK_ROWS)
    if wide := _WIDE_VALUE.search(part):
        raise too_many(source.place(int(wide[1])), "columns", MAX_COLUMNS)
    rows = part.split(b"</row>")
    if sum(b"<v>" in row and b"<f" not in row for row in rows) > max_rows + _HEAD_LINES:
        raise too_many(source.path, "rows", max_rows)
    last_cells = (_CELL_COLUMN.match(row, max(0, row.rfind(b'<c r="'))) for row in rows)
    if sum(column_index_from_string(cell[1].decode()) for cell in last_cells if cell) > MAX_CELLS:
        raise too_many(source.path, "cells", MAX_CELLS)


def _checked_parts(path: Path | str, data: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if len(members) > MAX_PARTS:
            raise too_many(path, "parts", MAX_PARTS)
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            raise InputError(worded("large_workbook", place=path, limit=MAX_UNPACKED_BYTES >> 20))
        parts = {}
        for member in members:
            if member.filename.endswith((".xml", ".rels")):
                with archive.open(member) as file:
                    parts[member.filename] = file.read(member.file_size)
    if sum(part.count(b"<") - part.count(b"</") for part in parts.values()) > MAX_ELEMENTS:
        raise too_many(path, "elements", MAX_ELEMENTS)
    for part in parts.values():
        if len(_ROW_TAG.findall(part)) > MAX_WORKBOOK_ROWS + 1:
            raise too_many(path, "rows", MAX_WORKBOOK_ROWS)
        _check_xml(path, part)
    return parts


@lru_cache(maxsize=256)
def _shown_unit(number_format: str) -> str:
    """A cell formatted as `0.0 "ft-lb"` shows a unit that its value does not hold."""
    unit = _FORMAT_NOISE.sub("", number_format.partition(";")[0])
    written = '"' in number_format or "\\" in number_format
    return unit if written and any(q.factor(unit) for q in (TORQUE, FORCE, TIME)) else ""


def _cell(cell: Any, as_written: Any) -> Cell:
    value = cell.value
    if value is None and as_written.data_type == "f" and cell.data_type == "n":
        return Unusable(
            as_written.value if isinstance(as_written.value, str) else "=",
            worded("cell_formula"),
        )
    if isinstance(value, int | float) and cell.has_style and cell.font.strike:
        return Unusable(str(value), worded("cell_struck"))
    if isinstance(value, int | float) and not isinstance(value, bool):
        unit = _shown_unit(cell.number_format)
        return f"{value:.12e} {unit}" if unit else float(value)
    return "" if value is None else str(value).strip()


def _rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # the stated ones are often wrong, and would cut the sheet short
    yield from sheet.iter_rows()


def _lines(source: Source, sheet: Any, formulas: Any, most_lines: int) -> list[Line]:
    """`formulas` is the same sheet as written, or None if every formula has its result."""
    lines: list[Line] = []
    count = 0
    written_rows = formulas and _rows(formulas)
    for number, cells in enumerate(_rows(sheet), 1):
        count += len(cells) + 1
        if number > _LAST_ROW:
            raise too_many(source.path, "rows", MAX_WORKBOOK_ROWS)
        if count > MAX_CELLS:
            raise too_many(source.path, "cells", MAX_CELLS)
        written = next(written_rows) if written_rows else cells
        lines.extend(tidy(source, number, list(map(_cell, cells, written))))
        if len(lines) >= most_lines:
            break
    return lines


@contextmanager
def _reading(path: Path | str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            yield
    except InputError:
        raise
    except Exception:  # openpyxl has no one error for a file that it cannot read
        raise InputError(worded("not_xlsx", place=path)) from None


def _grid(source: Source, sheet: Any, formulas: Any, part: bytes, max_rows: int) -> Iterator[Line]:
    """Only the sheet that has the table is read beyond the lines where a header may stand."""
    with _reading(source.path):
        head = _lines(source, sheet, formulas, _HEAD_LINES)
    yield from head
    if len(head) == _HEAD_LINES:
        with _reading(source.path):
            _check_sheet(source, part, max_rows)
            lines = _lines(source, sheet, formulas, _HEAD_LINES + max_rows + 1)
        yield from lines[_HEAD_LINES:]


def workbook_grids(
    path: Path | str, data: bytes, max_rows: int
) -> list[tuple[Source, Iterator[Line]]]:
    """One grid per visible sheet, read far enough to show that it has more than `max_rows`."""
    if data.startswith(_OLE):
        raise InputError(worded("old_xls", place=path))
    grids = []
    with _reading(path):
        parts = _checked_parts(path, data)
        import openpyxl

        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        lacks_results = any(b"f>" in p and _FORMULA_WITHOUT_VALUE.search(p) for p in parts.values())
        written = lacks_results and openpyxl.load_workbook(io.BytesIO(data), read_only=True)
        for sheet in book.worksheets:
            if sheet.sheet_state == "visible":
                source = Source(path, sheet.title)
                formulas = written[sheet.title] if written else None
                part = parts.get(getattr(sheet, "_worksheet_path", ""), b"")
                grids.append((source, _grid(source, sheet, formulas, part, max_rows)))
    return grids
