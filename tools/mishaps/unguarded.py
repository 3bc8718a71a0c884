"""A build whose guard sees nothing. The firmware itself has no such switch."""

import functools

from evenbolt.device.deploy.build import APP_DIR, build, firmware_sources
from evenbolt.errors import OperationError

_GUARD_FILE = "wrench/measure/guard.py"
_WATCH = b"    def watch(self) -> None:\n"


@functools.cache
def firmware_without_guard() -> dict[str, bytes]:
    """Content by path on the device."""
    sources = {name: path.read_bytes() for name, path in firmware_sources().items()}
    if _WATCH not in sources[_GUARD_FILE]:
        raise OperationError(f"{_GUARD_FILE} has no method `watch` to blank")
    sources[_GUARD_FILE] = sources[_GUARD_FILE].replace(_WATCH, _WATCH + b"        return\n")
    return {f"{APP_DIR}/{name}": data for name, data in build(sources, "wrench.app").items()}
