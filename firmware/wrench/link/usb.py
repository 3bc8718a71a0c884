"""The same requests through the raw REPL, where the firmware itself is not running."""

import json
from binascii import a2b_base64, b2a_base64

from wrench.drivers.app_dir import APP_DIR
from wrench.link.endpoint import Endpoint
from wrench.link.requests import answer
from wrench.store.store import Store


def _endpoint() -> Endpoint:
    with open(APP_DIR + "/board.json") as file:
        return Endpoint(Store(), json.load(file))


_wrench = _endpoint()


def serve(request_base64: str) -> None:
    """Print the answer's frames, one a line."""
    for data in answer(_wrench, a2b_base64(request_base64)):
        if data:
            print(b2a_base64(data).decode(), end="")
