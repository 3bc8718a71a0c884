import ast
import random
import re
from itertools import pairwise
from pathlib import Path
from statistics import mean

import pytest

from evenbolt.bundle import WRENCH_DIR
from evenbolt.sim import mechanic
from evenbolt.sim.mechanic.arm import Arm, Mistake
from evenbolt.sim.mechanic.ear import Ear, Sound
from evenbolt.sim.world import Bolt, Design, Hand, Size

M12 = Size("M12x1.75", 12, 1.75)
STOP_HZ, NEAR_HZ, APPROACH_HZ, TOO_FAR_HZ = 3000, 2400, 2000, 3600


class Bench:
    """An arm on a bolt, and a buzzer that sounds each pitch once the torque reaches its level."""

    def __init__(self, levels_nm, seed=0, preset_nm=30, parts_compliance=1.0):
        rng = random.Random(seed)
        self.now_s, self.tones, self.trace = 0.0, [], []
        self.levels_nm = dict(levels_nm)
        self.bolt = Bolt(Design(M12, parts_compliance=parts_compliance))
        self.bolt.preset(preset_nm)
        self.hand = Hand("steady", rng, self.bolt)
        self.arm = Arm(self, self.hand, Ear(rng), rng)

    def run(self, waits):
        for wait_s in waits:
            steps = max(1, round(wait_s / 0.005))
            for _ in range(steps):
                self.hand.advance(wait_s / steps)
                self.now_s += wait_s / steps
                self.trace.append((self.now_s, self.hand.torque_nm))
                for hz, level_nm in list(self.levels_nm.items()):
                    if abs(self.hand.torque_nm) >= level_nm:
                        self.tones.append((self.now_s, hz))
                        del self.levels_nm[hz]
        return self

    @property
    def peak(self):
        return max(self.trace, key=lambda point: abs(point[1]))


def test_the_mechanic_never_touches_the_truth():
    hidden = {"force_n", "forces_n", "force_at", "running_nm_per_kn", "ratio", "slides", "design"}
    hidden |= {"mu_thread", "mu_head", "yielded", "stripped", "evaluate", "console", "read_file"}
    for path in Path(mechanic.__file__).parent.glob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        assert not hidden & {node.attr for node in nodes if isinstance(node, ast.Attribute)}, path


def test_the_ear_knows_the_pitches_that_the_firmware_plays():
    source = (WRENCH_DIR / "measure" / "cues.py").read_text(encoding="utf-8")
    for sound in Sound:
        hz = int(re.search(rf"^_?{sound.name} = \((\d+)", source, re.MULTILINE)[1])
        assert [heard.sound for heard in Ear(random.Random(0)).listen([(0, hz)], 1)] == [sound]


def test_the_hand_pulls_on_for_a_reaction_time_after_the_stop():
    delays_s = []
    for seed in range(30):
        bench = Bench({STOP_HZ: 60}, seed)
        bench.run(bench.arm.steadily(1))
        assert bench.arm.ended_by is Sound.STOP
        delays_s.append(bench.peak[0] - bench.tones[0][0])
    assert min(delays_s) > 0.15
    assert 0.24 < mean(delays_s) < 0.34


def test_the_beeps_slow_the_hand_down():
    def overshoot(levels_nm):
        benches = [Bench(levels_nm, seed) for seed in range(10)]
        return mean(b.run(b.arm.to_torque(1, 80)).peak[1] / 80 - 1 for b in benches)

    assert 0.005 < overshoot({APPROACH_HZ: 48, NEAR_HZ: 66, STOP_HZ: 80}) < 0.03
    assert overshoot({STOP_HZ: 80}) > 0.07


def test_without_a_stop_the_figure_on_the_screen_does_not_end_the_pull():
    bench = Bench({})
    assert bench.run(bench.arm.to_torque(1, 80)).arm.ended_by is None
    assert bench.bolt.yielded or bench.bolt.stripped


def test_a_soft_joint_takes_several_swings_of_the_ratchet():
    bench = Bench({STOP_HZ: 80}, preset_nm=0, parts_compliance=6)
    torques = [torque for _, torque in bench.run(bench.arm.to_torque(1, 80)).trace]
    assert sum(a >= 5 > b for a, b in pairwise(torques)) >= 3
    assert max(torques) >= 80


def test_a_return_to_the_mark_ends_near_it():
    misses_deg = []
    for seed in range(10):
        bench = Bench({}, seed, preset_nm=80)
        mark_deg = bench.bolt.head_deg - 10
        bench.run(bench.arm.to_mark(-1, lambda b=bench.bolt, m=mark_deg: b.head_deg - m))
        misses_deg.append(abs(bench.bolt.head_deg - mark_deg))
    assert 0.1 < mean(misses_deg) < 1.5


@pytest.mark.parametrize(
    ("mistake", "least_nm", "most_nm", "ended_by"),
    [
        (Mistake.WRONG_WAY, -80, -60, Sound.STOP),
        (Mistake.OVERSHOOT, 90, 110, Sound.TOO_FAR),
        (Mistake.LET_GO_EARLY, 30, 55, None),
        (Mistake.SLIP, 30, 50, None),
        (Mistake.JERK, 85, 130, Sound.STOP),
    ],
)
def test_mistakes(mistake, least_nm, most_nm, ended_by):
    levels_nm = {STOP_HZ: 60} | ({TOO_FAR_HZ: 90} if mistake is Mistake.OVERSHOOT else {})
    bench = Bench(levels_nm, preset_nm=80)
    bench.run(bench.arm.steadily(1, mistake))
    assert least_nm < bench.peak[1] < most_nm
    assert bench.arm.ended_by is ended_by
