"""How the records' commands scale: `python -m tools.bench.records [--bolts N ...]`.

A bolt record is one bolt of one session: its probe and its final pull. A command's figure
includes its start-up; one of the app is for making the page. The records are made up.
"""

import argparse
import os
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import closing
from http import HTTPStatus
from pathlib import Path
from typing import NamedTuple

from flask.testing import FlaskClient

from boltcore.formats.records import ClockSet
from evenbolt.app.context import Workplace
from evenbolt.app.site import create_site
from evenbolt.cli.common import print_table
from evenbolt.records.database import open_database
from tools.bench.made_up_log import STEP_S, MadeUpLog, head_job, rock_samples

_LOG_BOLTS = 10_000
_JOB_BOLTS = 16
_START_UNIX_S = 1_500_000_000
_XLSX_MOST_BOLTS = 100_000  # a million take openpyxl several minutes
_QUERY_LIMIT_S, _HELP_LIMIT_S, _MEMORY_GROWTH_LIMIT = 1.0, 0.3, 1.2

# A child starts with its parent's peak memory, so a small process stands in between.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
mib = used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
print(used.ru_utime + used.ru_stime, time.perf_counter() - start, mib)
"""


class Cost(NamedTuple):
    cpu_s: float
    wall_s: float
    memory_mib: float


def measure(*args: object, runs: int = 3) -> Cost:
    command = [sys.executable, "-c", _LAUNCHER, sys.executable, "-m", "evenbolt", *map(str, args)]
    return min(Cost(*map(float, subprocess.check_output(command).split())) for _ in range(runs))


def fill(path: Path, bolts: int) -> int:
    """One wrench's log comes in the usual way; the others are copies of it. Returns a session."""
    log = MadeUpLog()
    log.add(ClockSet(_START_UNIX_S))
    for number in range(_LOG_BOLTS // _JOB_BOLTS):
        log.whole_job(head_job(_JOB_BOLTS, f"Head {number}"))
    with open_database(path) as db:
        db.add_entries("bench", 1, log.entries)
    with closing(sqlite3.connect(path)) as sql, sql:
        for copy in range(2, bolts // _LOG_BOLTS + 1):
            sql.execute("INSERT INTO logs VALUES (?, 'bench', ?, 0)", (copy, copy))
            sql.execute(
                "INSERT INTO entries SELECT ?, seq, boot, uptime_s, kind, session, payload"
                " FROM entries WHERE log = 1",
                (copy,),
            )
            sql.execute(
                "INSERT INTO sessions SELECT NULL, ?, seq, last_seq, boot, uptime_s,"
                " started_unix_s + ?, received_unix_s, mode, job, work_order, bolts, bolts_ok,"
                " result, customer, engine, note FROM sessions WHERE log = 1",
                (copy, copy * log.uptime_s),
            )
        sql.execute("UPDATE sessions SET engine = 'E' || (id % 999)")
    largest = MadeUpLog()
    largest.whole_job(head_job(64), traced=True)
    with open_database(path) as db:
        db.add_entries("bench", 0, largest.entries)
        db.annotate(session := db.summary().id, engine="E1")
    return session


def _row(name: str, cost: Cost, limit: str = "", met: bool = True) -> list[str]:
    figures = [
        f"{cost.cpu_s:.2f}",
        f"{cost.wall_s:.2f}",
        f"{cost.memory_mib:.0f}" * bool(cost.memory_mib),
    ]
    return [name, *figures, limit and f"{limit}: {'met' if met else 'MISSED'}"]


def _page_cost(client: FlaskClient, address: str) -> Cost:
    cpu_s, wall_s = time.process_time(), time.perf_counter()
    if (status := client.get(address).status_code) != HTTPStatus.OK:
        raise SystemExit(f"{address}: status {status}")
    return Cost(time.process_time() - cpu_s, time.perf_counter() - wall_s, 0)


def app_rows(path: Path, bolts: int, session: int) -> list[list[str]]:
    """The first request for each page, so that compiling its template counts."""
    client = create_site(Workplace(path)).test_client()
    pages = {
        "the list": "/sessions",
        "its last page": f"/sessions?skip={bolts // _JOB_BOLTS - 10}",
        "a search that scans them all": "/sessions?words=e998+head+62",
        "a session of 64 bolts": f"/sessions/{session}",
        "one bolt's trace": f"/sessions/{session}/trace-64",
        "the wrenches": "/wrenches",
    }
    costs = {name: _page_cost(client, address) for name, address in pages.items()}
    return [
        _row(f"{bolts:,}: app, {name}", cost, "1 s", cost.cpu_s < _QUERY_LIMIT_S)
        for name, cost in costs.items()
    ]


def database_rows(folder: Path, bolts: int, first_memory: dict[str, float]) -> list[list[str]]:
    path = folder / f"{bolts}.db"
    session = fill(path, bolts)
    queries: dict[str, tuple[object, ...]] = {
        "sessions": ("sessions",),
        "sessions, a filter that scans them all": ("sessions", "--job", "no such job"),
        "report, 64 bolts with traces": ("report", session, "--out", folder / "report.html"),
    }
    rows = app_rows(path, bolts, session)
    for name, args in queries.items():
        cost = measure(*args, "--db", path)
        rows.append(_row(f"{bolts:,}: {name}", cost, "1 s", cost.cpu_s < _QUERY_LIMIT_S))
    for kind in ("csv", "json", "xlsx")[: 3 if bolts <= _XLSX_MOST_BOLTS else 2]:
        cost = measure("export", "--format", kind, "--out", os.devnull, "--db", path, runs=1)
        limit = "constant memory" if kind in first_memory else ""
        steady = cost.memory_mib < _MEMORY_GROWTH_LIMIT * first_memory.setdefault(kind, cost[2])
        rows.append(_row(f"{bolts:,}: export, {kind}", cost, limit, steady))
    return rows


def replay_rows(folder: Path) -> list[list[str]]:
    rows = []
    for name, pairs in (("usual trace", 3), ("tenfold trace", 30)):
        lines = [
            f"{number * STEP_S:.4f},{torque:.3f},{angle:.2f}\n"
            for number, (torque, angle) in enumerate(rock_samples(0.75, pairs))
        ]
        (path := folder / "trace.csv").write_text("time_s,torque_nm,angle_deg\n" + "".join(lines))
        cost = measure("replay", path, "--thread", "M12", "--class", "10.9")
        rows.append(_row(f"replay, {name}, {len(lines):,} samples", cost))
    return rows


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bolts", type=int, nargs="+", default=[10_000, 100_000, 1_000_000])
    sizes = sorted(parser.parse_args(argv).bolts)
    if any(size <= 0 or size % _LOG_BOLTS for size in sizes):
        parser.error(f"--bolts takes multiples of {_LOG_BOLTS}")
    cost = measure("--help")
    rows = [_row("evenbolt --help", cost, "0.3 s", cost.cpu_s < _HELP_LIMIT_S)]
    first_memory: dict[str, float] = {}
    with tempfile.TemporaryDirectory() as folder:
        rows += replay_rows(Path(folder))
        for bolts in sizes:
            print(f"{bolts:,} bolt records ...", file=sys.stderr)
            rows += database_rows(Path(folder), bolts, first_memory)
    print_table(("Records: command", "CPU s", "Wall s", "MiB", "Limit"), rows, left=(0, 4))
    return int(any("MISSED" in row[-1] for row in rows))


if __name__ == "__main__":
    sys.exit(main())
