"""Finding the frames in a file. Damage costs only the frames it hits."""

from boltcore.formats.logformat import frame_size, unframe

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import IO


def body_at(file: "IO[bytes]", at: int, size: int, seed: int) -> "tuple[bytes | bytearray, int]":
    """The body of the frame at this offset, and the frame's end. Raises ValueError."""
    file.seek(at)
    head = file.read(2)
    end = at + frame_size(head)
    if end > size:
        raise ValueError("cut short")
    return unframe(head + file.read(end - at - 2), seed), end


def bodies(
    file: "IO[bytes]",
    size: int,
    seed: int = 0,
    read_at: "Callable[[int], tuple[bytes | bytearray, int]] | None" = None,
    at: int = 0,
) -> "Iterator[bytes | bytearray | int]":
    """Each intact frame's body, and for each damaged stretch its length in bytes."""
    skipped = 0
    while at < size:
        try:
            body, at = read_at(at) if read_at else body_at(file, at, size, seed)
        except ValueError:
            at += 1
            skipped += 1
            continue
        if skipped:
            yield skipped
            skipped = 0
        if body:
            yield body
    if skipped:
        yield skipped
