"""Where the firmware lives, and how to give back the heap that a finished part of it held."""

import sys

APP_DIR = __file__[: __file__.rindex("/wrench")]


def unload(*names: str) -> None:
    """Forget these modules. The next collection frees their code once nothing refers to it."""
    for name in names:
        if name in sys.modules:
            del sys.modules[name]
            package, _, leaf = name.rpartition(".")
            if hasattr(sys.modules.get(package), leaf):
                delattr(sys.modules[package], leaf)
