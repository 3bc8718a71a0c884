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
from evenbolt.inputs.grid import MAX_CELLS, Cell, Line, Source, tidy, too_many
from evenbolt.inputs.numbers import FORCE, TIME, TORQUE

MAX_UNPACKED_BYTES = 32 * 2**20
MAX_WORKBOOK_ROWS = 100_000
MAX_PARTS = 500
MAX_NESTING = 64
MAX_ELEMENTS = 1_000_000

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_FORMAT_NOISE = re.compile(r'General|[0#?.,"\\ ]')
_ROW_TAG = re.compile(rb"<(?:\w+:)?row[ >/]")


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


def _check_limits(path: Path | str, data: bytes) -> None:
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


@lru_cache(maxsize=256)
def _shown_unit(number_format: str) -> str:
    """A cell formatted as `0.0 "ft-lb"` shows a unit that its value does not hold."""
    unit = _FORMAT_NOISE.sub("", number_format.partition(";")[0])
    written = '"' in number_format or "\\" in number_format
    return unit if written and any(q.factor(unit) for q in (TORQUE, FORCE, TIME)) else ""


def _cell(cell: Any) -> Cell:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool):
        unit = _shown_unit(cell.number_format)
        return f"{value:.12e} {unit}" if unit else float(value)
    return "" if value is None else str(value).strip()


def _lines(source: Source, sheet: Any, most_lines: int) -> list[Line]:
    sheet.reset_dimensions()  # the stated ones are often wrong, and would cut the sheet short
    lines: list[Line] = []
    count = 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        count += len(cells) + 1
        if count > MAX_CELLS:
            raise too_many(source.path, "cells", MAX_CELLS)
        lines.extend(tidy(source, number, [_cell(cell) for cell in cells]))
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
        _check_limits(path, data)
        import openpyxl

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in book.worksheets:
                if sheet.sheet_state == "visible":
                    source = Source(path, sheet.title)
                    grids.append((source, iter(_lines(source, sheet, most_lines))))
    except InputError:
        raise
    except Exception:  # openpyxl has no one error for a file that it cannot read
        raise InputError(
            f"{path}: not an XLSX workbook, or a damaged one; save it again as XLSX or CSV"
        ) from None
    return grids
