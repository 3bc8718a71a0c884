"""Runs on MicroPython for `aging`: head after head through the real store, on a timed flash.

The simulated board would take hours over this, so the flash here is a plain file that only adds
up the simulator's times.
"""

import gc
import json
import random
import sys

import vfs

from boltcore.formats import protocol
from boltcore.formats.logformat import RECORDS, TRACES
from boltcore.formats.records import KIND_END, KIND_PROBE, KIND_TRACE
from tools.bench.workload import Workload

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_Littlefs: "Any" = vfs.VfsLfs2
_BLOCK_BYTES = 4096
_HEADS_PER_BOOT = 6
_SECONDS_PER_STEP = 7
_FULL = 2
_COMMIT, _COUNT, _SIZE, _ERASE = 3, 4, 5, 6


class Flash:
    def __init__(self, file: "Any", times: "dict[str, int]") -> None:
        self.times = times
        self.spent_us = self.peak_heap_bytes = 0
        self.weighing = False
        self._file = file
        self._blocks: int = file.seek(0, 2) // _BLOCK_BYTES
        self._erased = b"\xff" * _BLOCK_BYTES
        self._read_us, self._read_bytes_per_us = times["READ_US"], times["READ_BYTES_PER_US"]

    def readblocks(self, block: int, into: "Any", offset: int) -> None:
        self._file.seek(block * _BLOCK_BYTES + offset)
        self._file.readinto(into)
        self.spent_us += self._read_us + len(into) // self._read_bytes_per_us

    def _write(self, block: int, data: "Any", offset: int) -> None:
        self._file.seek(block * _BLOCK_BYTES + offset)
        self._file.write(data)

    def writeblocks(self, block: int, data: "Any", offset: int) -> None:
        self._write(block, data, offset)
        self.spent_us += self.times["PROGRAM_US"] + self.times["PROGRAM_US_PER_BYTE"] * len(data)

    def ioctl(self, command: int, block: int) -> int:
        if command == _COMMIT and self.weighing:
            self.peak_heap_bytes = max(self.peak_heap_bytes, _live_bytes())
        elif command == _ERASE:
            self._write(block, self._erased, 0)
            worst = not random.randrange(self.times["WORST_ERASE_ONE_IN"])
            self.spent_us += self.times["WORST_ERASE_US" if worst else "ERASE_US"]
        return {_COUNT: self._blocks, _SIZE: _BLOCK_BYTES}.get(command, 0)


class Chip:
    """As much of `machine` and `time` as the store uses."""

    PWRON_RESET = 1
    now_s = 0

    class RTC:
        def memory(self, data: bytes) -> None:
            pass

    @staticmethod
    def reset_cause() -> int:
        return Chip.PWRON_RESET

    @staticmethod
    def unique_id() -> bytes:
        return bytes(6)

    @staticmethod
    def time() -> int:
        return Chip.now_s


class Years:
    def __init__(self, flash: Flash) -> None:
        self._flash = flash
        self._work = Workload()
        self.store: Any = None
        self.steps_ms: dict[str, list[int]] = {
            "step": [],
            "start": [],
            "end": [],
            "sync": [],
            "boot": [],
        }
        sys.modules["machine"] = sys.modules["time"] = Chip  # type: ignore[assignment]
        # These need that `machine`, and must be read before the flash replaces the PC's files.
        from wrench.link.endpoint import Endpoint
        from wrench.link.requests import answer
        from wrench.store.store import Store

        self._answer, self._endpoint, self._open = answer, Endpoint, Store

    def _timed(self, kind: str, call: "Callable[..., Any]", *arguments: "Any") -> "Any":
        self._flash.spent_us = 0
        result = call(*arguments)
        self.steps_ms[kind].append(self._flash.spent_us // 1000)
        return result

    def boot(self) -> None:
        vfs.umount("/")
        vfs.mount(_Littlefs(self._flash, lookahead=128, mtime=False), "/")  # as main.py does
        Chip.now_s = 0
        self.store = self._timed("boot", self._open)

    def head(self) -> int:
        """Returns how many bolts it has logged."""
        store, bolts = self.store, 0
        self._flash.weighing = True
        session = self._timed("start", store.append, self._work.session())
        self._flash.weighing = False
        for record in self._work.head(session):
            Chip.now_s += _SECONDS_PER_STEP
            bolts += record.KIND == KIND_PROBE
            self._timed(
                "end" if record.KIND == KIND_END else "step",
                self._add_trace if record.KIND == KIND_TRACE else store.append,
                record,
            )
            if record.KIND not in (KIND_TRACE, KIND_END):
                self._timed("step", store.commit_traces)
                self._timed("step", store.write_ahead, RECORDS)
        self._timed("end", store.close_tails)
        return bolts

    def _add_trace(self, trace: "Any") -> None:
        self.store.append_trace(trace)
        self.store.write_ahead(TRACES)

    def _ask(self, *request: "Any") -> "list[Any]":
        endpoint = self._endpoint(self.store, {"name": "", "rated_nm": 200})
        steps = self._answer(endpoint, protocol.encode(*request))
        messages: list[Any] = []
        while not messages or messages[-1][0] == protocol.PART:
            data = self._timed("sync", next, steps)
            if data:
                messages.append(protocol.decode(data)[:3] if len(data) < 64 else [protocol.PART])
        if messages[-1][0] != protocol.OK:
            raise ValueError(messages[-1])
        return messages

    def sync(self) -> None:
        had_seq = self.store.synced_seq
        self._ask(protocol.SET_TIME, 1_800_000_000 + self.store.next_seq)
        *segments, (_, next_seq, _) = self._ask(protocol.LIST, had_seq)
        for _, name, size in segments:
            self._ask(protocol.READ, name, size, had_seq, 0)
        self._ask(protocol.ACKNOWLEDGE, self.store.log_id, next_seq - 1)


def _live_bytes() -> int:
    gc.collect()
    size: int = gc.mem_alloc()
    return size


def run(image_path: str, heads: int, sync_every: int, times: "dict[str, int]") -> None:
    """Prints a line of JSON for each head, and stops at a full log."""
    random.seed(1)
    flash = Flash(open(image_path, "r+b"), times)  # noqa: SIM115
    years = Years(flash)
    empty_bytes = _live_bytes()
    for head in range(heads):
        if not head % _HEADS_PER_BOOT:
            years.boot()
        if years.store.space == _FULL:
            break
        bolts = years.head()
        if sync_every and not (head + 1) % sync_every:
            years.sync()
        heap_bytes, flash.peak_heap_bytes = max(0, flash.peak_heap_bytes - empty_bytes), 0
        print(json.dumps(dict(years.steps_ms, bolts=bolts, heap=[heap_bytes])))
        for steps_ms in years.steps_ms.values():
            steps_ms.clear()
