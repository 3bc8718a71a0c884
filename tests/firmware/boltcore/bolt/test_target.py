import math
import random

import pytest

from boltcore.bolt import reasons
from boltcore.bolt.preload import strength_n
from boltcore.bolt.ratio import Helix, ratio_ppm
from boltcore.bolt.target import range_mnm, safe_limit_mnm, set_target
from boltcore.bolt.threads import Thread, thread_names, yield_mpa
from boltcore.formats.job import MODEL_LINEAR, RULE_EVEN, RULE_GIVEN, Joint
from boltcore.formats.records import Probed
from evenbolt.sim.interpreter import NO_32_BIT, find_interpreter, find_interpreter_32


def joint_of(thread="M12", grade="10.9", manual_mnm=80_000, **fields):
    joint = Joint(thread, grade, manual_mnm)
    vars(joint).update(fields)
    return joint


def probe(joint, ratio=750_000, uncertainty=30_000, max_mnm=200_000, **fields):
    probed = Probed()
    vars(probed).update(fields, ratio_ppm=ratio, uncertainty_ppm=uncertainty)
    set_target(probed, joint, max_mnm)
    return probed


def ratio_at(joint, friction):
    return ratio_ppm(*(Helix(joint).torque_unm(round(friction * 1e6), way) for way in (-1, 1)))


DRY = ratio_at(joint_of(), 0.4)


def test_a_sound_bolt():
    probed = probe(joint_of())
    assert (probed.reason, probed.target_preload_n) == (reasons.NONE, 36_093)
    assert probed.friction_ppm == pytest.approx(142_100, abs=50)
    assert probed.target_mnm == pytest.approx(36_093 * 2.288, rel=3e-4)
    linear = probe(joint_of(model=MODEL_LINEAR))
    assert linear.target_mnm == pytest.approx(36_093 * 2.228, rel=3e-4)


def test_the_roughest_bolt_of_the_real_head_gets_its_target_at_the_widest_uncertainty():
    probed = probe(joint_of(max_deviation_ppm=750_000), 831_000, 100_000)
    assert probed.target_mnm == pytest.approx(127_000, abs=500)


def test_sound_bolts_of_every_thread_get_targets_under_the_default_rule():
    for thread in thread_names():
        joint = joint_of(thread, "8.8", 0)
        for friction in (0.10, 0.21, 0.22):
            assert probe(joint, ratio_at(joint, friction), 100_000, 0).target_mnm > 0


def test_prevailing_torque_is_added():
    lock_nut = joint_of(prevailing_nut=True, prevailing_mnm=4000)
    assert probe(lock_nut).target_mnm == probe(joint_of()).target_mnm + 4000


def given(force_n, **fields):
    return {"rule": RULE_GIVEN, "preload_n": force_n, "manual_torque_mnm": 0, **fields}


@pytest.mark.parametrize(
    ("fields", "conditions", "reason"),
    [
        ({}, {"ratio": 1_000_000}, reasons.RATIO_HIGH),
        ({}, {"ratio": 999_999}, reasons.FRICTION_HIGH),
        ({"model": MODEL_LINEAR}, {"ratio": 930_000}, reasons.NEAR_YIELD),
        ({}, {"ratio": 499_999}, reasons.RATIO_LOW),
        ({"manual_torque_mnm": 40_000}, {"ratio": 500_000}, reasons.NONE),
        ({}, {"uncertainty": 100_000}, reasons.NONE),
        ({}, {"uncertainty": 100_001}, reasons.TOO_UNCERTAIN),
        ({"max_uncertainty_ppm": 20_000}, {}, reasons.TOO_UNCERTAIN),
        ({"manual_torque_mnm": 55_100}, {}, reasons.NONE),
        ({"manual_torque_mnm": 55_000}, {}, reasons.ABOVE_MANUAL),
        ({"manual_torque_mnm": 165_100}, {}, reasons.NONE),
        ({"manual_torque_mnm": 165_300}, {}, reasons.BELOW_MANUAL),
        ({}, {"max_mnm": 82_593}, reasons.NONE),
        ({}, {"max_mnm": 82_592}, reasons.ABOVE_RANGE),
        ({}, {"max_mnm": 82_593 * 20}, reasons.NONE),
        ({}, {"max_mnm": 82_594 * 20}, reasons.BELOW_RANGE),
        # By hand: a rough thread yields at 49.75 kN, and 45.93 kN plus 10% is 90% of yield.
        (given(49_700), {"uncertainty": 0}, reasons.NONE),
        (given(49_800), {"uncertainty": 0}, reasons.NEAR_YIELD),
        (given(45_900), {"uncertainty": 100_000}, reasons.NONE),
        (given(46_000), {"uncertainty": 100_000}, reasons.NEAR_YIELD),
        # Dry, at a friction of 0.4: a rough thread yields at 26.4 kN, or 26.0 kN plus 10%.
        (given(26_200), {"ratio": DRY, "uncertainty": 0}, reasons.NONE),
        (given(26_200), {"ratio": DRY, "uncertainty": 100_000}, reasons.NEAR_YIELD),
        (given(15_000, model=MODEL_LINEAR), {"ratio": 930_000}, reasons.NONE),
        (given(48_000, prevailing_mnm=12_000), {"uncertainty": 0}, reasons.NEAR_YIELD),
        (given(57_700), {"ratio": 500_000, "uncertainty": 0}, reasons.NONE),
        (given(57_800), {"ratio": 500_000, "uncertainty": 0}, reasons.PRELOAD_HIGH),
        ({"into_yield": True}, {}, reasons.INTO_YIELD),
        ({"thread_locked": True}, {}, reasons.THREAD_LOCKED),
        ({"prevailing_nut": True}, {}, reasons.PREVAILING_UNKNOWN),
        ({}, {"breakaways_mnm": [-4500, 6000]}, reasons.LOAD_TOO_LOW),
        ({}, {"breakaways_mnm": [-9000, 12_000]}, reasons.NONE),
        ({"prevailing_mnm": 5000}, {"breakaways_mnm": [12_000]}, reasons.LOAD_TOO_LOW),
        ({}, {"reason": reasons.SEIZED}, reasons.SEIZED),
    ],
)
def test_refusals_at_their_bounds(fields, conditions, reason):
    probed = probe(joint_of(**fields), **conditions)
    assert probed.reason == reason
    assert bool(probed.target_mnm) == (reason == reasons.NONE)


