"""A file's bytes, and its text in whichever encoding it came."""

import codecs
import io
import re
from collections.abc import Iterator
from pathlib import Path

from evenbolt.errors import InputError, worded

MAX_FILE_BYTES = 32 * 2**20

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SNIFF_BYTES = 65_536
_PIECE_CHARS = 2**18
_CP1251_WORD = re.compile(rb"[A-Za-z\xa5\xa8\xaa\xaf\xb2\xb3\xb4\xb8\xba\xbf\xc0-\xff]{2,}")
# №, and a letter by itself as in "Н·м" or "А-17", unless cp1252 has ×, Ø, à, å, è, é or ø there.
_CP1251_LONE = re.compile(
    rb"\xb9|(?<![A-Za-z\xc0-\xff])[^\x00-\xbf\xd7\xd8\xe0\xe5\xe8\xe9\xf8](?![A-Za-z\xc0-\xff])"
)
_UTF8_SEQUENCE = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")


def read_bytes(path: Path | str, max_bytes: int = MAX_FILE_BYTES) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(max_bytes + 1)
    except FileNotFoundError:
        raise InputError(worded("no_file", place=path)) from None
    except OSError as error:
        cause = worded("folder") if Path(path).is_dir() else error.strerror
        raise InputError(f"{path}: {cause}") from None
    if len(data) > max_bytes:
        limit = f"{max_bytes >> 20} MiB" if max_bytes >> 20 else f"{max_bytes >> 10} KiB"
        raise InputError(worded("large_file", place=path, limit=limit))
    return data


def _code_page(data: bytes) -> str:
    """Cyrillic words are mostly high bytes; Western words have one here and there.

    General detectors guess badly on the two or three words of a header.
    """
    cyrillic = len(_CP1251_LONE.findall(data))
    western = 0
    for word in _CP1251_WORD.findall(data):
        high = sum(byte > 0x7F for byte in word)
        if 3 * high > 2 * len(word):
            cyrillic += high
        else:
            western += high
    return "cp1251" if cyrillic > western else "cp1252"


def _pieces(data: bytes, encoding: str) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(data), encoding, newline="")
    while piece := stream.read(_PIECE_CHARS):
        yield piece + stream.readline()


def _encoding(data: bytes) -> str:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    start = data[:_SNIFF_BYTES]
    if start.count(0) > len(start) // 8:
        return "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    try:
        for _ in _pieces(data, "utf-8"):
            pass
    except UnicodeDecodeError:
        # Where most of it is sound UTF-8, the rest is damage and no code page.
        sound = len(_UTF8_SEQUENCE.findall(start))
        if sound < max(3, start.decode("utf-8", "replace").count("\ufffd")):
            return _code_page(start)
    return "utf-8"


def guessed_code_page(data: bytes) -> str | None:
    """Nothing in a file marks its code page, and any other one decodes as one of these two."""
    encoding = _encoding(data)
    return None if encoding.startswith("utf") else encoding


def decode(data: bytes, path: Path | str) -> list[str]:
    """The text, in pieces of whole lines. As one string, it would be copied whole at each step."""
    encoding = _encoding(data)
    try:
        pieces = [_tidy_line_ends(piece) for piece in _pieces(data, encoding)] or [""]
    except UnicodeDecodeError:
        line = data.decode(encoding, "replace").partition("\ufffd")[0].count("\n") + 1
        raise InputError(worded("not_text", place=path, line=line, encoding=encoding)) from None
    pieces[-1] = pieces[-1].rstrip("\x1a\x00")  # DOS programs end a file with Ctrl-Z
    line = 1
    for piece in pieces:
        if control := _CONTROL.search(piece):
            line += piece.count("\n", 0, control.start())
            raise InputError(worded("control_character", path=path, line=line))
        line += piece.count("\n")
    if not any(piece.strip() for piece in pieces):
        raise InputError(worded("empty_file", place=path))
    return pieces


def _tidy_line_ends(text: str) -> str:
    text = text.replace("\ufeff", "")  # joined files keep a mark in the middle
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path | str, max_bytes: int = MAX_FILE_BYTES) -> str:
    """The text of a UTF-8, UTF-16, cp1251 or cp1252 file, with `\\n` for every line end."""
    return "".join(decode(read_bytes(path, max_bytes), path))
