"""What the PC says about this boot: chip, wiring, seed, and what survived the last reset."""

import json
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

with open(sys.argv[1]) as _file:
    config: "dict[str, Any]" = json.load(_file)

wiring: "dict[str, int | None]" = config["pins"]
_state: int = config["seed"] % 65536 + 1


def draw(below: int) -> int:
    """A seeded number from 0 up to `below`, without allocating or disturbing `random`."""
    global _state
    _state = _state * 75 % 65537
    return _state % below
