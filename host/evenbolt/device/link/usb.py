"""The same protocol through a cable, by mpremote's raw REPL."""

import base64
import contextlib
import re
from collections.abc import Iterator

from evenbolt.device.deploy import usb
from evenbolt.device.deploy.installed import import_firmware, is_simulated
from evenbolt.device.link.client import Client, LinkError

# The chip's own log shares this port, with lines such as "E (1234) i2c: ...".
_CHIP_LOG = re.compile(r"(\x1b\[[\d;]*m)?[EWI] \(\d+\) .*\n")


class _ReplChannel:
    def __init__(self, board: usb.UsbBoard) -> None:
        self._board = board
        self._answer = b""

    async def send(self, data: bytes) -> None:
        printed = self._board.run(f"firmware.serve({base64.b64encode(data).decode()!r})")
        try:
            self._answer = b"".join(map(base64.b64decode, _CHIP_LOG.sub("", printed).split()))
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
        import_firmware(board, "wrench.link.usb")
        yield Client(_ReplChannel(board), simulated=is_simulated(board))
