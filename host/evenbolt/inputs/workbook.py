"""XLSX workbooks as lines of cells. Their size is checked before anything is built from them."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any
from xml.parsers import expat

from evenbolt.errors import InputError
from evenbolt.inputs.grid import MAX_CELLS, Cell, Line, Source, Unusable, tidy, too_many
from evenbolt.inputs.numbers import FORCE, TIME, TORQUE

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
_FORMULA_WITHOUT_VALUE = re.compile(rb"</(?:\w+:)?f>(?!\s*<(?:\w+:)?v>[^<])")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def _check_nesting(path: Path | str, part: bytes) -> None:
    depth = 0

    def enter(*_: object) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_NESTING:
            raise too_many(path, "levels of nesting in the workbook", MAX_NESTING)

    def leave(*_: object) -> None:
        nonlocal depth
        depth -= 1

    def refuse(*_: object) -> None:
        raise InputError(f"{path}: the workbook declares XML entities, which no spreadsheet does")

    parser = expat.ParserCreate()
    parser.StartElementHandler = enter
    parser.EndElementHandler = leave
    parser.EntityDeclHandler = refuse
    parser.Parse(part, True)


def _checked_parts(path: Path | str, data: bytes) -> list[bytes]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if len(members) > MAX_PARTS:
            raise too_many(path, "parts in the workbook", MAX_PARTS)
        if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"{path}: the workbook is too large; the limit is "
                f"{MAX_UNPACKED_BYTES >> 20} MiB unpacked"
            )
        parts = []
        for member in members:
            if member.filename.endswith((".xml", ".rels")):
                with archive.open(member) as file:
                    parts.append(file.read(member.file_size))
    if sum(part.count(b"<") - part.count(b"</") for part in parts) > MAX_ELEMENTS:
        raise too_many(path, "cells and other elements in the workbook", MAX_ELEMENTS)
    for part in parts:
        if len(_ROW_TAG.findall(part)) > MAX_WORKBOOK_ROWS + 1:
            raise too_many(path, "rows", MAX_WORKBOOK_ROWS)
        _check_nesting(path, part)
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
            "is a formula with no saved result; open the workbook in a spreadsheet and save it",
        )
    if isinstance(value, int | float) and cell.has_style and cell.font.strike:
        return Unusable(str(value), "is struck through; delete it, or take the line off")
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


def workbook_grids(
    path: Path | str, data: bytes, most_lines: int
) -> list[tuple[Source, Iterator[Line]]]:
    """One grid per visible sheet."""
    if data.startswith(_OLE):
        raise InputError(
            f"{path}: an old .xls or a password-protected workbook; save it as XLSX or CSV"
        )
    grids = []
    try:
        lacks_results = any(map(_FORMULA_WITHOUT_VALUE.search, _checked_parts(path, data)))
        import openpyxl

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            written = lacks_results and openpyxl.load_workbook(io.BytesIO(data), read_only=True)
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    source = Source(path, sheet.title)
                    formulas = written[sheet.title] if written else None
                    grids.append((source, iter(_lines(source, sheet, formulas, most_lines))))
    except InputError:
        raise
    except Exception:  # openpyxl has no one error for a file that it cannot read
        raise InputError(
            f"{path}: not an XLSX workbook, or a damaged one; save it again as XLSX or CSV"
        ) from None
    return grids
