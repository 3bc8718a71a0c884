"""The firmware's own heap: at its peak, through a long pull, and through a shift."""

from boltcore.formats.packing import pack
from evenbolt.sim.tightening import job_files, tighten
from evenbolt.sim.workpiece import head_for
from evenbolt.sim.wrench import Instruments, VirtualWrench
from tools.bench import rig
from tools.bench.figures import Figure, report
from tools.bench.full_log import small_file
from tools.soak.rig import Paired

HEAP_LIMIT_KIB = 80
_STACK_LIMIT_KIB = 15  # the port's main task has 16, and keeps 1 as a margin
_SHORT_PULL_S = 5
_SHIFT_JOBS = 16
# The collector takes any number that looks like an address for one, so its count wavers.
WAVERING_BYTES = 256


def peak_kib(bolts: int, linked: bool = True) -> tuple[float, float]:
    """The peaks of the heap and of the C stack, through a job and its sync."""
    job = rig.head_job(bolts)
    options = rig.chip_like(linked=linked, instruments=Instruments(track_heap=True))
    with Paired(job_files(job), **options) as bench, rig.scratch_database() as db:
        wrench = bench.wrench
        tighten(wrench, job, head_for(job, 1), 1)
        assert bench.sync(db).new_records > bolts
        rig.check_sound(wrench)
        return wrench.stats.peak_heap_bytes / 1024, wrench.deepest_stack_bytes() / 1024


def _growth_in_hold(wrench: VirtualWrench, seconds: float) -> int:
    rig.pull(wrench, 50)
    wrench.run(_SHORT_PULL_S)
    short_bytes = wrench.measure_heap()
    wrench.run(seconds - _SHORT_PULL_S)
    rig.check_sound(wrench)
    return wrench.measure_heap() - short_bytes


def hold_growth_bytes(seconds: float) -> int:
    """A probe stroke, since that is the one that the wrench records."""
    job = rig.head_job(1)
    job.stages_pct = [100]
    with VirtualWrench(**rig.chip_like(files=job_files(job))) as wrench:
        rig.start_job(wrench, job, "Probe")
        wrench.run(0.5)
        wrench.handle = rig.Ramp()
        return _growth_in_hold(wrench, seconds) + wrench.stats.loaded_allocation_bytes


def plain_hold_growth_bytes(seconds: float) -> int:
    options = rig.chip_like(instruments=Instruments(heap_kib=8192), **rig.plain_options())
    with VirtualWrench(**options) as wrench:
        rig.start_plain(wrench)
        return _growth_in_hold(wrench, seconds)


def shift_heaps_bytes(hours: float, jobs: int) -> list[int]:
    """The heap at the home menu after each job and sync. The wrench never sleeps or restarts."""
    job = rig.head_job(2)
    files = job_files(job) | {"/data/settings": small_file(pack([1, "en", 0, 0]))}
    heaps_bytes = []
    with Paired(files, **rig.chip_like(rate_hz=70)) as bench, rig.scratch_database() as db:
        wrench = bench.wrench
        for number in range(1, jobs + 1):
            tighten(wrench, job, head_for(job, number), number)
            bench.sync(db)
            wrench.handle = rig.Ramp()
            wrench.run(max(hours * 3600 * number / jobs - wrench.now_s, 3))
            heaps_bytes.append(wrench.measure_heap())
        rig.check_sound(wrench)
    return heaps_bytes


def main() -> int:
    (heap_kib, stack_kib), (plain_kib, plain_stack_kib) = peak_kib(64), peak_kib(2, linked=False)
    missed = report(
        "64 bolts and a sync",
        [
            Figure("Peak heap, KiB", heap_kib, plain_kib, HEAP_LIMIT_KIB),
            Figure("Peak C stack on i386, KiB", stack_kib, plain_stack_kib, _STACK_LIMIT_KIB),
        ],
        baseline="Unlinked, 2 bolts",
    )
    print()
    growth_bytes, plain_bytes = hold_growth_bytes(600), plain_hold_growth_bytes(60)
    held = Figure("More heap than after 5 s, bytes", growth_bytes, plain_bytes, WAVERING_BYTES)
    # The baseline's lists may outgrow even 8 MB of broken-up heap in ten minutes.
    return report("A pull held for ten minutes", [held], "Plain, one minute") or missed


def shift() -> int:
    heaps_bytes = shift_heaps_bytes(8, _SHIFT_JOBS)
    early, late = max(heaps_bytes[: _SHIFT_JOBS // 4]), max(heaps_bytes[-_SHIFT_JOBS // 4 :])
    return report(
        f"8 hours, {_SHIFT_JOBS} jobs and syncs",
        [
            Figure("Heap in the first two hours, bytes", early),
            Figure("Growth by the last two, bytes", late - early, at_most=WAVERING_BYTES),
        ],
        baseline="",
    )
