"""Manuals' own lines, set up as `job new` does: does each head get the force that was meant?"""

import io
import tempfile
import tomllib
from collections.abc import Mapping
from concurrent.futures import Executor
from contextlib import redirect_stdout
from pathlib import Path
from statistics import median

from boltcore.bolt.preload import friction_band_ppm
from boltcore.formats.job import Job
from evenbolt.cli import main
from evenbolt.cli.common import print_table
from evenbolt.jobs import load_job
from evenbolt.sim.workpiece import size_of
from tools.accuracy.heads import GYRO_BOARD, Head, against, run_job, scatter

SPECIFICATIONS = Path(__file__).resolve().parents[3] / "shared" / "cases" / "jobs"
_SMALL = {"name": "A small torque", "thread": "M8", "class": "8.8", "manual_torque": "25 Nm"}
_FLAGS = {"--name": "name", "--thread": "thread", "--class": "class", "--torque": "manual_torque"}
_BOLTS = 10
_MOST_SCATTER = 0.05
_MOST_OFF = 0.08


def engine_jobs(folder: Path) -> list[Job]:
    """One for each line that ends on a torque."""
    files = [tomllib.loads(path.read_text("utf-8")) for path in sorted(folder.glob("*.toml"))]
    lines = {(keys["thread"], keys["manual_torque"]): keys for keys in reversed(files)}
    return [_new_job(keys) for keys in (*reversed(lines.values()), _SMALL) if "angle" not in keys]


def _new_job(keys: Mapping[str, object]) -> Job:
    with tempfile.TemporaryDirectory() as folder, redirect_stdout(io.StringIO()):
        path = Path(folder, "job.toml")
        line = [f"{flag}={keys[key]}" for flag, key in _FLAGS.items()]
        main(["job", "new", str(path), *line, f"--bolts={_BOLTS}"])
        return load_job(path)


def meant_force_n(job: Job, head: Head) -> float:
    """What the manual's torque gives these bolts, held within the band of sound friction."""
    joint = job.joints[0]
    most_n, _, least_n = (
        joint.manual_torque_mnm / 1000 / size_of(joint).nm_per_n(ppm / 1e6, ppm / 1e6)
        for ppm in friction_band_ppm(joint)
    )
    return min(max(median(head.torque_only_forces_n), least_n), most_n)


def report(results: list[tuple[Job, list[Head]]]) -> bool:
    """Prints the table, and says whether its limits hold."""
    rows: list[list[object]] = []
    holds = True
    for job, heads in results:
        ours = [[n / meant_force_n(job, head) for n in head.forces_n] for head in heads]
        plain = [[n / meant_force_n(job, h) for n in h.torque_only_forces_n] for h in heads]
        spread = max(scatter([shares]) for shares in ours)
        off = max(abs(median(shares) - 1) for shares in ours)
        holds &= spread <= _MOST_SCATTER and off <= _MOST_OFF
        rows.append(
            [
                f"{job.joints[0].thread}, {job.joints[0].manual_torque_mnm / 1000:.0f} N·m",
                against(spread, _MOST_SCATTER, ".1%"),
                against(off, _MOST_OFF, ".1%"),
                _worst_bolts(ours),
                f"{scatter(plain):.1%}",
                _worst_bolts(plain),
            ]
        )
    print(f"Manuals' lines, heads of {_BOLTS} bolts, gyro, rough world (simulated)")
    print("Scatter and median are the worst head's, against the force that the manual meant.")
    titles = ("Line", "Scatter", "Median off", "Worst bolts", "Torque alone", "Its worst bolts")
    print_table(titles, rows)
    return holds


def _worst_bolts(heads: list[list[float]]) -> str:
    return " ".join(f"{max((share - 1 for share in head), key=abs):+.0%}" for head in heads)


def run_and_report(pool: Executor, first_seed: int, heads_each: int) -> bool:
    if not SPECIFICATIONS.is_dir():
        print("../shared is absent, so the manuals' lines are left out.")
    pending = []
    for number, job in enumerate(engine_jobs(SPECIFICATIONS)):
        seeds = [first_seed + number * heads_each + head for head in range(heads_each)]
        pending.append((job, [pool.submit(run_job, GYRO_BOARD, seed, job) for seed in seeds]))
    return report([(job, [head.result() for head in heads]) for job, heads in pending])
