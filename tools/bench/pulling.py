"""A whole job with everything at work, and pulls to 150% of the rated torque."""

import asyncio
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from evenbolt.device.boards import load_board
from evenbolt.device.link import ble
from evenbolt.device.link.client import LinkError
from evenbolt.device.link.sync import sync_log
from evenbolt.errors import OperationError
from evenbolt.records.database import Database
from evenbolt.sim.tightening import job_files
from evenbolt.sim.wrench import Instruments, Stats, VirtualWrench
from tools.bench import rig
from tools.bench.figures import Figure, report
from tools.soak.rig import Paired

_JOB_BOLTS = 8
_PLAIN_PULLS = 40
_LOOK_S = 0.02
_DIGIT_ROWS = slice(3 * 128, 6 * 128)
# A bolt for each rated torque: thread and the manual's torque.
RATINGS = {30: ("M6x1", 11), 200: ("M12x1.75", 80), 1000: ("M22x2.5", 480)}
PHASES = ("Stage", "Probe", "Final")


@dataclass(frozen=True)
class Outcome:
    samples_lost: int
    bytes_per_sample: float
    slowest_stop_ms: float


class _LoadedTime:
    def __init__(self) -> None:
        self.seconds = self._seen_s = 0.0

    def __call__(self, wrench: VirtualWrench) -> None:
        self.seconds += (wrench.now_s - self._seen_s) * wrench.sensors.loaded
        self._seen_s = wrench.now_s


def _outcome(wrench: VirtualWrench, loaded: _LoadedTime) -> Outcome:
    rig.check_sound(wrench)
    stats = wrench.stats
    tones = zip(wrench.tones, stats.tone_delays_us, strict=True)
    return Outcome(
        stats.samples_lost_loaded,
        stats.loaded_allocation_bytes / (loaded.seconds * rig.FASTEST_RATE_HZ),
        max(delay_us for tone, delay_us in tones if tone.hz == rig.STOP_HZ) / 1000,
    )


async def _keep_syncing(bench: Paired, db: Database) -> None:
    """The wrench keeps a PC waiting through a probe. One that gives up connects again."""
    while True:
        with suppress(LinkError):
            async with ble.connect(bench.pc.adapter, await bench.find()) as client:
                while True:
                    await sync_log(client, db)
                    await asyncio.sleep(5)


def whole_job(bolts: int = _JOB_BOLTS) -> Outcome:
    """A paired PC syncs all through it, as far as the wrench lets it."""
    job, loaded = rig.head_job(bolts), _LoadedTime()
    with Paired(job_files(job), **rig.chip_like()) as bench, rig.scratch_database() as db:
        wrench = bench.wrench
        mechanic = rig.start_job(wrench, job)
        task = bench.air.loop.create_task(_keep_syncing(bench, db))
        with bench.air.in_background(), rig.watched(wrench, loaded, wrench.slice_s):
            page = mechanic.work()
        answers = sum(way == "notify" for way, _ in bench.radio.traffic)
        if page.title != "Job done" or task.done() or answers < 3 * bolts:
            raise OperationError(f"the job ended at '{page}' after {answers} answers: {task}")
        task.cancel()
        bench.air.run(asyncio.wait([task]))
        return _outcome(wrench, loaded)


def plain_job(pulls: int = _PLAIN_PULLS) -> Outcome:
    loaded = _LoadedTime()
    with VirtualWrench(**rig.chip_like(**rig.plain_options())) as wrench:
        rig.start_plain(wrench)
        with rig.watched(wrench, loaded, wrench.slice_s):
            rig.plain_pulls(wrench, pulls)
        return _outcome(wrench, loaded)


def _updates_per_s(wrench: VirtualWrench) -> float:
    """One update can reach the glass in two looks, so changes in adjacent looks count once."""
    pictures: list[bytes] = []
    rig.pull(wrench, 10, 10)
    with rig.watched(wrench, lambda _: pictures.append(wrench.frame()[_DIGIT_ROWS]), _LOOK_S):
        rig.pull(wrench, 60, 10)
    updates, counted_at = 0, -2
    for at, (before, after) in enumerate(pairwise(pictures)):
        if before != after and at > counted_at + 1:
            updates, counted_at = updates + 1, at
    return updates / (len(pictures) * _LOOK_S)


def readout_rates() -> tuple[float, float]:
    job = rig.head_job(1)
    job.stages_pct = [100]
    with VirtualWrench(**rig.chip_like(files=job_files(job))) as wrench:
        rig.start_job(wrench, job)
        wrench.handle = rig.Ramp()
        wrench.handle.turn_dps = 5
        ours = _updates_per_s(wrench)
    with VirtualWrench(**rig.chip_like(**rig.plain_options())) as wrench:
        rig.start_plain(wrench)
        return ours, _updates_per_s(wrench)


def overpull(rated_nm: int, phase: str, lock_heap: bool) -> int:
    """To 150% either way on that phase's page. Gives bytes allocated, or with the lock, errors."""
    job = rig.head_job(1, *RATINGS[rated_nm])
    job.stages_pct = [100]
    board = load_board().model_copy(update={"rated_nm": rated_nm})
    options = rig.chip_like(files=job_files(job), instruments=Instruments(lock_heap=lock_heap))
    with VirtualWrench(board, **options) as wrench:
        rig.start_job(wrench, job, phase)
        wrench.run(0.5)
        wrench.stats, wrench.handle = Stats(), rig.Ramp()
        wrench.handle.turn_dps = 60
        for share in (1.5, -1.5, 0):
            rig.pull(wrench, share * rated_nm, rated_nm * 2)
        wrench.run(1)
        if lock_heap:
            return wrench.console.count("MemoryError")
        rig.check_sound(wrench)
        return wrench.stats.loaded_allocation_bytes


def plain_errors_under_lock() -> int:
    options = rig.chip_like(instruments=Instruments(lock_heap=True), **rig.plain_options())
    with VirtualWrench(**options) as wrench:
        rig.start_plain(wrench)
        rig.plain_pulls(wrench, 1)
        return wrench.console.count("MemoryError")


def main() -> int:
    ours, plain = whole_job(), plain_job()
    figures = [
        Figure("Samples lost under load", ours.samples_lost, plain.samples_lost, 0),
        Figure("Heap per loaded sample, bytes", ours.bytes_per_sample, plain.bytes_per_sample, 0),
        Figure("Sample to stop cue, worst, ms", ours.slowest_stop_ms, plain.slowest_stop_ms, 5),
        Figure("Readout updates a second", *readout_rates(), at_least=10),
    ]
    errors, plain_errors = 0, plain_errors_under_lock()
    for rated_nm in RATINGS:
        size_bytes = sum(overpull(rated_nm, phase, False) for phase in PHASES)
        errors += sum(overpull(rated_nm, phase, True) for phase in PHASES)
        figures.append(Figure(f"Heap to 150% of {rated_nm:,} N·m, bytes", size_bytes, at_most=0))
    figures.append(Figure("The same under heap_lock, errors", errors, plain_errors, 0))
    return report("Pulling", figures)
