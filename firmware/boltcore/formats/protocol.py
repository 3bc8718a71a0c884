"""The messages between wrench and PC. docs/reference/protocol.md is the specification.

A message is a packed list in a frame, and starts with its code. The PC sends one request at a
time; the wrench answers with any number of PART and WAIT messages, and then OK or ERROR.
"""

from boltcore.compat import const
from boltcore.formats.logformat import frame, frame_size, unframe
from boltcore.formats.packing import get_varint, pack, unpack

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

PROTOCOL_VERSION = const(1)
MAX_REQUEST_BYTES = const(2048)

HELLO = const(1)
SET_TIME = const(2)
LIST = const(3)
READ = const(4)
ACKNOWLEDGE = const(5)
PUT_JOB = const(6)
RENEW_LOG = const(7)

OK = const(0)
ERROR = const(1)
PART = const(2)
WAIT = const(3)

MALFORMED = const(1)
TOO_LARGE = const(2)
BUSY = const(3)
UNKNOWN = const(4)
GONE = const(5)
FULL = const(6)
JOB_UNFIT = const(7)
JOB_RUNNING = const(8)
INTERRUPTED = const(9)


def encode(*message: "Any") -> bytearray:
    return frame(pack(message))


def decode(data: "bytes | bytearray") -> "list[Any]":
    """The message in exactly one frame. Raises ValueError for anything else."""
    message = unpack(unframe(data))
    if not (isinstance(message, list) and message and isinstance(message[0], int)):
        raise ValueError("not a message")
    return message


def first_frame_size(data: "bytes | bytearray") -> int:
    """How many bytes the first frame has, or 0 until all have come. Raises ValueError."""
    size = frame_size(data) if len(data) > 1 else 0
    return size if size <= len(data) else 0


def is_last(data: "bytes | bytearray") -> bool:
    """Whether this frame of an answer is its OK or ERROR, without unpacking it."""
    code_at = get_varint(data, get_varint(data, 0)[1])[1]
    return data[code_at] >> 3 in (OK, ERROR)
