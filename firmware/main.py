"""Starts the wrench."""

import os
import sys

import vfs
from flashbdev import bdev

# As MicroPython mounts it, littlefs finds only 256 blocks in each walk through all files, and
# notes a time with each write. Both make a write to the log slower.
try:
    _files = vfs.VfsLfs2(bdev, lookahead=128, mtime=False)  # type: ignore[abstract]
    vfs.umount("/")
    vfs.mount(_files, "/")
except OSError:
    pass  # another kind of file system

# An update moves /app to /app.old and then puts the new one in place. If power fails between
# those two renames, the old firmware starts. Every further entry would slow each import.
sys.path[:] = ["/app" if "app" in os.listdir("/") else "/app.old"]

from wrench.app import start  # noqa: E402

start()
