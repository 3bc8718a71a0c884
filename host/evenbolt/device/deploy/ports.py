"""Finding a board's serial port, and finding it again after a reset has taken it away."""

import os
import re
import time

from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from evenbolt.errors import OperationError

_ESPRESSIF = 0x303A
# Espressif's own USB, and the three makers of the usual serial bridges.
_BOARD_VENDORS = {_ESPRESSIF, 0x10C4, 0x1A86, 0x0403}
_LEAVE_S = 0.5
_RETURN_S = 20
_MAC_DIGITS = 12


def likely_ports() -> list[str]:
    usb_ports = [port for port in list_ports.comports() if port.vid is not None]
    likely = [port for port in usb_ports if port.vid in _BOARD_VENDORS] or usb_ports
    return sorted(port.device for port in likely)


def find_port() -> str:
    names = likely_ports()
    if not names:
        raise OperationError(
            "no USB serial port found; wake the wrench with OK and plug it in with a cable that "
            "carries data, or name the port with --port"
        )
    if len(names) > 1:
        raise OperationError(
            f"several serial ports could be the wrench ({', '.join(names)}); use --port"
        )
    return names[0]


def _identity(port: ListPortInfo) -> str:
    """The ROM and MicroPython both give the chip's MAC as serial number, each in its own way."""
    mac = re.sub("[^0-9a-f]", "", (port.serial_number or "").lower())[:_MAC_DIGITS]
    return mac if len(mac) == _MAC_DIGITS else ""


def _socket(port: ListPortInfo) -> str:
    return (port.location or "").partition(":")[0]


class Port:
    """A bridge's port stays. The S3's own leaves at each reset, and may return renamed."""

    def __init__(self, name: str | None) -> None:
        self.name = name or find_port()
        spellings = (self.name.casefold(), os.path.realpath(self.name).casefold())
        listed = (port for port in list_ports.comports() if port.device.casefold() in spellings)
        self._listed = next(listed, None)
        vendor = self._listed.vid if self._listed else None
        self.is_native = vendor == _ESPRESSIF
        self.is_bridge = vendor is not None and not self.is_native

    def follow(self) -> None:
        """After a reset, wait for the same chip, under whatever name."""
        if not self.is_native:
            return
        time.sleep(_LEAVE_S)
        deadline_s = time.monotonic() + _RETURN_S
        while not (found := next(filter(self._is_same_chip, list_ports.comports()), None)):
            if time.monotonic() > deadline_s:
                raise OperationError(
                    f"the port {self.name} left at a reset and has not returned; press the "
                    "board's reset button or use its UART socket, and run the command again"
                )
            time.sleep(0.1)
        self.name = found.device

    def _is_same_chip(self, port: ListPortInfo) -> bool:
        """Another board that happens to appear must never be taken for this one."""
        known = self._listed
        if not known or port.vid != _ESPRESSIF:
            return False
        if _identity(known) and _identity(port):
            return _identity(known) == _identity(port)
        return _socket(known) == _socket(port) if _socket(known) else port.device == self.name
