"""Writes rows as they come, so that memory does not grow with their number. Text stays text."""

import csv
import json
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, TextIO

from evenbolt.errors import InputError
from evenbolt.outputs import replacing

FORMATS = ("csv", "xlsx", "json")
EXPORT_VERSION = 1
MAX_SHEET_ROWS = 1_048_576

Rows = Iterable[Sequence[Any]]

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str):
        # A spreadsheet would run the text as a formula; after an apostrophe it does not.
        return _CONTROL.sub(" ", f"'{value}" if _FORMULA.match(value) else value)
    return str(value).lower() if isinstance(value, bool) else value


def _write_csv(file: TextIO, headers: Sequence[str], rows: Rows) -> int:
    csv.writer(file, lineterminator="\n").writerow(headers)
    # All text is quoted, so that a spreadsheet that splits at semicolons finds no cell inside it.
    writer = csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    count = 0
    for row in rows:
        writer.writerow(map(_csv_cell, row))
        count += 1
    return count


def _write_json(file: TextIO, headers: Sequence[str], rows: Rows, key: str) -> int:
    file.write(f'{{"version": {EXPORT_VERSION}, "{key}": [')
    count = 0
    for row in rows:
        file.write(
            ("\n" if not count else ",\n") + json.dumps(dict(zip(headers, row, strict=True)))
        )
        count += 1
    file.write("\n]}\n")
    return count


def _write_xlsx(path: Path, headers: Sequence[str], rows: Rows, key: str) -> int:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)

    def text_cell(sheet: Any, text: str) -> Any:
        cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub(" ", text))
        cell.data_type = "s"
        if _FORMULA.match(text):
            cell.quotePrefix = True  # stays text even when someone edits the cell
        return cell

    def new_sheet(number: int) -> Any:
        sheet = book.create_sheet(key if number == 1 else f"{key} {number}")
        sheet.freeze_panes = "A2"
        cells = [text_cell(sheet, header) for header in headers]
        for column, cell in enumerate(cells, 1):
            cell.font = Font(bold=True)
            sheet.column_dimensions[get_column_letter(column)].width = max(12, len(cell.value) + 3)
        sheet.append(cells)
        return sheet

    sheet, count = new_sheet(1), 0
    for row in rows:
        full_sheets, place = divmod(count, MAX_SHEET_ROWS - 1)
        if count and not place:
            sheet = new_sheet(full_sheets + 1)
        sheet.append(
            [(v and text_cell(sheet, v)) or None if isinstance(v, str) else v for v in row]
        )
        count += 1
    book.save(path)
    return count


def choose_format(path: Path | None, stated: str | None, default: str) -> str:
    name = (stated or (path.suffix[1:] if path else default)).lower()
    if name not in FORMATS:
        what = f"unknown format '{stated}'" if stated else f"{path}: the name gives no format"
        raise InputError(f"{what}; use {', '.join(FORMATS)}")
    if name == "xlsx" and path is None:
        raise InputError("a workbook needs a file; add --out FILE.xlsx")
    return name


def write_rows(
    path: Path | None, kind: str, headers: Sequence[str], rows: Rows, key: str = "bolts"
) -> int:
    """To standard output if there is no path. Returns the number of rows."""

    def write(file: TextIO) -> int:
        if kind == "csv":
            return _write_csv(file, headers, rows)
        return _write_json(file, headers, rows, key)

    if path is None:
        return write(sys.stdout)
    with replacing(path) as draft:
        if kind == "xlsx":
            return _write_xlsx(draft, headers, rows, key)
        # Without a byte-order mark, Excel takes a CSV for the local code page.
        with draft.open("w", encoding="utf-8-sig" if kind == "csv" else "utf-8") as file:
            return write(file)
