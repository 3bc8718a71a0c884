"""The flash partition as seen from the PC: a littlefs image with the ESP32 port's parameters."""

from collections.abc import Mapping
from posixpath import dirname
from typing import Any

from littlefs import LittleFS, LittleFSError, UserContext

BLOCK_BYTES = 4096
BLOCKS = 512
BLANK_IMAGE = b"\xff" * (BLOCK_BYTES * BLOCKS)
_SIZES: dict[str, Any] = {"read_size": 32, "prog_size": 32, "cache_size": 128, "lookahead_size": 32}


def blank_image(blocks: int) -> bytes:
    """Modules of 4, 8 and 16 MB have 512, 1,536 and 3,584 blocks."""
    return b"\xff" * (BLOCK_BYTES * blocks)


def _open(image: bytes) -> tuple[LittleFS, UserContext]:
    blocks, rest = divmod(len(image), BLOCK_BYTES)
    if rest or blocks < BLOCKS:
        raise ValueError(f"a flash image has {BLOCKS} or more whole blocks, not {len(image)} bytes")
    context = UserContext(0)
    context.buffer = bytearray(image)
    filesystem = LittleFS(
        context, mount=False, block_size=BLOCK_BYTES, block_count=blocks, block_cycles=100, **_SIZES
    )
    if image.count(0xFF, 0, 2 * BLOCK_BYTES) == 2 * BLOCK_BYTES:
        filesystem.format()
    filesystem.mount()
    return filesystem, context


def _read(filesystem: LittleFS, path: str) -> bytes | None:
    try:
        with filesystem.open(path, "rb") as file:
            return bytes(file.read())
    except (FileNotFoundError, LittleFSError):
        return None


def with_files(image: bytes, files: Mapping[str, bytes | None]) -> bytes:
    """The image with these files in it, and those given as None removed."""
    if not files:
        return image
    filesystem, context = _open(image)
    for path, content in files.items():
        if _read(filesystem, path) == content:
            continue
        if content is None:
            filesystem.remove(path)
            continue
        if dirname(path).strip("/"):
            filesystem.makedirs(dirname(path), exist_ok=True)
        with filesystem.open(path, "wb") as file:
            file.write(content)
    return bytes(context.buffer)


def read_file(image: bytes, path: str) -> bytes:
    content = _read(_open(image)[0], path)
    if content is None:
        raise FileNotFoundError(path)
    return content


def read_files(image: bytes) -> dict[str, bytes]:
    """Content by path."""
    filesystem, _ = _open(image)
    return {path: _read(filesystem, path) or b"" for path in list_files(image)}


def list_files(image: bytes) -> dict[str, int]:
    """Size by path."""
    filesystem, _ = _open(image)
    paths = [
        f"{top.rstrip('/')}/{name}" for top, _, names in filesystem.walk("/") for name in names
    ]
    return {path: filesystem.stat(path).size for path in sorted(paths)}
