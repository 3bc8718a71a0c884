"""Stands in for `sys`, to name the ESP32 port instead of the unix one."""

import sys as _host_sys
from collections import namedtuple
from sys import byteorder, exit, maxsize, modules, path, print_exception, stdout, version_info

from device.config import config

__all__ = [
    "byteorder", "exit", "maxsize", "modules", "path", "print_exception", "stdout", "version_info",
]  # fmt: skip

_XTENSAWIN = 10 << 10
_Implementation = namedtuple("_Implementation", "name version _machine _mpy")  # type: ignore[misc]

argv: "list[str]" = []
stderr = stdout
platform: str = config["platform"]
version = "3.4.0; MicroPython v%d.%d.%d" % tuple(config["version"])
implementation = _Implementation(
    "micropython",
    tuple(config["version"]) + ("",),
    config["machine"],
    _host_sys.implementation._mpy & 0x3FF | _XTENSAWIN,
)
