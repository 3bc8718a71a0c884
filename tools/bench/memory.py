"""The largest job in a plain ESP32's heap, and the heap through a shift."""

from copy import deepcopy

from boltcore.formats.job import MAX_BOLTS
from boltcore.formats.packing import pack
from evenbolt.errors import OperationError
from evenbolt.sim.mechanic import Mechanic
from evenbolt.sim.mechanic.screen_reader import Page
from evenbolt.sim.parts import flash
from evenbolt.sim.tightening import job_files, tighten
from evenbolt.sim.workpiece import head_for
from evenbolt.sim.world import Head
from evenbolt.sim.wrench import Instruments, VirtualWrench
from tools.bench import rig
from tools.bench.figures import Figure, report
from tools.bench.full_log import small_file
from tools.bench.starting import READY_S, ready_s
from tools.bench.watching import Waits, under_load
from tools.soak.rig import Paired

_STACK_LIMIT_KIB = 15  # the port's main task has 16, and keeps 1 as a margin
_SHIFT_JOBS = 16
# The collector takes any number that looks like an address for one, so its count wavers.
_WAVERING_BYTES = 256


def _work(wrench: VirtualWrench, mechanic: Mechanic, title: str, text: str = "") -> None:
    def is_there(page: Page) -> bool:
        return page.title.startswith(title) and page.shows(text)

    page = mechanic.work(until=lambda page: is_there(page) or "Traceback" in wrench.console)
    rig.check_sound(wrench)
    if not is_there(page):
        raise OperationError(f"the job ended at '{page}'")


def _sync(bench: Paired, bolts: int) -> None:
    with rig.scratch_database() as db:
        if bench.sync(db).new_records < bolts:
            raise OperationError("the sync left records behind")


def _before_a_snapshot(wrench: VirtualWrench, mechanic: Mechanic, bolts: int) -> bytes:
    """The flash at the moment of the final sweep from which a resume has most to replay."""
    images: list[bytes] = []
    for bolt in range(bolts // 2, bolts + 1):
        _work(wrench, mechanic, f"Bolt {bolt}", "Final")
        images.append(wrench.flash_image())
        if len({flash.read_file(image, "/data/progress") for image in images[-2:]}) == 2:
            return images[-2]
    return images[-1]


def whole_job(bolts: int) -> tuple[list[Figure], bytes, Head]:
    """Also gives the flash and the bolts as they were at the last bolt's probe."""
    job = rig.head_job(bolts)
    with Paired(job_files(job), **rig.small_heap()) as bench:
        wrench = bench.wrench
        waits = Waits(wrench)
        mechanic = waits.follow(rig.start_job(wrench, job))
        _work(wrench, mechanic, f"Bolt {bolts}", "Probe")
        image, head = wrench.flash_image(), deepcopy(mechanic.head)
        resume_s = ready_s(_before_a_snapshot(wrench, mechanic, bolts), board=wrench.board)
        _work(wrench, mechanic, "Job done")
        _sync(bench, bolts)
        ready = Figure("Power-on to ready in mid-job, worst, s", resume_s, at_most=READY_S)
        return [*under_load(wrench), *waits.figures(), ready], image, head


def resumed_job(image: bytes, head: Head) -> list[Figure]:
    """Through a probe, a final pull and a sync, with a collection after each allocation."""
    bolts = len(head.bolts)
    options = rig.small_heap(flash_image=image, instruments=Instruments(track_heap=True))
    with Paired(**options) as bench:
        wrench = bench.wrench
        wrench.wait_ready()
        _work(wrench, Mechanic(wrench, head, 1), "Bolt 2", "Final")
        _sync(bench, bolts)
        rig.check_sound(wrench)
        stack_kib = wrench.deepest_stack_bytes() / 1024
        return [
            Figure("Peak of live heap, KiB", wrench.stats.peak_heap_bytes / 1024),
            Figure("Peak C stack on i386, KiB", stack_kib, at_most=_STACK_LIMIT_KIB),
        ]


def main() -> int:
    figures, image, head = whole_job(MAX_BOLTS)
    title = f"{MAX_BOLTS} bolts and a sync, done in a heap of {rig.HEAP_KIB} KiB"
    return report(title, figures + resumed_job(image, head), "Median")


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


def shift() -> int:
    heaps_bytes = shift_heaps_bytes(8, _SHIFT_JOBS)
    early, late = max(heaps_bytes[: _SHIFT_JOBS // 4]), max(heaps_bytes[-_SHIFT_JOBS // 4 :])
    return report(
        f"8 hours, {_SHIFT_JOBS} jobs and syncs",
        [
            Figure("Heap in the first two hours, bytes", early),
            Figure("Growth by the last two, bytes", late - early, at_most=_WAVERING_BYTES),
        ],
        baseline="",
    )
