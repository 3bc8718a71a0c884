"""Writes packed segments as the first release did, for tests of reading them."""

from collections.abc import Iterator
from typing import IO, Any

from boltcore.formats.logarchive import MAX_NUMBER, PLAIN, row_bytes, row_checksum
from boltcore.formats.logformat import frame
from boltcore.formats.logframes import bodies
from boltcore.formats.packing import pack
from boltcore.formats.records import KIND_PROBE, KIND_PULL

_KIND_COLUMN = 3
_MAX_SHAPES = 6
_MAX_COLUMNS = 40
_MAX_LISTED = 16
_ROWS_PER_LISTED = 8  # fewer would not pay for the list
_WAS_DAMAGED = b"\x00"


def _row(body: "bytes | bytearray") -> "list[int] | None":
    """The entry's varints, if it is of a common kind and they give the same bytes back."""
    row = []
    number = shift = 0
    for byte in body:
        number |= (byte & 0x7F) << shift
        if byte > 0x7F:
            shift += 7
        elif (shift and not byte) or number > MAX_NUMBER:
            return None
        else:
            row.append(number)
            number = shift = 0
    fits = not shift and _KIND_COLUMN < len(row) <= _MAX_COLUMNS
    return row if fits and row[_KIND_COLUMN] in (KIND_PROBE, KIND_PULL) else None


def _survey(shapes: "dict[tuple[int, int], Any]", row: "list[int]") -> None:
    """By shape: the row count, and each column's [least, most, varying bits, its few values]."""
    key = row[_KIND_COLUMN], len(row)
    if key not in shapes:
        if len(shapes) == _MAX_SHAPES:
            del shapes[min(shapes, key=lambda each: (shapes[each][0], each))]
        shapes[key] = [0, [[number, number, 0, [number]] for number in row]]
    shapes[key][0] += 1
    for number, column in zip(row, shapes[key][1], strict=False):
        column[2] |= number ^ column[0]
        column[0], column[1] = min(number, column[0]), max(number, column[1])
        if column[3] and number not in column[3]:
            column[3] = column[3] + [number] if len(column[3]) < _MAX_LISTED else None


def _table(rows: int, columns: "Any") -> "list[list[int]]":
    """A column is [count, step, least], or [count, 0, *values]."""
    table = []
    for least, most, varying, values in columns:
        step = varying & -varying or 1
        count = (most - least) // step + 1
        if values and len(values) < count and len(values) * _ROWS_PER_LISTED <= rows:
            table.append([len(values), 0, *values])
        else:
            table.append([count, step, least])
    return table


def _combine(row: "list[int]", table: "list[list[int]]") -> int:
    """Raises ValueError for a row that the table cannot hold."""
    combined = 0
    for number, column in zip(row, table, strict=False):
        if column[1]:
            digit, rest = divmod(number - column[2], column[1])
            if rest or not 0 <= digit < column[0]:
                raise ValueError
        else:
            digit = column.index(number, 2) - 2
        combined = combined * column[0] + digit
    return combined


def pack_segment(file: "IO[bytes]", size: int, seed: int) -> "Iterator[bytes | bytearray]":
    """The pieces of the packed file for a plain segment's."""
    shapes: dict[tuple[int, int], Any] = {}
    for body in bodies(file, size, seed):
        row = None if isinstance(body, int) else _row(body)
        if row:
            _survey(shapes, row)
    keys = sorted(shapes)
    tables = [_table(*shapes.pop(key)) for key in keys]
    sizes = [row_bytes(table) for table in tables]
    yield frame(pack(tables), seed + 1)
    for body in bodies(file, size, seed):
        if isinstance(body, int):
            yield _WAS_DAMAGED
            continue
        row = _row(body)
        try:
            if not row:
                raise ValueError
            shape = keys.index((row[_KIND_COLUMN], len(row)))
            combined = _combine(row, tables[shape])
        except ValueError:
            yield PLAIN + frame(body, seed)
            continue
        data = bytes((shape + 1,)) + combined.to_bytes(sizes[shape] + 1, "little")[:-1]
        yield data + row_checksum(data, seed)
    yield frame(pack(tables), seed + 1)
