"""The whole path once: a job goes to a virtual wrench, is done, synced and reported."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from boltcore.formats.job import PROCEDURE_PUBLISHED, Job
from evenbolt.device.boards import Board
from evenbolt.errors import OperationError
from evenbolt.joint.reasons import advise, explain
from evenbolt.records.database import open_database
from evenbolt.records.database.bolts import BoltResult
from evenbolt.records.database.listing import Filter
from evenbolt.records.report import write_report
from evenbolt.sim import example_head
from evenbolt.sim.mechanic import Instruction
from evenbolt.sim.radio import pair_and_sync
from evenbolt.sim.tightening import Tightening, job_files, minutes, tighten
from evenbolt.sim.workpiece import head_for
from evenbolt.sim.wrench import VirtualWrench


@dataclass(frozen=True)
class DemoBolt:
    """The wrench's figures come from the database, after the sync; the true ones from the model."""

    bolt: int
    ratio: float | None
    target_nm: float | None
    target_preload_n: int | None
    estimated_preload_n: int | None
    true_preload_n: int
    torque_only_preload_n: int
    reason: str | None
    pulls: int


@dataclass(frozen=True)
class Demo:
    interpreter: str
    board: str
    job: str
    seed: int
    world: str
    report: str
    database: str
    session: int
    target_preload_n: int | None  # the first bolt's, where the job has several kinds
    mechanic_time_s: int
    torque_only_time_s: int
    bolts: list[DemoBolt]
    simulated: bool = True


def run_demo(
    job: Job | None,
    board: Board,
    seed: int,
    report: Path,
    database: Path,
    say: Callable[[str], None],
    world: str,
) -> Demo:
    """Without a job, this tightens the example head."""
    ratios = () if job else example_head.RATIOS
    job = job or example_head.example_job()
    head = head_for(job, seed, ratios=ratios, world=world)
    with open_database(database) as db, VirtualWrench(board, seed, files=job_files(job)) as wrench:
        # A serial number of its own keeps this run's log apart from that of the last one.
        wrench.boot_config["unique_id"] = secrets.token_hex(6)
        say(f"Starting the firmware on {wrench.interpreter.description}, board {board.name}")
        done = tighten(wrench, job, head, seed, on_instruction=_announcer(job, wrench, say))
        say("Pairing and syncing over simulated Bluetooth")
        synced = pair_and_sync(wrench, db)
        session = next(db.sessions(Filter(wrench=synced.wrench_id)), None)
        if session is None:
            raise OperationError("the sync brought no session from the virtual wrench")
        say("Writing the report")
        write_report(db, session.id, report)
        bolts = [_compare(job, result, done) for result in db.bolts(session.id)]
    return Demo(
        interpreter=wrench.interpreter.description,
        board=board.name,
        job=job.name,
        seed=seed,
        world=world,
        report=str(report),
        database=str(database),
        session=session.id,
        target_preload_n=next(filter(None, (bolt.target_preload_n for bolt in bolts)), None),
        mechanic_time_s=round(done.time_s),
        torque_only_time_s=round(done.torque_only_time_s),
        bolts=bolts,
    )


def _announcer(
    job: Job, wrench: VirtualWrench, say: Callable[[str], None]
) -> Callable[[Instruction], None]:
    """Says when a stage or the check pass starts, and each bolt's target."""
    said: set[str] = set()

    def announce(pull: Instruction) -> None:
        if pull.phase.startswith(("Stage", "Step")):
            step = pull.phase
        elif pull.phase == "Check":
            step = "Check pass: making good what the neighbours slackened"
        elif pull.phase == "Final" and pull.torque_nm:
            step = f"Bolt {pull.bolt} of {job.bolt_count}: tightening to {pull.torque_nm:.1f} N·m"
        else:
            return
        if step not in said:
            said.add(step)
            say(f"{minutes(wrench.now_s):>6}  {step}")

    return announce


def _reason(result: BoltResult) -> str | None:
    if result.probe and result.reason == result.probe.reason:
        return str(advise(result.probe, result.joint)) if result.reason else None
    return str(explain(result.reason)) if result.reason else None


def _compare(job: Job, result: BoltResult, done: Tightening) -> DemoBolt:
    probe, plain = result.probe, job.procedure == PROCEDURE_PUBLISHED
    ratio_ppm = (probe.breakaway_ratio_ppm if plain else probe.ratio_ppm) if probe else 0
    target_mnm = None if result.reason else result.target_mnm
    return DemoBolt(
        bolt=result.index + 1,
        ratio=round(ratio_ppm / 1e6, 4) or None,
        target_nm=round(target_mnm / 1000, 1) if target_mnm else None,
        target_preload_n=result.target_preload_n,
        estimated_preload_n=result.preload_n,
        true_preload_n=round(done.forces_n[result.index]),
        torque_only_preload_n=round(done.torque_only_forces_n[result.index]),
        reason=_reason(result),
        pulls=done.mechanic.loadings[result.index],
    )
