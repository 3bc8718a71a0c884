"""Reaching the firmware that is on a board, through its cable."""

from evenbolt.device.deploy.linker import installed_module
from evenbolt.device.deploy.usb import UsbBoard
from evenbolt.errors import OperationError

# A linked build has `wrench_store_usb` where a plain one has `wrench.store.usb`, or, for a module
# above the layers, `wrench.selftest_usb`.
_IMPORT = """
for name in {names!r}:
    try:
        firmware = __import__(name, None, None, ('',))
        break
    except ImportError:
        pass
else:
    print('none')
"""


def import_firmware(board: UsbBoard, module: str) -> None:
    """Later scripts know the module as `firmware`."""
    names = (installed_module(module), module, module.replace(".usb", "_usb"))
    if "none" in board.run(_IMPORT.format(names=names)):
        raise OperationError(
            f"the board on {board.port} has no Evenbolt firmware; run 'evenbolt flash'"
        )


def is_simulated(board: UsbBoard) -> bool:
    """The virtual wrench's cable is a socket on this PC."""
    return board.port.startswith(("socket://127.0.0.1:", "socket://localhost:"))
