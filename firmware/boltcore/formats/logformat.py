"""Writing the log, and the checksummed frame that files and messages share.

docs/reference/log-format.md is the specification; logreader.py is the way back.
"""

from binascii import crc32

from boltcore.compat import const
from boltcore.formats.packing import get_varint, put_varint

TYPE_CHECKING = False
if TYPE_CHECKING:
    from boltcore.formats.packing import Pieces

LOG_VERSION = const(2)
FILE_VERSION = const(1)
MAX_BODY_BYTES = const(4096)
CHECKSUM_BYTES = const(4)

RECORDS = const("r")
TRACES = const("t")
PACKED = const("p")  # records too, from version 1: see logarchive.py
SEGMENT_BYTES = const(32768)  # from this size on, a segment takes no further session


def frame_pieces(body: "Pieces", seed: int = 0) -> "Pieces":
    size, head = sum(map(len, body)), bytearray()
    if not 0 < size <= MAX_BODY_BYTES:
        raise ValueError("frame size")
    put_varint(head, size)
    pieces: Pieces = [head]
    pieces += body
    for piece in pieces:
        seed = crc32(piece, seed)
    pieces.append(seed.to_bytes(CHECKSUM_BYTES, "little"))
    return pieces


def frame(body: "bytes | bytearray", seed: int = 0) -> bytearray:
    return bytearray().join(frame_pieces([body], seed))


def frame_size(data: "bytes | bytearray", at: int = 0) -> int:
    """The size that the frame at this position claims. Raises ValueError if it cannot be one."""
    size, start = get_varint(data, at)
    if not 0 < size <= MAX_BODY_BYTES or start - at > 2:
        raise ValueError("frame size")
    return start - at + size + CHECKSUM_BYTES


def unframe(data: "bytes | bytearray", seed: int = 0) -> "bytes | bytearray":
    """The body of exactly one intact frame. Raises ValueError for anything else."""
    checksum = int.from_bytes(data[-CHECKSUM_BYTES:], "little")
    if frame_size(data) != len(data) or crc32(data[:-CHECKSUM_BYTES], seed) != checksum:
        raise ValueError("checksum")
    return data[get_varint(data, 0)[1] : -CHECKSUM_BYTES]


class Segment:
    """One file of the log. Its entries count their sequence and boot numbers from its name's."""

    def __init__(
        self, stream: str, seq: int, boot: int, bolts_before: int = 0, size: int = 0
    ) -> None:
        self.packed = stream == PACKED
        self.stream = RECORDS if self.packed else stream
        self.seq = seq
        self.boot = boot
        self.bolts_before = bolts_before  # only version 1 counted these
        self.size = size

    def name(self) -> str:
        letter = PACKED if self.packed else self.stream
        return "%s%d-%d-%d" % (letter, self.seq, self.boot, self.bolts_before)

    def entry(self, seq: int, boot: int, uptime_s: int, kind: int, payload: "Pieces") -> "Pieces":
        head = bytearray()
        for number in (seq - self.seq, boot - self.boot, uptime_s, kind):
            put_varint(head, number)
        return frame_pieces([head] + payload, self.seq)
