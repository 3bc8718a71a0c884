"""Reading packed segments, which a log of version 1 may have brought along.

An entry is a row of numbers. Rows of one shape share a table of what each column can hold, and
each is stored as one number in that mixed radix. Every row has its own checksum and the tables
are stored twice, so damage still costs only the rows it hits.
"""

from binascii import crc32

from boltcore.compat import const
from boltcore.formats.logframes import bodies, body_at
from boltcore.formats.packing import put_varint, unpack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import IO, Any

MAX_NUMBER = const(0x3FFFFFFF)
PLAIN = b"\xff"
_CHECKSUM_BYTES = const(3)


def row_bytes(table: "list[list[int]]") -> int:
    combinations, size = 1, 0
    for column in table:
        combinations *= column[0]
    while combinations > 1 << 8 * size:
        size += 1
    return size


def row_checksum(data: bytes, seed: int) -> bytes:
    checksum: int = crc32(data, seed)
    return checksum.to_bytes(4, "little")[:_CHECKSUM_BYTES]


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
        and all(isinstance(number, int) and 0 <= number <= MAX_NUMBER + 1 for number in column)
        and column[0] > 0
        and (column[1] > 0 or len(column) == column[0] + 2)
    )


def packed_bodies(
    file: "IO[bytes]", size: int, seed: int, unpacking: bool = True
) -> "Iterator[bytes | bytearray | int]":
    """As `logframes.bodies` gives for the plain segment. Counting them needs no `unpacking`."""
    tables = _find_tables(file, size, seed)
    sizes = [row_bytes(table) for table in tables]

    def read_at(at: int) -> "tuple[bytes | bytearray, int]":
        file.seek(at)
        data = file.read(1)
        try:
            if data == PLAIN:
                return body_at(file, at + 1, size, seed)
            if data and 0 < data[0] <= len(tables):
                data += file.read(sizes[data[0] - 1])
                if file.read(_CHECKSUM_BYTES) == row_checksum(data, seed):
                    end = at + len(data) + _CHECKSUM_BYTES
                    if not unpacking:
                        return data, end
                    return _split(int.from_bytes(data[1:], "little"), tables[data[0] - 1]), end
        except ValueError:
            pass
        return b"", body_at(file, at, size, seed + 1)[1]

    return bodies(file, size, seed, read_at)
