"""Where the firmware sources and the board files are, in a checkout and in an installed wheel."""

from pathlib import Path

import boltcore

_PACKAGE = Path(__file__).resolve().parent
_CHECKOUT = _PACKAGE.parents[1]
_ROOT = _CHECKOUT if _PACKAGE.parent.name == "host" else _PACKAGE / "_bundled"

BOARDS_DIR = _ROOT / "boards"
MAIN_FILE = _ROOT / "firmware" / "main.py"
WRENCH_DIR = _ROOT / "firmware" / "wrench"
BOLTCORE_DIR = Path(boltcore.__file__).resolve().parent
