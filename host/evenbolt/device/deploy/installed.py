"""Reaching the firmware that is on a board, through its cable."""

from evenbolt.device.deploy.linker import installed_module
from evenbolt.device.deploy.usb import UsbBoard
from evenbolt.errors import OperationError

# The linked build and the plain one name a module differently.
_IMPORT = """
try:
    import {linked} as firmware
except ImportError:
    try:
        import {plain} as firmware
    except ImportError:
        print('none')
"""


def import_firmware(board: UsbBoard, module: str) -> None:
    """Later scripts know the module as `firmware`."""
    if "none" in board.run(_IMPORT.format(linked=installed_module(module), plain=module)):
        raise OperationError(
            f"the board on {board.port} has no Evenbolt firmware; run 'evenbolt flash'"
        )


def is_simulated(board: UsbBoard) -> bool:
    """The virtual wrench's cable is a socket on this PC."""
    return board.port.startswith(("socket://127.0.0.1:", "socket://localhost:"))
