"""Whole heads through the real firmware, scored by each bolt's true clamp force as it is left.

That force includes the mechanic's stopping error, and what neighbours and creep have slackened.
"""

import math
import random
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from statistics import fmean, stdev

from boltcore.formats.job import RULE_MANUAL, TOLERANCE_CRITICAL, Job, Joint
from evenbolt.cli.common import print_table
from evenbolt.sim.mechanic.routine import ACTIVITIES
from evenbolt.sim.tightening import job_files, tighten
from evenbolt.sim.workpiece import head_for
from evenbolt.sim.world import SIZES
from evenbolt.sim.wrench import VirtualWrench

GYRO_BOARD, PLAIN_BOARD = "esp32-s3", "esp32"
# The name, and the most time, pulls, scatter and share of refused bolts.
_ROWS = {
    GYRO_BOARD: ("with the gyro", 2.2, 8, 0.03, 0.02),
    PLAIN_BOARD: ("without", 2.7, 10, 0.04, 0.04),
}
_MANUAL_NM = (35, 125)  # what a 200 N·m wrench suits, with room for the roughest bolt
_BOLT_COUNTS = (10, 17)


@dataclass(frozen=True)
class Head:
    forces_n: list[float]
    torque_only_forces_n: list[float]
    refused: int
    pulls: int
    time_s: float
    torque_only_time_s: float
    spent_s: dict[str, float]


def seeded_job(seed: int) -> Job:
    """The default job, for bolts of a usual size."""
    rng = random.Random(f"job {seed}")
    size = rng.choice([s for s in SIZES if _MANUAL_NM[0] <= s.usual_torque_nm <= _MANUAL_NM[1]])
    joint = Joint(size.thread, size.grade, 1000 * round(size.usual_torque_nm))
    joint.rule = RULE_MANUAL
    job = Job(f"Head {seed}", joint, rng.randint(*_BOLT_COUNTS))
    job.version = 2
    return job


def run_job(board: str, seed: int, job: Job) -> Head:
    head = head_for(job, seed, world="rough")
    with VirtualWrench(board, seed, files=job_files(job)) as wrench:
        done = tighten(wrench, job, head, seed, "shaky" if seed % 2 else "steady")
    return Head(
        done.forces_n,
        done.torque_only_forces_n,
        len(done.refused),
        done.mechanic.loadings.total(),
        done.time_s,
        done.torque_only_time_s,
        done.spent_s,
    )


def run_head(board: str, seed: int, critical: bool = False) -> Head:
    job = seeded_job(seed)
    if critical:
        job.tolerance = TOLERANCE_CRITICAL
    return run_job(board, seed, job)


def scatter(heads_n: Sequence[Sequence[float]]) -> float:
    """One standard deviation within a head, as a share of its mean; the RMS over the heads."""
    return math.sqrt(fmean((stdev(forces) / fmean(forces)) ** 2 for forces in heads_n))


def against(figure: float, most: float, form: str) -> str:
    return f"{figure:{form}} ({'≤' if figure <= most else 'NOT ≤'} {most:{form}})"


def report(heads_by_board: dict[str, list[Head]], job: str = "default") -> bool:
    """Prints the tables, and says whether their limits hold."""
    rows: list[list[object]] = []
    splits: list[list[object]] = []
    holds = True
    for board, heads in heads_by_board.items():
        name, *limits = _ROWS[board]
        bolts = sum(len(head.forces_n) for head in heads)
        figures = (
            sum(head.time_s for head in heads) / sum(head.torque_only_time_s for head in heads),
            sum(head.pulls for head in heads) / bolts,
            scatter([head.forces_n for head in heads]),
            sum(head.refused for head in heads) / bolts,
        )
        holds &= all(figure <= most for figure, most in zip(figures, limits, strict=True))
        cells = map(against, figures, limits, (".2f", ".1f", ".1%", ".1%"))
        plain = scatter([head.torque_only_forces_n for head in heads])
        rows.append([name, len(heads), *cells, f"{plain:.1%}"])
        seconds = [sum(head.spent_s[activity] for head in heads) for activity in ACTIVITIES]
        seconds += [sum(seconds), sum(head.torque_only_time_s for head in heads)]
        splits.append([name, *(f"{total_s / bolts:.1f}" for total_s in seconds)])
    print(f"Heads of 10 to 17 sound bolts, {job} job, rough world (simulated)")
    print_table(
        ("Board", "Heads", "Time", "Pulls a bolt", "Scatter", "Refused", "Torque alone"), rows
    )
    print("\nThe mechanic's seconds a bolt (simulated)")
    print_table(("Board", *map(str.capitalize, ACTIVITIES), "All", "Torque alone"), splits)
    return holds


def run_and_report(pool: Executor, seeds: range, critical: bool = False) -> bool:
    """A `critical` job shows what more time buys: each bolt gets six strokes and a check."""
    pending = {b: pool.map(partial(run_head, b, critical=critical), seeds) for b in _ROWS}
    heads_by_board = {board: list(heads) for board, heads in pending.items()}
    return report(heads_by_board, "critical" if critical else "default")
