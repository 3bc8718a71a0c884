"""A log that grows by real appends, syncs and clean-ups, on file systems of each size."""

import json
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import mean
from typing import Any

from boltcore.formats.logformat import frame
from boltcore.formats.packing import pack
from boltcore.formats.records import KIND_PROBE
from evenbolt.sim.device import costs, flash_times
from evenbolt.sim.interpreter import find_interpreter, find_interpreter_32
from evenbolt.sim.parts import flash
from evenbolt.sim.wrench import VirtualWrench
from tools.bench import rig
from tools.bench.figures import Figure, report
from tools.bench.full_log import data_files, rows_in, small_file
from tools.bench.starting import READY_S, ready_s
from tools.bench.workload import Workload

_SAVED_JOBS = 100
_SMALL_FILE_BYTES = (850, 400, 20, 20, 20)  # for the keys, a job's progress, settings and counts
_HEADS = 300
_SYNC_EVERY = 10
_BLOCKS_BY_MB = {2: 512, 6: 1536, 14: 3584}
_STEP_KINDS = ("start", "step", "end", "sync")
_LONGEST_STEP_S = 1.5
_UNSYNCED_BOLTS = 5000


@dataclass
class Aged:
    image: bytes
    heads: list[dict[str, Any]]

    def values(self, *kinds: str, heads: slice = slice(None)) -> list[int]:
        return [value for head in self.heads[heads] for kind in kinds for value in head[kind]]


def new_wrench(blocks: int = flash.BLOCKS) -> bytes:
    """The flash of a calibrated wrench with many saved jobs, and no log yet."""
    with VirtualWrench() as wrench:
        files = flash.read_files(wrench.flash_image())
    files["/data/jobs"] = bytes(frame(pack(Workload().session().job))) * _SAVED_JOBS
    files |= {f"/data/x{n}": small_file(bytes(size)) for n, size in enumerate(_SMALL_FILE_BYTES)}
    return flash.with_files(flash.blank_image(blocks), files)


def age(image: bytes, heads: int, sync_every: int) -> Aged:
    """With no syncs, it ends when the log is full."""
    times = {name: value for name, value in vars(flash_times).items() if name.isupper()}
    times["READ_US"] += costs.FLASH_READ_INSTRUCTIONS * costs.NS_PER_INSTRUCTION // 1000
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "flash.img")
        path.write_bytes(image)
        printed = (find_interpreter_32() or find_interpreter()).run(
            f"import years\nyears.run({str(path)!r}, {heads}, {sync_every}, {times})",
            paths=[rig.DEVICE_SCRIPTS, rig.DEVICE_SCRIPTS.parents[1]],
            heap_kib=512,
            timeout_s=3600,
        )
        return Aged(path.read_bytes(), [json.loads(line) for line in printed.splitlines()])


def _figures(aged: Aged) -> list[Figure]:
    early, late = slice(30, 90), slice(-60, None)
    steps_ms = aged.values("step")
    return [
        Figure("Heads", len(aged.heads), at_least=_HEADS),
        Figure("Longest step, s", max(aged.values(*_STEP_KINDS)) / 1000, at_most=_LONGEST_STEP_S),
        Figure("Steps in a job over 0.7 s, in 10,000", 1e4 * mean(ms > 700 for ms in steps_ms)),
        Figure("Mean step, heads 31 to 90, ms", mean(aged.values("step", heads=early))),
        Figure("Mean step, last 60 heads, ms", mean(aged.values("step", heads=late))),
        Figure("The store's heap, heads 31 to 90, bytes", max(aged.values("heap", heads=early))),
        Figure("The store's heap, last 60 heads, bytes", max(aged.values("heap", heads=late))),
        Figure("Power-on to ready, s", ready_s(aged.image), at_most=READY_S),
    ]


def main() -> int:
    return max(
        report(f"Aging on {mb} MB", _figures(age(new_wrench(blocks), _HEADS, _SYNC_EVERY)), "")
        for mb, blocks in _BLOCKS_BY_MB.items()
    )


def capacity() -> int:
    """Counted from the flash, not by the store."""
    aged = age(new_wrench(), 10 * _HEADS, 0)
    bolts = sum(row[3] == KIND_PROBE for row in rows_in(data_files(aged.image)))
    lost = sum(head["bolts"] for head in aged.heads) - bolts
    figures = [
        Figure("Unsynced bolts", bolts, at_least=_UNSYNCED_BOLTS),
        Figure("Bolts lost", lost, at_most=0),
    ]
    return report("Filling 2 MB with no sync", figures + _figures(aged)[1:], "")
