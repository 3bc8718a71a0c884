"""Lets MicroPython import the linker's parts from the one file that holds them all.

An import searches its folder four times, which takes littlefs 55 ms among fifty files.
"""

import sys

import vfs

from boltcore.compat import const
from wrench.drivers.app_dir import APP_DIR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import IO

_MOUNT_POINT = const("/parts")


class _Parts:
    """As much of a file system as an import uses. Part 7 is its file "/p7.mpy"."""

    def mount(self, read_only: bool, make: bool) -> None:
        pass

    def stat(self, path: str) -> "tuple[int, ...]":
        if not (path.endswith(".mpy") and path[2:-4].isdigit()):
            raise OSError
        return (0,) * 10

    def open(self, path: str, mode: str) -> "IO[bytes]":
        """The file starts with each part's offset. An import knows where its part ends."""
        file: IO[bytes] = open(APP_DIR + "/parts.bin", "rb")  # noqa: SIM115
        file.seek(4 * int(path[2:-4]))
        file.seek(int.from_bytes(file.read(4), "little"))
        return file


def mount_parts() -> None:
    vfs.mount(_Parts(), _MOUNT_POINT)
    sys.path.insert(0, _MOUNT_POINT)
