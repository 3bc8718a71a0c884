"""Logs like a wrench's, made without the simulator, for benchmarks and tests of the records."""

import random
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise

from boltcore import VERSION
from boltcore.bolt.preload import preload_n
from boltcore.bolt.target import set_target
from boltcore.formats import records
from boltcore.formats.job import PROCEDURE_ROCK, Job, Joint
from boltcore.formats.packing import Packed, pack
from boltcore.formats.records import Entry, Probed, Pull, Session, SessionEnd, Trace
from boltcore.probe.procedure import Probe

RATED_MNM = 200_000
STEP_S = 1 / 90


def head_job(bolts: int = 17, name: str = "Cylinder head") -> Job:
    joint = Joint("M12x1.75", "10.9", 80_000)
    joint.max_deviation_ppm = 750_000
    return Job(name, joint, bolts)


def rock_samples(ratio: float, pairs: int = 3) -> Iterator[tuple[float, float]]:
    """Torque in N·m and angle in degrees, every STEP_S: straight climbs and straight slides."""
    angle = 0.0
    for way in (-1, 1) * pairs:
        first, last = (80 * ratio, 74 * ratio) if way < 0 else (74, 80)
        corners = [(0, 0, 0), (40, 0, 0), (130, first, 4), (220, last, 14), (245, 0, 10)]
        for (start, torque, turn), (end, to_torque, to_turn) in pairwise(corners):
            for step in range(end - start):
                share = step / (end - start)
                yield (
                    way * (torque + share * (to_torque - torque)),
                    angle + way * (turn + share * (to_turn - turn)),
                )
        angle += way * 10
    yield from [(0.0, angle)] * 40


@cache
def real_probe(ratio: float) -> tuple[bytes, list[bytes]]:
    """The packed result and the trace that the wrench's own probe makes of such a bolt."""
    probe, pieces = Probe(head_job().joints[0], PROCEDURE_ROCK, RATED_MNM, True), []
    for torque_nm, angle_deg in rock_samples(ratio):
        probe.feed(round(STEP_S * 1e6), round(torque_nm * 1000), round(angle_deg * 1000))
        if probe.stroke_ended:
            probe.settle()
            pieces.append(probe.take_trace())
    return pack(probe.result(RATED_MNM)), [piece for piece in pieces if piece]


class MadeUpLog:
    def __init__(self, seed: int = 0) -> None:
        self.entries: list[Entry] = []
        self.boot, self.uptime_s = 1, 0
        self.session, self.job = 0, Job()
        self._rng = random.Random(seed)

    def add(self, record: Packed, **fields: object) -> int:
        for name, value in fields.items():
            assert name in record.FIELDS, name
            setattr(record, name, value)
        self.uptime_s += 10
        seq, kind = len(self.entries) + 1, record.KIND  # type: ignore[attr-defined]
        self.entries.append(Entry(seq, self.boot, self.uptime_s, kind, pack(record)))
        return seq

    def restart(self) -> None:
        self.boot, self.uptime_s = self.boot + 1, 0

    def start(self, job: Job, mode: int = records.MODE_JOB) -> None:
        wrench = {"firmware": VERSION, "board": "esp32-s3", "rated_mnm": RATED_MNM}
        self.session = self.add(Session(), mode=mode, job=job, has_gyro=True, **wrench)
        self.job = job

    def trace(self, bolt: int, pieces: Sequence[bytes]) -> None:
        for number, data in enumerate(pieces):
            self.add(Trace(), session=self.session, bolt=bolt, piece=number, data=data)

    def probe(self, bolt: int, ratio: float, reason: int = 0, traced: bool = False) -> Probed:
        if traced:
            self.trace(bolt, real_probe(round(ratio, 2))[1])
        probed = Probed()
        probed.reason, probed.uncertainty_ppm = reason, 35_000
        probed.ratio_ppm = round(ratio * 1e6)
        probed.breakaway_ratio_ppm = round(ratio * 1.06e6)
        probed.breakaways_mnm = [
            round(torque * self._rng.gauss(1, 0.01)) for torque in (-84_000 * ratio, 79_000) * 3
        ]
        set_target(probed, self.job.joint(bolt), RATED_MNM)
        self.add(probed, session=self.session, bolt=bolt, calibration_id=1)
        return probed

    def pull(self, bolt: int, outcome: int = records.OUTCOME_OK, **fields: int) -> None:
        self.add(
            Pull(), session=self.session, bolt=bolt, calibration_id=1, outcome=outcome, **fields
        )

    def tighten(self, bolt: int, probed: Probed, share: float = 1.0, **fields: int) -> None:
        """To this share of the bolt's target."""
        torque_mnm = round(probed.target_mnm * share)
        self.pull(
            bolt,
            target_mnm=probed.target_mnm,
            torque_mnm=torque_mnm,
            target_preload_n=probed.target_preload_n,
            preload_n=preload_n(torque_mnm, probed.torque_per_kn_unm),
            **fields,
        )

    def sound_bolt(self, bolt: int, traced: bool = False) -> None:
        probed = self.probe(bolt, self._rng.uniform(0.70, 0.81), traced=traced)
        self.tighten(bolt, probed, self._rng.uniform(0.985, 1.02))

    def end(self, completed: bool = True) -> None:
        self.add(SessionEnd(), session=self.session, completed=completed)

    def whole_job(self, job: Job, traced: bool = False) -> None:
        self.start(job)
        for bolt in range(job.bolt_count):
            self.sound_bolt(bolt, traced)
        self.end()
