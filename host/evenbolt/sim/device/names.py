"""The heap that the firmware's interned names would take without the stand-ins' among them.

MicroPython keeps names in pools that double in size, so whoever adds one name too many pays for
the next pool. Here a pool with room for all is opened first, and the firmware's are worked out.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_FIRST_POOL_NAMES = 20
_POOL_HEADER_BYTES = 32
_BYTES_PER_NAME = 7
_ROOMY_POOL_BYTES = 2560 * _BYTES_PER_NAME
_PROBE_BYTES = 7

_probes = _probes_at_start = _number_at_start = _pool_bytes = 0
_newest_module = 0


def _probe() -> int:
    """Intern one more name. Its number, above three tag bits, counts all the names so far."""
    global _probes
    _probes += 1
    hasattr(sys, "~%05d" % _probes)
    return id("~%05d" % _probes) >> 3


def reserve(allocated_bytes: "Callable[[], int]") -> None:
    global _probes_at_start, _number_at_start
    grown_bytes = 0
    while grown_bytes < _ROOMY_POOL_BYTES:
        before = allocated_bytes()
        _number_at_start = _probe()
        grown_bytes = allocated_bytes() - before
    _probes_at_start = _probes


def recount() -> None:
    """Allocates. It looks only after a module with a new name has been imported."""
    global _newest_module, _pool_bytes
    newest = max(id(name) for name in sys.modules if id(name) & 7 == 2)
    if not _number_at_start or newest <= _newest_module:
        return
    _newest_module = newest
    names = _probe() - _number_at_start - (_probes - _probes_at_start)
    _pool_bytes, size = 0, _FIRST_POOL_NAMES
    while names > 0:
        _pool_bytes += _POOL_HEADER_BYTES + size * _BYTES_PER_NAME
        names -= size
        size *= 2


def correction_bytes() -> int:
    return _pool_bytes - (_probes - _probes_at_start) * _PROBE_BYTES
