"""The same requests through the raw REPL, where the firmware itself is not running."""

import json
from binascii import a2b_base64, b2a_base64

from wrench.link import Link
from wrench.link.conversation import whole_answer
from wrench.modules import APP_DIR
from wrench.store import Store


class _Parts:
    """As much of the device as requests use."""

    def __init__(self) -> None:
        with open(APP_DIR + "/board.json") as file:
            self.board = json.load(file)
        self.rated_mnm = self.board["rated_nm"] * 1000
        self.store = Store()


_link = Link(None, _Parts())  # type: ignore[arg-type]


def serve(request_base64: str) -> None:
    """Print the answer's frames, one a line."""
    for data in whole_answer(_link, a2b_base64(request_base64)):
        print(b2a_base64(data).decode(), end="")
