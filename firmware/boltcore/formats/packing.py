"""The one byte encoding for everything stored or sent: integers, bytes, text and lists.

Each value starts with a varint whose low two bits give its type. A list may grow at its end
without breaking a reader, which is how formats gain fields.
"""

from boltcore.compat import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Self

    Pieces = list[bytes | bytearray]

_INT = const(0)
_BYTES = const(1)
_TEXT = const(2)
_LIST = const(3)
_MAX_DEPTH = const(4)
_MAX_VARINT_BITS = const(70)
_PIECE_BYTES = const(100)
_LISTS = (list, tuple)
_STRINGS = (str, bytes, bytearray)


def put_varint(out: bytearray, number: int) -> None:
    while number > 0x7F:
        out.append(number & 0x7F | 0x80)
        number >>= 7
    out.append(number)


def get_varint(data: "bytes | bytearray | memoryview", at: int) -> "tuple[int, int]":
    """Return the number and the position after it."""
    number = shift = 0
    while at < len(data) and shift < _MAX_VARINT_BITS:
        byte = data[at]
        at += 1
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            return number, at
        shift += 7
    raise ValueError("bad number")


def _put(pieces: "list[Any]", value: "Any") -> None:
    out = pieces[-1]
    if isinstance(value, Packed):
        value = [getattr(value, name) for name in value.FIELDS]
    if isinstance(value, _LISTS):
        put_varint(out, len(value) << 2 | _LIST)
        for item in value:
            _put(pieces, item)
    elif isinstance(value, _STRINGS):
        raw = value.encode() if isinstance(value, str) else value
        put_varint(out, len(raw) << 2 | (_TEXT if isinstance(value, str) else _BYTES))
        if len(out) + len(raw) > _PIECE_BYTES:
            pieces += (raw, bytearray())
        else:
            out.extend(raw)
    else:
        put_varint(out, (value << 1 if value >= 0 else ~value << 1 | 1) << 2)


def _get(data: "bytes | bytearray | memoryview", at: int, depth: int, items: "list[Any]") -> int:
    """Fill the list with the values from this position on, and return the position after them."""
    for place in range(len(items)):
        # As `get_varint`, whose call would cost more than all the rest.
        head, shift, byte = 0, 0, 0x80
        while byte > 0x7F:
            if at == len(data) or shift == _MAX_VARINT_BITS:
                raise ValueError("bad number")
            byte = data[at]
            head, shift, at = head | (byte & 0x7F) << shift, shift + 7, at + 1
        kind, size = head & 3, head >> 2
        if kind == _INT:
            items[place] = ~(size >> 1) if size & 1 else size >> 1
        elif size > len(data) - at or depth > _MAX_DEPTH:
            raise ValueError("bad length")
        elif kind == _LIST:
            items[place] = [0] * size
            at = _get(data, at, depth + 1, items[place])
        else:
            raw, at = bytes(data[at : at + size]), at + size
            items[place] = raw.decode() if kind == _TEXT else raw
    return at


def pack_pieces(value: "Any") -> "Pieces":
    """It copies nothing long, since a heap in use may have no gap for that."""
    pieces: Pieces = [bytearray()]
    _put(pieces, value)
    return pieces


def pack(value: "Any") -> bytes:
    return b"".join(pack_pieces(value))


def unpack(data: "bytes | bytearray | memoryview") -> "Any":
    """Decode one value. Raises ValueError for anything malformed."""
    values = [0]
    if _get(data, 0, 0, values) != len(data):
        raise ValueError("trailing bytes")
    return values[0]


class Packed:
    """A class stored as the list of its FIELDS. New fields go at the end, with a default.

    The constructor must work without arguments; each default fixes its field's type. A list holds
    integers, unless ITEMS names another type for it.
    """

    FIELDS: "tuple[str, ...]" = ()
    ITEMS: "dict[str, Any]" = {}

    @classmethod
    def from_values(cls, values: "Any") -> "Self":
        """Build from an unpacked list. Raises ValueError when a field has the wrong type."""
        if not isinstance(values, list):
            raise ValueError("not a list")
        self = cls()
        for at in range(min(len(cls.FIELDS), len(values))):  # zip would leave a tuple for each
            name, value = cls.FIELDS[at], values[at]
            default = getattr(self, name)
            if isinstance(default, Packed):
                value = default.from_values(value)
            elif isinstance(default, bool) and value in (0, 1):
                value = bool(value)
            elif type(value) is not type(default):
                raise ValueError(name)
            elif isinstance(value, list):
                item_type = cls.ITEMS.get(name, int)
                if issubclass(item_type, Packed):
                    value = [item_type.from_values(item) for item in value]
                elif any(type(item) is not item_type for item in value):
                    raise ValueError(name)
            setattr(self, name, value)
        return self

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and pack(self) == pack(other)
