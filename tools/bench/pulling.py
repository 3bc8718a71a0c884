"""Whole jobs with everything at work, and pulls to 150% of the rated torque under any page."""

import asyncio
from contextlib import suppress

from boltcore.formats.job import STEP_ANGLE, STEP_BACK_OFF, STEP_TORQUE, Job
from evenbolt.device.boards import load_board
from evenbolt.device.link import ble
from evenbolt.device.link.client import LinkError
from evenbolt.device.link.sync import sync_log
from evenbolt.errors import OperationError
from evenbolt.records.database import Database
from evenbolt.sim.tightening import job_files
from evenbolt.sim.wrench import Instruments, VirtualWrench
from tools.bench import rig
from tools.bench.figures import Figure, report
from tools.bench.watching import Waits, under_load
from tools.soak.rig import Paired

# A bolt for each rated torque: thread and the manual's torque.
_RATINGS = {30: ("M6x1", 11), 200: ("M12x1.75", 80), 1000: ("M22x2.5", 480)}
_ANGLE_STEPS = [STEP_TORQUE, 700_000, STEP_BACK_OFF, 45_000, STEP_TORQUE, 1_000_000]
_ANGLE_STEPS += [STEP_ANGLE, 20_000]
# The text on a pull page, and a button that is then pressed.
_PAGES = [("Stage", ""), ("Probe", ""), ("Final", ""), ("Step 2", ""), ("Step 4", "")]
_MENU = ("Stage", "ok")


async def _keep_syncing(bench: Paired, db: Database) -> None:
    """The wrench keeps a PC waiting through a probe. One that gives up connects again."""
    while True:
        with suppress(LinkError):
            async with ble.connect(bench.pc.adapter, await bench.find()) as client:
                while True:
                    await sync_log(client, db)
                    await asyncio.sleep(5)


def whole_job(job: Job) -> list[Figure]:
    """A paired PC syncs all through it, as far as the wrench lets it."""
    with Paired(job_files(job), **rig.small_heap()) as bench, rig.scratch_database() as db:
        wrench = bench.wrench
        waits = Waits(wrench)
        mechanic = waits.follow(rig.start_job(wrench, job, "Bolt 1"))
        task = bench.air.loop.create_task(_keep_syncing(bench, db))
        with bench.air.in_background():
            page = mechanic.work(until=lambda _: "Traceback" in wrench.console)
        figures = under_load(wrench) + waits.figures()
        answers = sum(way == "notify" for way, _ in bench.radio.traffic)
        if page.title != "Job done" or task.done() or answers < 3 * job.bolt_count:
            raise OperationError(f"the job ended at '{page}' after {answers} answers: {task}")
        task.cancel()
        bench.air.run(asyncio.wait([task]))
        return figures


def with_angles(job: Job) -> Job:
    job.steps = _ANGLE_STEPS
    return job


def overpull(rated_nm: int, text: str, button: str = "") -> int:
    """To 150% either way on a page, and again under the notice that follows. Gives samples lost.

    The heap is locked under load, so an allocation is an error.
    """
    job = rig.head_job(1, *_RATINGS[rated_nm])
    job.stages_pct = [70, 100]
    job = with_angles(job) if text.startswith("Step") else job
    board = load_board().model_copy(update={"rated_nm": rated_nm})
    options = rig.chip_like(files=job_files(job), instruments=Instruments(lock_heap=True))
    with VirtualWrench(board, **options) as wrench:
        rig.start_job(wrench, job, text)
        wrench.run(0.5)
        if button:
            wrench.press(button)
        wrench.handle = ramp = rig.Ramp()
        for shares in ((1.5, -1.5), (1.5,)):
            ramp.turn_dps = 60
            for share in (*shares, 0):
                rig.pull(wrench, share * rated_nm, rated_nm * 2)
            ramp.turn_dps = 0
            wrench.run(2)
        rig.check_sound(wrench)
        return wrench.stats.samples_lost_loaded


def main() -> int:
    missed = report("17 bolts, while a PC syncs", whole_job(rig.head_job(17)), "Median")
    print()
    missed |= report("2 bolts with angles", whole_job(with_angles(rig.head_job(2))), "Median")
    print()
    cases = [(1000, *page) for page in (*_PAGES, _MENU)] + [(30, "Probe", ""), (200, "Final", "")]
    figures = [
        Figure(
            f"{rated_nm:,} N·m, {'a menu' if button else text}: samples lost",
            overpull(rated_nm, text, button),
            at_most=0,
        )
        for rated_nm, text, button in cases
    ]
    return report("To 150% with the heap locked", figures, "") | missed