def test_even_rule_waits_for_the_group():
    joint = joint_of(rule=RULE_EVEN)
    probed = probe(joint)
    assert (probed.reason, probed.target_mnm, probed.target_preload_n) == (0, 0, 0)
    set_target(probed, joint, 200_000, 30_000)
    assert probed.target_mnm == pytest.approx(30_000 * 2.288, rel=3e-4)
    set_target(probed, joint, 200_000, 60_000)
    assert (probed.reason, probed.target_mnm) == (reasons.PRELOAD_HIGH, 0)


class TrueBolt:
    """The exact equations, with friction that differs between thread and head."""

    def __init__(self, name, thread_friction, head_friction):
        thread = Thread(name)
        d2, self.d1 = thread.d2_nm / 1e6, thread.d1_nm / 1e6
        helix = math.atan(thread.pitch_nm / 1e6 / (math.pi * d2))
        rho = math.atan(thread_friction / math.cos(math.radians(30)))
        head_mm = head_friction * 0.65 * thread.diameter_um / 1000
        self.thread_mm = d2 / 2 * math.tan(rho + helix)
        self.total_mm = self.thread_mm + head_mm
        self.ratio = round(1e6 * (d2 / 2 * math.tan(rho - helix) + head_mm) / self.total_mm)

    def stress_mpa(self, torque_mnm):
        force_n = torque_mnm / self.total_mm
        shear = 16 * force_n * self.thread_mm / (math.pi * self.d1**3)
        return math.hypot(4 * force_n / (math.pi * self.d1**2), math.sqrt(3) * shear)


def test_no_target_passes_yield_even_with_twice_the_friction_in_the_thread():
    rng = random.Random(1)
    uses = []
    for _ in range(3000):
        joint = joint_of(rng.choice(thread_names()), "8.8", 0, model=rng.randrange(2))
        joint.strength_ppm = rng.randrange(200_000, 800_000)
        friction = rng.uniform(0.06, 0.6)
        bolt = TrueBolt(joint.thread, friction, friction / rng.choice((0.7, 1, 1.5, 2)))
        if target_mnm := probe(joint, bolt.ratio, 0, 0).target_mnm:
            uses.append(bolt.stress_mpa(target_mnm) / yield_mpa("8.8"))
    assert len(uses) > 1000
    assert 0.95 < max(uses) <= 1


def test_safe_limit_is_where_the_probed_bolt_yields():
    joint, bolt = joint_of(), TrueBolt("M12", 0.12, 0.12)
    probed = probe(joint, bolt.ratio)
    assert bolt.stress_mpa(safe_limit_mnm(joint, probed, 200_000)) == pytest.approx(900, rel=1e-3)
    assert safe_limit_mnm(joint, probed, 90_000) == 90_000


def test_safe_limit_without_a_target():
    joint = joint_of()
    expected_mnm = pytest.approx(strength_n(joint) * TrueBolt("M12", 0.14, 0.14).total_mm, abs=2)
    assert safe_limit_mnm(joint, None, 200_000) == expected_mnm
    assert safe_limit_mnm(joint, probe(joint, 999_000), 0) == expected_mnm
    assert safe_limit_mnm(Joint(), None, 200_000) == 200_000


def test_an_extension_scales_the_range():
    assert range_mnm(joint_of(extension_ppm=1_250_000), 200_000) == 250_000


SWEEP = """
from boltcore.guide import layouts
from boltcore.bolt import units
from boltcore.formats.job import Job, Joint
from boltcore.formats.jobcheck import check_job
from boltcore.formats.packing import pack
from boltcore.bolt.preload import even_preload_n
from boltcore.formats.records import Probed
from boltcore.bolt.target import safe_limit_mnm, set_target
from boltcore.bolt.threads import grade_names, thread_names

for index, thread in enumerate(thread_names()):
    grades = grade_names(thread)
    joint = Joint(thread, grades[index % len(grades)])
    joint.model = index % 3 // 2
    for ratio in range(480_000 + 97 * index, 1_020_000, 45_000):
        probed = Probed()
        probed.ratio_ppm, probed.uncertainty_ppm = ratio, 1500 * index
        set_target(probed, joint, 1_000_000)
        print(list(pack(probed)), safe_limit_mnm(joint, probed, 1_000_000))
    joint.manual_torque_mnm = 9000 + 4111 * index
    print(check_job(Job("Job", joint, 1 + index), 200_000), even_preload_n(joint, [2**21, 3**13]))
    print(units.to_steps(1234 * index - 9999, index % 4))
for count in (1, 2, 7, 12, 17, 64):
    for places in (layouts.rows(count), layouts.ring(count)):
        print(places, layouts.spiral_order(places), layouts.cross_order(places))
"""


@pytest.mark.parametrize("find", [find_interpreter, find_interpreter_32])
def test_micropython_gives_identical_results(find, capsys):
    interpreter = find() or pytest.skip(NO_32_BIT)
    exec(SWEEP, {})
    expected = capsys.readouterr().out.splitlines()
    assert len(expected) > 1000
    assert interpreter.run(SWEEP).splitlines() == expected
