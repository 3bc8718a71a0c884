"""Where the log's files are, and how far it has got.

Each write adds to its folder's metadata block. When that is full, littlefs compacts it, reading
the whole block several times for each file in it: 0.1 s a file. So the log's own folder holds only
the two tails that take new entries. Full segments move to shelves: folders which see too few
changes ever to fill their block.
"""

from boltcore.compat import const
from boltcore.formats.logformat import RECORDS, TRACES, Segment
from boltcore.formats.packing import pack
from wrench.store.clock import Clock
from wrench.store.files import save

OK = const(0)
LOW = const(1)
FULL = const(2)

BYTES_A_BLOCK = const(4088)  # of a file: littlefs keeps its pointers in the rest


def blocks_of(segment: Segment) -> int:
    return (segment.size + BYTES_A_BLOCK - 1) // BYTES_A_BLOCK


class Log:
    def __init__(self) -> None:
        self.clock = Clock()
        self.log_id = 0
        self.log_dir = ""
        self.tails: dict[str, Segment] = {}  # by stream
        self.sealed = ""  # the streams whose tail is damaged, and must take no more
        self.shelves: dict[str, list[int]] = {RECORDS: [], TRACES: []}  # each one's first seq
        self.moves = 0  # counts the segments that were shelved or removed
        self.next_seq = 1
        self.synced_seq = 0
        self.missing = 0  # unacknowledged numbers that have no entry
        self.space = OK
        self.spare_blocks = 0  # for the tails, as last counted and since reckoned
        self.note_unsaved = False
        self.damaged: list[str] = []  # "log", "jobs", "bonds": for the mechanic to hear of

    @property
    def unsynced(self) -> int:
        """How many of the log's entries no PC has acknowledged."""
        return self.next_seq - 1 - self.synced_seq - self.missing

    def free_blocks(self) -> int:
        return self.spare_blocks - sum(blocks_of(tail) for tail in self.tails.values())

    def save_note(self) -> None:
        note = [self.log_id, self.synced_seq, self.missing, self.space, self.spare_blocks]
        save("synced", pack(note))
        self.note_unsaved = False

    def note_damage(self, name: str) -> None:
        if name not in self.damaged:
            self.damaged.append(name)
