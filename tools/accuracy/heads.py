"""Whole jobs through the real firmware, scored by each bolt's true clamp force at the end.

That force includes the mechanic's stopping error and what the neighbours slackened.
"""

import argparse
import math
import os
import random
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from statistics import median

from boltcore.formats.job import Job, Joint
from evenbolt.cli.common import print_table
from evenbolt.sim import example_head
from evenbolt.sim.mechanic import Puzzled
from evenbolt.sim.tightening import job_files, minutes, tighten
from evenbolt.sim.workpiece import head_for
from evenbolt.sim.world import SIZES
from evenbolt.sim.wrench import VirtualWrench

GYRO_BOARD, PLAIN_BOARD = "esp32-s3", "esp32"
_LIMITS = {GYRO_BOARD: ("with gyro", 0.99), PLAIN_BOARD: ("without gyro", 0.95)}
_TOLERANCE = 0.05
_DEMO_TOLERANCE = 0.07
_DEMO_SHARE = 0.9
_DEMO_MOST_S = 15 * 60
_BOLT_COUNTS = (6, 8, 10, 12)
_MANUAL_NM = (25, 125)  # what a 200 N·m wrench suits, with room for the roughest bolt


@dataclass(frozen=True)
class Trial:
    """Errors are relative to the wanted clamp force, one for each bolt."""

    seed: int
    errors: list[float]
    torque_only_errors: list[float]
    refused: list[int]
    time_s: float
    torque_only_time_s: float
    failure: str = ""  # a job that did not finish counts with all its bolts as refused

    def within(self, tolerance: float) -> int:
        """A refused bolt is a miss, wherever the manual's torque happened to leave it."""
        return sum(abs(e) <= tolerance for e in self.targeted_errors)

    @property
    def targeted_errors(self) -> list[float]:
        return [error for bolt, error in enumerate(self.errors) if bolt not in self.refused]


def seeded_job(seed: int) -> Job:
    rng = random.Random(f"job {seed}")
    size = rng.choice([s for s in SIZES if _MANUAL_NM[0] <= s.usual_torque_nm <= _MANUAL_NM[1]])
    joint = Joint(size.thread, size.grade, 1000 * round(size.usual_torque_nm))
    return Job(f"Head {seed}", joint, rng.choice(_BOLT_COUNTS))


def run_head(board: str, seed: int) -> Trial:
    return _run(board, seed, seeded_job(seed), (), "shaky" if seed % 2 else "steady")


def run_demo_head(board: str, seed: int) -> Trial:
    return _run(board, seed, example_head.example_job(), example_head.RATIOS, "steady")


def _run(board: str, seed: int, job: Job, ratios: Sequence[float], style: str) -> Trial:
    head = head_for(job, seed, ratios=ratios)
    wanted_n = head.bolts[0].size.usual_force_n

    def errors(forces_n: Iterable[float]) -> list[float]:
        return [force_n / wanted_n - 1 for force_n in forces_n]

    with VirtualWrench(board, seed, files=job_files(job)) as wrench:
        try:
            done = tighten(wrench, job, head, seed, style)
        except Puzzled as error:
            everyone = list(range(job.bolt_count))
            return Trial(seed, errors(head.forces_n()), [], everyone, math.inf, 0, str(error))
    return Trial(
        seed,
        errors(done.forces_n),
        errors(done.torque_only_forces_n),
        done.refused,
        done.time_s,
        done.torque_only_time_s,
    )


def _spread(errors: Sequence[float]) -> list[str | None]:
    if not errors:
        return [None] * 3
    rms = math.sqrt(sum(error**2 for error in errors) / len(errors))
    return [f"{sum(errors) / len(errors):+.1%}", f"{rms:.1%}", f"{max(errors, key=abs):+.1%}"]


def _verdict(holds: bool) -> str:
    return "met" if holds else "NOT MET"


def report_heads(trials_by_board: dict[str, list[Trial]]) -> bool:
    """Prints the table, and says whether its limits hold."""
    rows: list[list[object]] = []
    holds = []
    for board, trials in trials_by_board.items():
        name, limit = _LIMITS[board]
        bolts = sum(len(trial.errors) for trial in trials)
        share = sum(trial.within(_TOLERANCE) for trial in trials) / bolts
        refused = sum(len(trial.refused) for trial in trials)
        errors = [error for trial in trials for error in trial.targeted_errors]
        holds.append(share >= limit)
        verdict = f"{limit:.0%}: {_verdict(holds[-1])}"
        rows.append([name, len(trials), bolts, refused, f"{share:.1%}", *_spread(errors), verdict])
    if errors := [error for trial in trials for error in trial.torque_only_errors]:
        share = sum(abs(error) <= _TOLERANCE for error in errors) / len(errors)
        counts = [len(trials), len(errors), None]
        rows.append(["manual's torque", *counts, f"{share:.1%}", *_spread(errors), None])
    print("Final true clamp force on whole heads (simulated). A refused bolt counts as a miss.")
    print_table(
        ("Wrench", "Heads", "Bolts", "Refused", "Within ±5%", "Mean", "RMS", "Worst", "Limit"), rows
    )
    for board, trials in trials_by_board.items():
        _print_failures(board, trials)
    return all(holds)


def report_demo(trials: list[Trial]) -> bool:
    good = sum(trial.within(_DEMO_TOLERANCE) == len(trial.errors) for trial in trials)
    time_s = median(trial.time_s for trial in trials)
    accurate, quick = good >= _DEMO_SHARE * len(trials), time_s <= _DEMO_MOST_S
    times = sorted(trial.time_s for trial in trials if not trial.failure) or [0.0]
    print("The demo's 17-bolt head, with gyro (simulated)")
    print_table(
        ("Figure", "Result", "Limit"),
        [
            (
                "Seeds with every bolt within 7%",
                f"{good} of {len(trials)}",
                f"9 in 10: {_verdict(accurate)}",
            ),
            ("Refused bolts", sum(len(trial.refused) for trial in trials), None),
            ("Worst bolt", _spread([e for trial in trials for e in trial.errors])[2], None),
            (
                "Mechanic's time, median (range), min",
                f"{minutes(min(time_s, times[-1]))} ({minutes(times[0])} to {minutes(times[-1])})",
                f"15:00: {_verdict(quick)}",
            ),
            ("By torque alone, min", minutes(median(t.torque_only_time_s for t in trials)), None),
        ],
    )
    _print_failures(GYRO_BOARD, trials)
    return accurate and quick


def _print_failures(board: str, trials: list[Trial]) -> None:
    for trial in trials:
        if trial.failure:
            print(f"Seed {trial.seed} on {board} did not finish: {trial.failure}")


def main(argv: Sequence[str] | None = None) -> int:
    """Exit status 1 when a limit is not met."""
    parser = argparse.ArgumentParser(prog="python -m tools.accuracy.heads", description=__doc__)
    parser.add_argument("--heads", type=int, default=100, help="for each of the two boards")
    parser.add_argument("--demo-seeds", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--processes", type=int, default=os.cpu_count())
    options = parser.parse_args(argv)
    holds = True
    with ProcessPoolExecutor(options.processes) as pool:
        if seeds := range(options.first_seed, options.first_seed + options.demo_seeds):
            holds &= report_demo(list(pool.map(run_demo_head, [GYRO_BOARD] * len(seeds), seeds)))
            print(flush=True)
        if seeds := range(options.first_seed, options.first_seed + options.heads):
            holds &= report_heads(
                {board: list(pool.map(run_head, [board] * len(seeds), seeds)) for board in _LIMITS}
            )
    return 0 if holds else 1


if __name__ == "__main__":
    raise SystemExit(main())
