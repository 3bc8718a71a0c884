"""Where the log's files are, and how far it has got.

Each write adds to its folder's metadata block. When that is full, littlefs compacts it, reading
the whole block several times for each file in it: 0.1 s a file. So the log's own folder holds only
the two tails that take new entries. Full segments move to shelves: folders which see too few
changes ever to fill their block.

The first write to an open file also erases a block, for a copy of the file's last one, and that
may take 0.4 s. So a tail can be opened ahead of its next entry, at a time when nobody waits.
"""

import gc

from boltcore.compat import const
from boltcore.formats.logformat import RECORDS, TRACES, Segment
from boltcore.formats.packing import pack
from wrench.store.clock import Clock
from wrench.store.files import ENOSPC, put_pieces, save

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import IO

    from boltcore.formats.packing import Pieces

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
        self.moves = 0  # counts the segments that were shelved, removed or rewritten
        self.next_seq = 1
        self.synced_seq = 0
        self.missing = 0  # unacknowledged numbers that have no entry
        self.space = OK
        self.spare_blocks = 0  # for the tails, as last counted and since reckoned
        self.note_unsaved = False
        self.damaged: list[str] = []  # "log", "jobs", "bonds": for the mechanic to hear of
        self.opened: dict[str, IO[bytes]] = {}  # the tails that were opened ahead, by stream
        self.unwritten_traces: Pieces = []
        self.unsafe_traces = 0  # entries that have a number, but would not outlast a power cut

    @property
    def unsynced(self) -> int:
        """How many of the log's entries no PC has acknowledged."""
        return self.next_seq - 1 - self.synced_seq - self.missing

    def free_blocks(self) -> int:
        return self.spare_blocks - sum(blocks_of(tail) for tail in self.tails.values())

    def write_ahead(self, stream: str) -> None:
        """Do all of the stream's next commit that can be done now."""
        if stream in self.sealed:
            return
        try:
            file = self.opened.get(stream)
            if not file:
                gc.collect()  # or the open file would split the heap's largest gap
                tail = self.tails[stream]
                file = self.opened[stream] = open(self.log_dir + tail.name(), "r+b")  # noqa: SIM115
                if tail.size:
                    # Writing its last byte again changes nothing, but brings on the erase.
                    file.seek(-1, 2)
                    last = file.read()
                    file.seek(-1, 2)
                    file.write(last)
            if stream == TRACES:
                put_pieces(file, self.unwritten_traces)
                self.unwritten_traces.clear()
        except OSError as error:
            self._give_up(stream, error)

    def commit(self, stream: str, pieces: "Pieces") -> bool:
        """Close a tail that was opened ahead, with these pieces at its end. False if it cannot."""
        file = self.opened.get(stream)
        if not file:
            return False
        try:
            with file:
                put_pieces(file, pieces)
                size = file.tell()
        except OSError as error:
            self._give_up(stream, error)
            return False
        del self.opened[stream]
        self.tails[stream].size = size
        return True

    def _give_up(self, stream: str, error: OSError) -> None:
        if stream in self.opened:
            try:
                self.opened.pop(stream).close()  # after a failed write, this commits nothing
            except OSError:
                pass
        if error.errno == ENOSPC:
            self.spare_blocks = 0  # the next append counts them
        else:
            self.sealed += stream
        if stream == TRACES:
            self.missing += self.unsafe_traces
            self.unsafe_traces, self.unwritten_traces = 0, []

    def commit_traces(self) -> None:
        """A power cut before this loses all traces since the last commit, never some of them."""
        if self.unsafe_traces:
            self.write_ahead(TRACES)
            self.commit(TRACES, [])
            self.unsafe_traces = 0
            self.moves += 1

    def close_tails(self) -> None:
        """Before anything else touches their files: a later close would undo that."""
        self.commit_traces()
        for stream in (RECORDS, TRACES):
            self.moves += self.commit(stream, [])

    def save_note(self) -> None:
        note = [self.log_id, self.synced_seq, self.missing, self.space, self.spare_blocks]
        save("synced", pack(note))
        self.note_unsaved = False

    def note_damage(self, name: str) -> None:
        if name not in self.damaged:
            self.damaged.append(name)
