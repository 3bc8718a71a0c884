"""The folder in flash that holds the firmware, its fonts and its texts."""

APP_DIR = __file__[: __file__.rindex("/wrench")]
