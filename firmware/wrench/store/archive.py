"""Packing the oldest plain segment. It takes many seconds, so it goes in steps and can stop."""

import os

from boltcore.formats.logarchive import pack_segment
from wrench.store import DATA_DIR, StoreFull
from wrench.store.rotation import Survey

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

    from wrench.store import Store

_DRAFT = "packing"


def step(store: "Store", idle: bool) -> bool:
    """Go on while idle, and else give up. Returns whether more steps follow."""
    steps = store.packing = store.packing or _packing_steps(store)
    try:
        if idle and store.crowded:
            next(steps)
            return True
        steps.close()
    except StopIteration:
        pass
    except (OSError, MemoryError, ValueError, StoreFull):
        store.crowded = False  # until the next survey; the plain file is still there
    store.packing = None
    store.release()
    return False


def _packing_steps(store: "Store") -> "Generator[None, None, None]":
    survey = Survey(store)
    segment = survey.next_to_pack()
    if segment:
        plain_path = store.log_dir + segment.name()
        size = 0
        try:
            with open(plain_path, "rb") as plain, open(DATA_DIR + _DRAFT, "wb") as draft:
                for piece in pack_segment(plain, segment.size, segment.seq):
                    size += draft.write(piece)
                    yield
            survey.note_packed(segment, size)
            os.rename(DATA_DIR + _DRAFT, store.log_dir + segment.name())
        finally:
            store.delete(_DRAFT)
        os.remove(plain_path)
    survey.judge()
