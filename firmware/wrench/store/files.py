"""Small named files, and the one way to write to flash.

littlefs commits a file when it is closed, and a power cut restores the last commit. So each
change ends with a close.
"""

import gc
import os

from boltcore.compat import const
from boltcore.formats.logformat import FILE_VERSION, frame_pieces, unframe

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import IO

    from boltcore.formats.packing import Pieces

DATA_DIR = const("/data/")
ENOENT = const(2)
ENOSPC = const(28)


class StoreFull(Exception):
    """Only unsynced records are left to make room."""


class Damaged(Exception):
    """A file fails its checksum. The argument is its name."""


def write_file(path: str, mode: str, write: "Callable[[IO[bytes]], object]") -> None:
    """A power cut or a lack of space leaves the file as it was.

    Any other exception closes it, and so commits it half written. For a file that counts, `write`
    must therefore neither allocate nor jump, since a jump is where Ctrl-C arrives.
    """
    # littlefs may overlook blocks freed since its last scan. Failing makes it scan again.
    for _ in range(2):
        try:
            with open(path, mode) as file:
                write(file)
            return
        except OSError as error:
            if error.errno != ENOSPC:
                raise
        gc.collect()  # a file that an abandoned generator left open still holds its blocks
    raise StoreFull


def put_pieces(file: "IO[bytes]", pieces: "Pieces") -> None:
    # Unlike a `for`, this loop neither allocates nor jumps.
    all(filter(file.write, pieces))  # type: ignore[arg-type]


def write_pieces(path: str, mode: str, pieces: "Pieces") -> None:
    write_file(path, mode, lambda file: put_pieces(file, pieces))


def size_of(name: str) -> int:
    try:
        return os.stat(DATA_DIR + name)[6]
    except OSError:
        return 0


def load(name: str) -> "bytes | None":
    """A small file's content, or None if there is none. Raises Damaged."""
    try:
        with open(DATA_DIR + name, "rb") as file:
            data = file.read()
        if not data:
            return None  # a power cut can leave a new file empty
        body = unframe(data)
        if body[0] == FILE_VERSION:
            return bytes(body[1:])
    except OSError as error:
        if error.errno == ENOENT:
            return None
    except ValueError:
        pass
    raise Damaged(name)


def save(name: str, *content: "bytes | bytearray") -> None:
    body: Pieces = [bytes((FILE_VERSION,))]
    body += content
    write_pieces(DATA_DIR + name, "wb", frame_pieces(body))


def delete(name: str) -> None:
    try:
        os.remove(DATA_DIR + name)
    except OSError as error:
        if error.errno != ENOENT:
            raise
