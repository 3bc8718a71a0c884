"""The same protocol through a cable, by mpremote's raw REPL."""

import base64
import contextlib
from collections.abc import Iterator

from evenbolt.deploy import usb
from evenbolt.deploy.build import installed_module
from evenbolt.errors import OperationError
from evenbolt.link.client import Client, LinkError

_START = f"""
try:
    from {installed_module("wrench.link.usb")} import serve
except ImportError:
    print('none')
"""


class _ReplChannel:
    def __init__(self, board: usb.UsbBoard) -> None:
        self._board = board
        self._answer = b""

    async def send(self, data: bytes) -> None:
        printed = self._board.run(f"serve({base64.b64encode(data).decode()!r})")
        try:
            self._answer = b"".join(map(base64.b64decode, printed.split()))
        except ValueError:
            self._answer = b""

    async def receive(self) -> bytes:
        answer, self._answer = self._answer, b""
        if not answer:
            raise LinkError(f"the answer on {self._board.port} was garbled; check the cable")
        return answer


@contextlib.contextmanager
def connect(port: str | None) -> Iterator[Client]:
    """The wrench stops meanwhile, and restarts afterwards where it was."""
    with usb.connect(port) as board:
        if "none" in board.run(_START):
            raise OperationError(
                f"the board on {board.port} has no Evenbolt firmware; run 'evenbolt flash'"
            )
        # The virtual wrench's cable is a socket on this PC.
        simulated = board.port.startswith(("socket://127.0.0.1:", "socket://localhost:"))
        yield Client(_ReplChannel(board), simulated=simulated)
