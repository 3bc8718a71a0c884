"""What the wrench remembers about its user's choices and its own use."""

import os

from boltcore.compat import const
from boltcore.formats.packing import Packed
from wrench.modules import APP_DIR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui import Ui

SETTINGS_VERSION = const(1)


class Settings(Packed):
    FIELDS = ("version", "language", "unit", "sleep_minutes")

    def __init__(self) -> None:
        self.version = SETTINGS_VERSION
        self.language = "en"
        self.unit = 0  # N·m, ft·lb, in·lb, kgf·m
        self.sleep_minutes = 10  # 0: never


def languages() -> "list[str]":
    return sorted(name[:-6] for name in os.listdir(APP_DIR + "/assets") if name.endswith(".texts"))


def load_settings(ui: "Ui") -> Settings:
    """What this firmware does not know falls back to its default."""
    settings = ui.housekeeping.load("settings", Settings)
    if settings.language != "en" and settings.language not in languages():
        settings.language = "en"
    if not 0 <= settings.unit < 4:
        settings.unit = 0
    return settings
