"""Prints the accuracy tables, from simulated bolts. Exit status 1 when a limit is not met."""

import argparse
import os
from collections.abc import Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial

from tools.accuracy import engines, heads, outcomes, tables

_TABLES = ("sound", "effects", "hard", "published", "idle", "calibration", "heads", "engines")
_CHUNK = 10
_ENGINE_SEEDS = 2
# The other tables take one in so many of the bolts, which keeps the whole run short.
_FEWER = {"effects": 8, "hard": 10, "published": 20, "idle": 2}


def _run(pool: Executor, rows: Sequence[outcomes.Row], seeds: range) -> tables.Results:
    return [
        (row, list(pool.map(partial(outcomes.run_bolt, row), seeds, chunksize=_CHUNK)))
        for row in rows
    ]


def _positive(text: str) -> int:
    if not text.isdigit() or not int(text):
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number above zero")
    return int(text)


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.accuracy", description=__doc__)
    parser.add_argument("--table", choices=_TABLES, action="append", help="default: all of them")
    parser.add_argument("--bolts", type=_positive, default=500, help="for each main row")
    parser.add_argument("--heads", type=_positive, default=20, help="for each board")
    parser.add_argument("--critical", action="store_true", help="heads: the slower, evener job")
    parser.add_argument("--first-seed", type=int, default=300_000, help="of the bolts")
    parser.add_argument("--processes", type=_positive, default=os.cpu_count() or 1)
    options = parser.parse_args(argv)
    holds = True
    with ProcessPoolExecutor(options.processes) as pool:
        for table in options.table or _TABLES:
            count = -(-options.bolts // _FEWER.get(table, 1))
            seeds = range(options.first_seed, options.first_seed + count)
            if table == "sound":
                holds &= tables.print_sound("Sound bolts", _run(pool, outcomes.SOUND_ROWS, seeds))
                tables.print_one_torque([outcomes.one_torque_error(seed) for seed in seeds])
            elif table == "effects":
                results = _run(pool, outcomes.EFFECT_ROWS, seeds)
                holds &= tables.print_sound("One effect at the top of its range", results)
            elif table == "published":
                results = _run(pool, outcomes.PUBLISHED_ROWS, seeds)
                tables.print_sound("The published procedure on sharp bolts", results)
            elif table == "hard":
                holds &= tables.print_hard(_run(pool, outcomes.HARD_ROWS, seeds))
            elif table == "idle":
                found = pool.map(outcomes.run_idle_pulls, seeds, chunksize=_CHUNK)
                holds &= tables.print_idle(list(found))
            elif table == "calibration":
                from tools.accuracy import calibration

                holds &= calibration.main(["--processes", str(options.processes)]) == 0
            elif table == "heads":
                seeds = range(seeds.start, seeds.start + options.heads)
                holds &= heads.run_and_report(pool, seeds, options.critical)
            else:
                holds &= engines.run_and_report(pool, seeds.start, _ENGINE_SEEDS)
            print(flush=True)
    return 0 if holds else 1


if __name__ == "__main__":
    raise SystemExit(main())
