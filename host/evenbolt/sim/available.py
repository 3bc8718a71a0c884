"""Whether the simulator can run on this PC. This module needs nothing that the simulator needs."""

import importlib.util
import sys

from evenbolt.errors import OperationError

_PACKAGES = ("bumble", "littlefs", "PIL")


def require_simulator() -> None:
    if sys.platform == "win32":  # its MicroPython has no littlefs and no framebuf
        raise OperationError(
            "the simulator does not run on Windows itself: run 'wsl --install', "
            'then install "evenbolt[sim]" and run this command inside WSL'
        )
    if not all(map(importlib.util.find_spec, _PACKAGES)):
        raise OperationError('this needs the simulator: pip install "evenbolt[sim]"')
