"""Stands in for `os`: the real filesystem calls, with a seeded `urandom` and the chip's name."""

import hashlib
from collections import namedtuple
from os import chdir, getcwd, ilistdir, listdir, mkdir, remove, rename, rmdir, stat, statvfs, unlink

from device import meter
from device.config import config

__all__ = [
    "chdir", "getcwd", "ilistdir", "listdir", "mkdir", "remove", "rename", "rmdir", "stat",
    "statvfs", "unlink",
]  # fmt: skip

sep = "/"
_Uname = namedtuple("_Uname", ("sysname", "nodename", "release", "version", "machine"))
_draws = 0


def urandom(size: int) -> bytes:
    global _draws
    with meter.outside:
        data = b""
        while len(data) < size:
            _draws += 1
            data += hashlib.sha256(b"%d %d" % (config["seed"], _draws)).digest()
    return data[:size]


def sync() -> None:
    """littlefs commits when a file is flushed or closed; this does nothing on the chip either."""


def uname() -> _Uname:
    release = "%d.%d.%d" % tuple(config["version"])
    return _Uname(config["platform"], config["platform"], release, "v" + release, config["machine"])
