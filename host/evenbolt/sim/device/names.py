"""The heap that the firmware's interned names would take without the stand-ins' among them.

MicroPython keeps names in pools that double in size, so whoever adds one name too many pays for
the next pool. Here a pool with room for all is opened first. Then blocks as large as the firmware's
own pools are taken from its heap, at the first collection after it would have needed them.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_FIRST_POOL_NAMES = 20
_POOL_HEADER_BYTES = 16  # and as much again for the bytearray
_BYTES_PER_NAME = 7
_ROOMY_POOL_BYTES = 2560 * _BYTES_PER_NAME
_PROBE_BYTES = 7

_probes = _probes_at_start = _number_at_start = _newest_module = 0
_pools: "list[bytearray]" = []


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


def recount() -> bool:
    """True if it has looked, which it does only after a module with a new name was imported."""
    global _newest_module
    newest = 0
    for name in sys.modules:
        if id(name) & 7 == 2:
            newest = max(newest, id(name))
    if not _number_at_start or newest <= _newest_module:
        return False
    _newest_module = newest
    names = _probe() - _number_at_start - (_probes - _probes_at_start)
    while names > (_FIRST_POOL_NAMES << len(_pools)) - _FIRST_POOL_NAMES:
        size = _FIRST_POOL_NAMES << len(_pools)
        _pools.append(bytearray(_POOL_HEADER_BYTES + size * _BYTES_PER_NAME))
    return True


def probe_bytes() -> int:
    return (_probes - _probes_at_start) * _PROBE_BYTES
