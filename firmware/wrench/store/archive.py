"""Packing a segment in place. It takes seconds, so only a crowded log pays for it."""

import os

from boltcore.logarchive import pack_segment
from wrench.store import DATA_DIR

TYPE_CHECKING = False
if TYPE_CHECKING:
    from boltcore.logformat import Segment
    from wrench.store import Store

_DRAFT = "packing"


def pack_file(store: "Store", segment: "Segment") -> None:
    plain_path = store.log_dir + segment.name()
    size = 0
    try:
        with open(plain_path, "rb") as plain, open(DATA_DIR + _DRAFT, "wb") as draft:
            for piece in pack_segment(plain, segment.size, segment.seq):
                size += draft.write(piece)
    except (OSError, MemoryError, ValueError):
        store.delete(_DRAFT)  # the plain one stays, and the job matters more
        return
    segment.packed, segment.size = True, size
    os.rename(DATA_DIR + _DRAFT, store.log_dir + segment.name())
    os.remove(plain_path)
