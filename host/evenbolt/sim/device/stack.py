"""How deep the firmware goes into the C stack. It is deepest while an import reads the flash."""

import builtins

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Each import under way holds a path on the stack: 4,096 bytes here, and 128 on the ESP32.
_LONGER_PATH_BYTES = 4096 - 128

_micropython: "Any" = micropython
_builtins: "Any" = builtins
_import = _builtins.__import__
_imports = 0
deepest_bytes = 0


def note() -> None:
    global deepest_bytes
    deepest_bytes = max(deepest_bytes, _micropython.stack_use() - _imports * _LONGER_PATH_BYTES)


def _counted_import(*arguments: "Any") -> "Any":
    global _imports
    _imports += 1
    try:
        return _import(*arguments)
    finally:
        _imports -= 1


def count_imports() -> None:
    _builtins.__import__ = _counted_import
