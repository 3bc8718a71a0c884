"""What the wrench remembers about its user's choices."""

import os

from boltcore.compat import const
from boltcore.formats.packing import Packed
from wrench.drivers.app_dir import APP_DIR

SETTINGS_VERSION = const(1)


class Settings(Packed):
    FIELDS = ("version", "language", "unit", "sleep_minutes")

    def __init__(self) -> None:
        self.version = SETTINGS_VERSION
        self.language = "en"
        self.unit = 0  # N·m, ft·lb, in·lb, kgf·m
        self.sleep_minutes = 10  # 0: never

    def drop_unknown(self) -> None:
        """What this firmware does not know falls back to its default."""
        if self.language != "en" and self.language not in languages():
            self.language = "en"
        if not 0 <= self.unit < 4:
            self.unit = 0


def languages() -> "list[str]":
    return sorted(name[:-6] for name in os.listdir(APP_DIR + "/assets") if name.endswith(".texts"))
