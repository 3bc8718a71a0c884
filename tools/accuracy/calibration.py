"""A crooked bridge, calibrated through the wrench's own screens, then read and probed with.

Everything runs through the real firmware on the simulated board.
"""

import argparse
import copy
import io
import math
import os
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from random import Random

from boltcore.job import PROCEDURE_MARK, PROCEDURE_ROCK
from boltcore.logreader import parse_name, read_segment
from boltcore.packing import unpack
from boltcore.records import KIND_PROBE, Entry, Probed
from evenbolt.cli.common import print_table
from evenbolt.sim.calibration_rig import Owner, Rig
from evenbolt.sim.mechanic import Instruction
from evenbolt.sim.parts.sensors import StillHandle
from evenbolt.sim.tightening import job_files, tighten
from evenbolt.sim.workpiece import head_for
from evenbolt.sim.world import Bolt
from evenbolt.sim.wrench import VirtualWrench
from tools.accuracy.heads import GYRO_BOARD, PLAIN_BOARD, seeded_job

READING_LIMIT = 0.005
_ROWS = (
    ("rock, with gyro", GYRO_BOARD, PROCEDURE_ROCK, 0.015),
    ("rock, torque only", PLAIN_BOARD, PROCEDURE_ROCK, 0.025),
    ("mark, torque only", PLAIN_BOARD, PROCEDURE_MARK, 0.035),
)
# Notes the latest torque that the loop hands to the screens.
_LISTEN = """
def listen(ui_class, original=modules["wrench.ui"].Ui.on_sample):
    def on_sample(ui, dt_us, torque_mnm, angle_mdeg):
        ui_class.heard_mnm = torque_mnm
        original(ui, dt_us, torque_mnm, angle_mdeg)
    ui_class.on_sample = on_sample
listen(modules["wrench.ui"].Ui)
"""


@dataclass(frozen=True)
class Trial:
    reading_errors: list[float]
    force_errors: list[float]  # at the target torque, of the bolts that got one
    covered: int  # by their stated interval
    bolts: int


def make_crooked(wrench: VirtualWrench, seed: int) -> None:
    """3% between the directions, 1.5% of non-linearity, and the signal wires swapped."""
    bridge = wrench.sensors.bridge
    bridge.anticlockwise_gain = 0.97 if seed & 1 else 1.03
    bridge.bow = -0.015 if seed & 2 else 0.015
    bridge.sign = -1


def calibrate(wrench: VirtualWrench, seed: int, method: str = "Weights on a lever") -> Owner:
    """From a new wrench's first page."""
    owner = Owner(wrench, Rig(Random(f"rig {seed}")))
    wrench.wait_ready()
    owner.read_message()
    wrench.press("ok")
    owner.set_up(method)
    owner.finish()
    return owner


def reading_errors(wrench: VirtualWrench, percents: Sequence[int]) -> list[float]:
    """Of the torque that the firmware works with, each from rest, and both ways.

    It reaches into the firmware, so the wrench must be built with `linked=False`.
    """
    wrench.execute(_LISTEN)
    rig = wrench.handle = Rig(Random(0))
    errors = []
    for percent in (*percents, *(-percent for percent in percents)):
        rig.wanted_nm = wrench.board.rated_nm * percent / 100
        wrench.run(1.4)
        errors.append(
            wrench.evaluate("modules['wrench.ui'].Ui.heard_mnm") / 1000 / rig.torque_nm - 1
        )
        rig.wanted_nm = 0
        wrench.run(2)
    wrench.handle = StillHandle()
    return errors


def logged(wrench: VirtualWrench, kind: int) -> list[bytes]:
    entries: list[Entry | int] = []
    for path, size in wrench.list_files().items():
        if segment := parse_name(path.rpartition("/")[2], size):
            entries += read_segment(io.BytesIO(wrench.read_file(path)), segment, size)
    intact = sorted((e for e in entries if isinstance(e, Entry)), key=lambda entry: entry.seq)
    return [entry.payload for entry in intact if entry.kind == kind]


def run_trial(board: str, procedure: int, seed: int) -> Trial:
    job = seeded_job(seed)
    job.procedure, job.stages_pct = procedure, [100]
    head = head_for(job, seed)
    as_probed: dict[int, Bolt] = {}

    def note(instruction: Instruction) -> None:
        index = instruction.bolt - 1
        if instruction.phase == "Final" and index not in as_probed:
            as_probed[index] = copy.deepcopy(head.bolts[index])

    with VirtualWrench(board, seed, calibrated=False, files=job_files(job), linked=False) as wrench:
        make_crooked(wrench, seed)
        calibrate(wrench, seed)
        readings = reading_errors(wrench, range(20, 101, 10))
        tighten(wrench, job, head, seed, "shaky" if seed & 4 else "steady", note)
        probes = [Probed.from_values(unpack(data)) for data in logged(wrench, KIND_PROBE)]
    errors, covered = [], 0
    for index, probed in {probed.bolt: probed for probed in probes}.items():
        if probed.target_mnm:
            force_n = as_probed.get(index, head.bolts[index]).force_at(probed.target_mnm / 1000)
            errors.append(force_n / probed.target_preload_n - 1)
            covered += abs(errors[-1]) <= probed.uncertainty_ppm / 1e6
    return Trial(readings, errors, covered, job.bolt_count)


def report(trials_by_row: Sequence[Sequence[Trial]]) -> bool:
    rows, holds = [], []
    for (name, _, _, limit), trials in zip(_ROWS, trials_by_row, strict=True):
        worst = max(abs(error) for trial in trials for error in trial.reading_errors)
        errors = [error for trial in trials for error in trial.force_errors]
        rms = math.sqrt(sum(error**2 for error in errors) / len(errors))
        bolts, covered = sum(t.bolts for t in trials), sum(t.covered for t in trials)
        holds.append(worst <= READING_LIMIT and rms <= limit)
        figures = (f"{worst:.2%}", bolts, bolts - len(errors), f"{rms:.2%}")
        verdict = f"{READING_LIMIT:.1%}, {limit:.1%}: {'met' if holds[-1] else 'NOT MET'}"
        rows.append((name, len(trials), *figures, f"{covered / len(errors):.0%}", verdict))
    print("After a guided calibration of a mismatched, non-linear, reversed bridge (simulated)")
    headers = ("Wrenches", "Worst reading", "Bolts", "Refused", "Force RMS", "In interval")
    print_table(("Procedure", *headers, "Limits"), rows)
    return all(holds)


def main(argv: Sequence[str] | None = None) -> int:
    """Exit status 1 when a limit is not met."""
    parser = argparse.ArgumentParser(
        prog="python -m tools.accuracy.calibration", description=__doc__
    )
    parser.add_argument("--wrenches", type=int, default=8, help="for each procedure")
    parser.add_argument("--processes", type=int, default=os.cpu_count())
    options = parser.parse_args(argv)
    count, trials = options.wrenches, []
    with ProcessPoolExecutor(options.processes) as pool:
        for row, (_, board, procedure, _) in enumerate(_ROWS):
            seeds = range(row * count, (row + 1) * count)
            trials.append(list(pool.map(run_trial, [board] * count, [procedure] * count, seeds)))
    return 0 if report(trials) else 1


if __name__ == "__main__":
    raise SystemExit(main())
