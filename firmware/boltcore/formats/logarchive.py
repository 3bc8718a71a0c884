"""Packed segments: the same entries in about half the space, for a log that is filling up.

An entry is a row of numbers. Rows of one shape share a table of what each column can hold, and
each is stored as one number in that mixed radix. Every row has its own checksum and the tables
are stored twice, so damage still costs only the rows it hits.
"""

from binascii import crc32

from boltcore.compat import const
from boltcore.formats.logformat import frame
from boltcore.formats.logreader import bodies, body_at
from boltcore.formats.packing import pack, put_varint, unpack
from boltcore.formats.records import KIND_PROBE, KIND_PULL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import IO, Any

_KIND_COLUMN = const(3)
_MAX_SHAPES = const(6)
_MAX_COLUMNS = const(40)
_MAX_LISTED = const(16)
_MAX_NUMBER = const(0x3FFFFFFF)
_ROWS_PER_LISTED = const(8)  # fewer would not pay for the list
_CHECKSUM_BYTES = const(3)
_PLAIN = b"\xff"
_WAS_DAMAGED = b"\x00"


def _row(body: "bytes | bytearray") -> "list[int] | None":
    """The entry's varints, if it is of a common kind and they give the same bytes back."""
    row = []
    number = shift = 0
    for byte in body:
        number |= (byte & 0x7F) << shift
        if byte > 0x7F:
            shift += 7
        elif (shift and not byte) or number > _MAX_NUMBER:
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
    for number, column in zip(row, shapes[key][1]):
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
            table.append([len(values), 0] + values)
        else:
            table.append([count, step, least])
    return table


def _row_bytes(table: "list[list[int]]") -> int:
    combinations, size = 1, 0
    for column in table:
        combinations *= column[0]
    while combinations > 1 << 8 * size:
        size += 1
    return size


def _checksum(data: bytes, seed: int) -> bytes:
    checksum: int = crc32(data, seed)
    return checksum.to_bytes(4, "little")[:_CHECKSUM_BYTES]


def _combine(row: "list[int]", table: "list[list[int]]") -> int:
    """Raises ValueError for a row that the table cannot hold."""
    combined = 0
    for number, column in zip(row, table):
        if column[1]:
            digit, rest = divmod(number - column[2], column[1])
            if rest or not 0 <= digit < column[0]:
                raise ValueError
        else:
            digit = column.index(number, 2) - 2
        combined = combined * column[0] + digit
    return combined


def pack_segment(file: "IO[bytes]", size: int, seed: int) -> "Iterator[bytes | bytearray]":
    """The pieces of the packed file for a plain segment's. Each is quick, and many are empty."""
    shapes: dict[tuple[int, int], Any] = {}
    for body in bodies(file, size, seed):
        row = None if isinstance(body, int) else _row(body)
        if row:
            _survey(shapes, row)
        yield b""
    keys = sorted(shapes)
    tables = [_table(*shapes.pop(key)) for key in keys]
    sizes = [_row_bytes(table) for table in tables]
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
            yield _PLAIN + frame(body, seed)
            continue
        data = bytes((shape + 1,)) + combined.to_bytes(sizes[shape] + 1, "little")[:-1]
        yield data + _checksum(data, seed)
    yield frame(pack(tables), seed + 1)


def _split(combined: int, table: "list[list[int]]") -> bytearray:
    row = []
    for column in reversed(table):
        combined, digit = divmod(combined, column[0])
        row.append(column[2] + digit * column[1] if column[1] else column[2 + digit])
    body = bytearray()
    for number in reversed(row):
        put_varint(body, number)
    return body


def _find_tables(file: "IO[bytes]", size: int, seed: int) -> "Any":
    for body in bodies(file, size, seed + 1):
        if not isinstance(body, int):
            try:
                tables = unpack(body)
                if all(_is_column(column) for table in tables for column in table):
                    return tables
            except (ValueError, TypeError):
                pass
    return []


def _is_column(column: "Any") -> bool:
    return (
        len(column) > 2
        and all(isinstance(number, int) and 0 <= number <= _MAX_NUMBER + 1 for number in column)
        and column[0] > 0
        and (column[1] > 0 or len(column) == column[0] + 2)
    )


def packed_bodies(file: "IO[bytes]", size: int, seed: int) -> "Iterator[bytes | bytearray | int]":
    """As `logreader.bodies` gives for the plain segment."""
    tables = _find_tables(file, size, seed)
    sizes = [_row_bytes(table) for table in tables]

    def read_at(at: int) -> "tuple[bytes | bytearray, int]":
        file.seek(at)
        data = file.read(1)
        try:
            if data == _PLAIN:
                return body_at(file, at + 1, size, seed)
            if data and 0 < data[0] <= len(tables):
                data += file.read(sizes[data[0] - 1])
                if file.read(_CHECKSUM_BYTES) == _checksum(data, seed):
                    body = _split(int.from_bytes(data[1:], "little"), tables[data[0] - 1])
                    return body, at + len(data) + _CHECKSUM_BYTES
        except ValueError:
            pass
        return b"", body_at(file, at, size, seed + 1)[1]

    return bodies(file, size, seed, read_at)
