"""Carrying a log of version 1, all in one folder, over to version 2.

Each file moves by one rename, oldest first, so after a power cut the rest simply follow.
"""

import os

from boltcore.formats.logformat import RECORDS, TRACES
from boltcore.formats.logreader import parse_name
from wrench.store.files import delete
from wrench.store.log import Log
from wrench.store.upkeep import shelve


def carry_over(log: Log, old_dir: str) -> None:
    for scratch in ("packing", "tails"):
        delete(scratch)
    names = os.listdir(old_dir)
    for name in sorted(names, key=_age):
        segment, path = parse_name(name), old_dir + "/" + name
        if not segment:
            os.rename(path, log.log_dir + name)
        # A power cut can leave a packed file beside its plain one, which then counts.
        elif segment.packed and RECORDS + name[1:] in names:
            os.remove(path)
        else:
            shelve(log, segment, path)
    os.rmdir(old_dir)


def _age(name: str) -> "tuple[bool, int, str]":
    segment = parse_name(name)
    return name[0] == TRACES, segment.seq if segment else 0, name
