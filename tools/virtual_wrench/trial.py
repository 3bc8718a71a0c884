"""How a person with ordinary reactions fares: `python -m tools.virtual_wrench.trial`."""

import statistics
import sys

from boltcore.formats import records
from evenbolt.cli.common import print_table
from evenbolt.device.boards import load_board
from evenbolt.sim.logbook import read_log
from evenbolt.sim.web.stand import example_jobs
from evenbolt.sim.web.workshop import open_bench
from tools.virtual_wrench.visitor import Visitor

_REACTION_S = 0.35  # a person's, with the page's and the loudspeaker's delays
_RUNS = 10


def _row(board_name: str, place: int, runs: int) -> list[object]:
    torques, forces, times_s, faultless = [], [], [], 0
    for seed in range(runs):
        with open_bench(load_board(board_name), seed) as bench:
            visitor = Visitor(bench.step, bench.submit, seed, _REACTION_S)
            visitor.start_job(place)
            start_s = bench.wrench.now_s
            visitor.work(lambda screen: screen["text"].startswith("Job done"))
            log = read_log(bench.wrench.flash_image())
            pulls = [record for record in log if isinstance(record, records.Pull)]
            probes = [record for record in log if isinstance(record, records.Probed)]
            faultless += len(probes) == 1 and all(p.outcome == records.OUTCOME_OK for p in pulls)
            torques.append(pulls[-1].torque_mnm / pulls[-1].target_mnm - 1)
            forces.append(bench.stand.head.bolts[0].force_n / pulls[-1].target_preload_n - 1)
            times_s.append(bench.wrench.now_s - start_s)
    return [
        board_name,
        example_jobs(load_board(board_name).rated_nm)[place].name,
        f"{faultless} of {runs}",
        *(f"{min(errors):+.1%} to {max(errors):+.1%}" for errors in (torques, forces)),
        f"{statistics.median(times_s):.0f} s",
    ]


def main(runs: int = _RUNS) -> None:
    print(f"Simulated, with a reaction time of {_REACTION_S} s")
    print_table(
        ("Board", "Job", "Nothing redone", "Final torque", "True clamp force", "Time"),
        [_row(board, place, runs) for board in ("esp32-s3", "esp32") for place in (0, 1)],
        left=(0, 1),
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
