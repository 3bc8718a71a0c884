"""A crooked bridge, calibrated through the wrench's own screens, then read and probed with.

Calibration and readings run on the simulated board. The probes are those of the accuracy table,
with that bridge and that calibration in place of its assumed gain errors.
"""

import argparse
import io
import os
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from random import Random
from typing import Any
from unittest import mock

from boltcore.calibration.curve import Calibration, Scale
from boltcore.formats.logreader import parse_name, read_segment
from boltcore.formats.packing import unpack
from boltcore.formats.records import KIND_CALIBRATION, Entry
from evenbolt.sim.calibration_rig import Owner, Rig
from evenbolt.sim.parts.bridge import Bridge
from evenbolt.sim.parts.sensors import StillHandle
from evenbolt.sim.world import Hand
from evenbolt.sim.wrench import VirtualWrench
from tools.accuracy import outcomes, probing, tables
from tools.accuracy.sensors import Sensors

READING_LIMIT = 0.005
# Sharp bolts, which err least, show best what a calibration adds.
_ROWS = [row for row in outcomes.SOUND_ROWS if row.world == "sharp" and row.gyro]
_FIRST_BOLT_SEED = 100_000
# Notes the latest torque that the loop hands to the screens.
_LISTEN = """
def listen(app_class, original=modules["wrench.app"].App.on_sample):
    def on_sample(ui, dt_us, torque_mnm, angle_mdeg):
        app_class.heard_mnm = torque_mnm
        original(ui, dt_us, torque_mnm, angle_mdeg)
    app_class.on_sample = on_sample
listen(modules["wrench.app"].App)
"""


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
            wrench.evaluate("modules['wrench.app'].App.heard_mnm") / 1000 / rig.torque_nm - 1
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


class _CalibratedHand:
    """A hand's torque as that bridge and that calibration give it, scaled to another rating."""

    def __init__(self, hand: Hand, rated_nm: float, bridge: Bridge, scale: Scale) -> None:
        self._hand, self._bridge, self._scale = hand, bridge, scale
        self._factor = bridge.rated_nm / rated_nm
        self.torque_nm, self.angle_deg = 0.0, hand.angle_deg

    def advance(self, dt_s: float) -> None:
        self._hand.advance(dt_s)
        counts = round(self._bridge.signal_counts(self._hand.torque_nm * self._factor))
        self.torque_nm = self._scale.torque_mnm(counts) / 1000 / self._factor
        self.angle_deg = self._hand.angle_deg


def probe_through(
    bridge: Bridge, calibration: Calibration, seeds: range
) -> list[list[outcomes.Outcome]]:
    """The outcomes of these bolts, for each row."""
    scale = Scale(calibration)

    class CalibratedSensors(Sensors):
        def __init__(self, hand: Hand, rated_nm: float, rng: Random) -> None:
            calibrated: Any = _CalibratedHand(hand, rated_nm, bridge, scale)
            super().__init__(calibrated, rated_nm, rng)
            self._gain = self._loosening_gain = 1

    bounds = {"MISMATCH_PPM": calibration.mismatch_ppm, "GAIN_ERROR_PPM": calibration.error_ppm}
    with mock.patch.dict(vars(probing), bounds, Sensors=CalibratedSensors):
        return [[outcomes.run_bolt(row, seed) for seed in seeds] for row in _ROWS]


def run_wrench(seed: int, bolts: int) -> tuple[float, list[list[outcomes.Outcome]]]:
    """Its worst reading, and its probes."""
    with VirtualWrench("esp32", seed, calibrated=False, linked=False) as wrench:
        make_crooked(wrench, seed)
        calibrate(wrench, seed)
        worst = max(map(abs, reading_errors(wrench, range(20, 101, 10))))
        calibration = Calibration.from_values(unpack(logged(wrench, KIND_CALIBRATION)[-1]))
    first = _FIRST_BOLT_SEED + seed * bolts
    return worst, probe_through(wrench.sensors.bridge, calibration, range(first, first + bolts))


def main(argv: Sequence[str] | None = None) -> int:
    """Exit status 1 when a limit is not met."""
    name = "python -m tools.accuracy.calibration"
    parser = argparse.ArgumentParser(prog=name, description=__doc__)
    parser.add_argument("--wrenches", type=int, default=8)
    parser.add_argument("--bolts", type=int, default=40, help="for each wrench and row")
    parser.add_argument("--processes", type=int, default=os.cpu_count())
    options = parser.parse_args(argv)
    count = options.wrenches
    with ProcessPoolExecutor(options.processes) as pool:
        worst, probes = zip(
            *pool.map(run_wrench, range(count), [options.bolts] * count), strict=True
        )
    reads_true = max(worst) <= READING_LIMIT
    print(f"{count} wrenches after a guided calibration (simulated)")
    print(
        f"Worst reading from 20 to 100%, both ways: {min(worst):.2%} to {max(worst):.2%}; "
        f"limit {READING_LIMIT:.1%}: {'met' if reads_true else 'NOT MET'}\n"
    )
    results = [
        (row, [outcome for rows in probes for outcome in rows[at]]) for at, row in enumerate(_ROWS)
    ]
    return 0 if tables.print_sound("Sound bolts", results) and reads_true else 1


if __name__ == "__main__":
    raise SystemExit(main())
