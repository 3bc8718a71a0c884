"""Looks texts up in flash. The build makes one file a language from texts.tsv."""

import struct

from boltcore.compat import const
from wrench.drivers.app_dir import APP_DIR

_BUCKETS = const(127)


class Texts:
    def __init__(self, language: str) -> None:
        # Kept open: finding a file on littlefs costs far more than reading a text.
        self._file = open(APP_DIR + "/assets/" + language + ".texts", "rb")  # noqa: SIM115

    def get(self, key: str) -> str:
        """Raises KeyError for a key that the table lacks."""
        name = key.encode()
        self._file.seek(sum(name) % _BUCKETS * 4)
        start, end = struct.unpack("<II", self._file.read(8))
        self._file.seek(start)
        parts = self._file.read(end - start).split(b"\0" + name + b"\t")
        if len(parts) < 2:
            raise KeyError(key)
        return str(parts[1].split(b"\0", 1)[0], "utf-8")

    def close(self) -> None:
        self._file.close()
