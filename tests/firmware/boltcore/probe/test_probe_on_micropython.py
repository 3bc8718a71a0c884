"""One core: the same samples give the same bytes on CPython and MicroPython, without allocating."""

import json
from functools import cache

import pytest

from boltcore.formats.job import PROCEDURE_MARK, PROCEDURE_PUBLISHED, PROCEDURE_ROCK, Joint
from boltcore.formats.packing import pack
from boltcore.guide.watch import Watch
from boltcore.probe.procedure import Probe
from evenbolt.sim.interpreter import NO_32_BIT, find_interpreter, find_interpreter_32
from tests.strokes import through
from tools.accuracy.probing import probe_bolt

RUN = """
def run(case, lock, unlock):
    procedure, gyro, manual_mnm, samples = case
    probe = Probe(Joint("M12x1.75", "10.9", manual_mnm), procedure, 0, gyro, 2000, 4000)
    probe.limit_mnm = 1_500_000
    watch, digest, pieces = Watch(gyro), 0, []
    watch.start(manual_mnm)
    for dt_us, torque_mnm, angle_mdeg in samples:
        lock()
        state = probe.feed(dt_us, torque_mnm, angle_mdeg)
        watch.feed(dt_us, torque_mnm, angle_mdeg)
        unlock()
        digest = (digest * 31 + state + probe.progress_ppm + watch.residual_mnm) % 1_000_003
        if probe.stroke_ended and not torque_mnm // 1000:
            pieces.append([probe.settle(), probe.take_trace().hex()])
    return [digest, pieces, pack(probe.result(0)).hex()]
"""
ON_DEVICE = f"""
import json, sys
from micropython import heap_lock, heap_unlock
from boltcore.formats.job import Joint
from boltcore.formats.packing import pack
from boltcore.probe.procedure import Probe
from boltcore.guide.watch import Watch
{RUN}
for line in sys.stdin:
    print(json.dumps(run(json.loads(line), heap_lock, heap_unlock)))
"""


@cache
def cases():
    found = []
    for seed, (kind, style, procedure, gyro) in enumerate(
        [
            ("sound", "steady", PROCEDURE_ROCK, True),
            ("stiff", "shaky", PROCEDURE_ROCK, False),
            ("sound", "real", PROCEDURE_ROCK, False),
            ("soft", "shaky", PROCEDURE_MARK, True),
            ("sound", "steady", PROCEDURE_PUBLISHED, False),
            ("thread_locked", "steady", PROCEDURE_ROCK, True),
            ("galling", "steady", PROCEDURE_ROCK, True),
        ]
    ):
        trial = probe_bolt(seed, kind, style, procedure, gyro)
        found.append((procedure, gyro, trial.joint.manual_torque_mnm, trial.samples))
    # The ends of the range: 150% of 1,000 N·m, far from the angle's zero, held and turned for long.
    for gyro, manual_mnm in ((True, 1_000_000), (False, 1_000_000), (True, 3000), (False, 3000)):
        samples = []
        for way in (-1, 1):
            pull = through(
                (30, 700, 400), (31, 1500, 404), (80, 1400, 2000), (80.3, 0, 2000), way=way
            )
            samples += [(dt, torque, angle + (1 << 28)) for dt, torque, angle in pull]
        found.append((PROCEDURE_ROCK, gyro, manual_mnm, samples))
    return found


@pytest.mark.parametrize("find", [find_interpreter, find_interpreter_32])
def test_results_are_bit_identical_and_feeding_allocates_nothing(find):
    interpreter = find()
    if not interpreter:
        pytest.skip(NO_32_BIT)
    names = {"Probe": Probe, "Joint": Joint, "Watch": Watch, "pack": pack}
    exec(RUN, names)
    expected = [names["run"](case, int, int) for case in cases()]
    assert all(len(pieces) >= 2 for _, pieces, _ in expected)
    printed = interpreter.run(ON_DEVICE, stdin="".join(json.dumps(case) + "\n" for case in cases()))
    assert [json.loads(line) for line in printed.splitlines()] == expected
