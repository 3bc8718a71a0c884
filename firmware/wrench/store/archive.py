"""Packing the oldest plain segment. It takes many seconds, so it goes in steps and can stop."""

import os

from boltcore.logarchive import pack_segment
from wrench.store import DATA_DIR
from wrench.store.rotation import Survey

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

    from wrench.store import Store

_DRAFT = "packing"


def packing_steps(store: "Store") -> "Generator[None, None, None]":
    survey = Survey(store)
    for segment in survey.records[:-2]:
        if not segment.packed:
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
            break
    survey.judge()
