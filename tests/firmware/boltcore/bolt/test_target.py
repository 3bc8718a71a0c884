import math
import random

import pytest

from boltcore.bolt import reasons
from boltcore.bolt.preload import group_force
from boltcore.bolt.ratio import Helix
from boltcore.bolt.readings import ratio_ppm
from boltcore.bolt.target import range_mnm, safe_limit_mnm, set_target
from boltcore.bolt.threads import Thread, thread_names, yield_mpa
from boltcore.formats.job import MODEL_LINEAR, RULE_EVEN, RULE_GIVEN, RULE_MANUAL, Joint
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


def chosen(force_n, **fields):
    return {"strength_ppm": round(force_n / 72_187 * 1e6), "manual_torque_mnm": 0, **fields}


@pytest.mark.parametrize(
    ("fields", "conditions", "reason"),
    [
        ({}, {"ratio": 1_000_000}, reasons.RATIO_HIGH),
        ({}, {"ratio": 999_999}, reasons.FRICTION_HIGH),
        ({"model": MODEL_LINEAR}, {"ratio": 930_000}, reasons.NEAR_YIELD),
        ({}, {"ratio": 499_999}, reasons.RATIO_LOW),
        ({"manual_torque_mnm": 40_000}, {"ratio": 500_000}, reasons.NONE),
        ({}, {"uncertainty": 200_000}, reasons.NONE),
        ({}, {"uncertainty": 200_001}, reasons.TOO_UNCERTAIN),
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
        (chosen(49_700), {"uncertainty": 0}, reasons.NONE),
        (chosen(49_800), {"uncertainty": 0}, reasons.NEAR_YIELD),
        (chosen(45_900), {"uncertainty": 100_000}, reasons.NONE),
        (chosen(46_000), {"uncertainty": 100_000}, reasons.NEAR_YIELD),
        # Dry, at a friction of 0.4: a rough thread yields at 26.4 kN, or 26.0 kN plus 10%.
        (chosen(26_200), {"ratio": DRY, "uncertainty": 0}, reasons.NONE),
        (chosen(26_200), {"ratio": DRY, "uncertainty": 100_000}, reasons.NEAR_YIELD),
        (chosen(15_000, model=MODEL_LINEAR), {"ratio": 930_000}, reasons.NONE),
        (chosen(48_000, prevailing_mnm=12_000), {"uncertainty": 0}, reasons.NEAR_YIELD),
        (chosen(57_700), {"ratio": 500_000, "uncertainty": 0}, reasons.NONE),
        (chosen(57_800), {"ratio": 500_000, "uncertainty": 0}, reasons.PRELOAD_HIGH),
        # By VDI 2230: 84.27 mm² at 940 MPa, over 1.159 for torsion, is 68.32 kN.
        (given(68_250), {"uncertainty": 0}, reasons.NONE),
        (given(68_400), {"uncertainty": 0}, reasons.NEAR_YIELD),
        (given(62_000), {"uncertainty": 100_000}, reasons.NONE),
        (given(62_200), {"uncertainty": 100_000}, reasons.NEAR_YIELD),
        (given(68_400, yield_mpa=1000), {"uncertainty": 0}, reasons.NONE),
        (given(68_000, prevailing_mnm=12_000), {"uncertainty": 0}, reasons.NEAR_YIELD),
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
    set_target(probed, joint, 200_000, 70_000)
    assert (probed.reason, probed.target_mnm) == (reasons.NEAR_YIELD, 0)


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


def test_a_single_bolt_inside_the_band_keeps_the_manuals_torque():
    joint = joint_of(rule=RULE_MANUAL)
    for ratio in range(640_000, 770_000, 7001):
        probed = probe(joint, ratio)
        set_target(probed, joint, 200_000, group_force(joint, [ratio])[0])
        assert probed.target_mnm == 80_000


def test_a_correction_lowers_the_torque_for_a_force_that_is_estimated_low():
    corrected = probe(joint_of(correction_ppm=100_000))
    assert corrected.target_mnm == pytest.approx(probe(joint_of()).target_mnm / 1.1, abs=1)


def test_without_a_strength_the_manuals_torque_on_a_slick_bolt_is_the_limit():
    slick_n = 80_000 / TrueBolt("M12", 0.08, 0.08).total_mm
    for share, reason in ((1, reasons.NONE), (1.1, reasons.NEAR_YIELD)):
        joint = joint_of(grade="", rule=RULE_GIVEN, preload_n=round(share * slick_n))
        assert probe(joint, ratio_at(joint, 0.09), 50_000).reason == reason


def test_safe_limit_is_where_the_bolt_yields_at_its_own_or_the_usual_friction():
    joint = joint_of()
    probed = probe(joint, ratio_at(joint, 0.10))
    # By hand, after VDI 2230: 72.1 kN at 1.691 N·m per kN, and 68.5 kN at 2.258.
    assert safe_limit_mnm(joint, probed, 200_000) == pytest.approx(121_900, rel=0.005)
    assert safe_limit_mnm(joint, None, 200_000) == pytest.approx(154_700, rel=0.005)
    assert safe_limit_mnm(joint, probe(joint, 999_000), 0) == safe_limit_mnm(joint, None, 0)
    assert safe_limit_mnm(joint, probed, 90_000) == 90_000
    assert safe_limit_mnm(Joint(), None, 200_000) == 200_000


@pytest.mark.parametrize("rule", [0, RULE_GIVEN])
def test_nothing_may_be_offered_at_or_above_a_torque_refused_as_near_yield(rule):
    joint = joint_of(manual_mnm=150_000, rule=rule, strength_ppm=700_000, preload_n=64_000)
    probed = probe(joint, ratio_at(joint, 0.17), 40_000)
    assert probed.reason == reasons.NEAR_YIELD
    refused_mnm = probed.target_preload_n * probed.torque_per_kn_unm / 1e6
    assert 0.85 * refused_mnm < safe_limit_mnm(joint, probed, 200_000) < refused_mnm


@pytest.mark.parametrize("grade", ["SAE5", "SAE8", ""])
def test_safe_limit_leaves_room_for_a_static_peak_and_for_an_angle(grade):
    joint = joint_of("7/16-14", grade, 88_000, rule=RULE_MANUAL)
    assert 1.3 * 88_000 < safe_limit_mnm(joint, None, 200_000) < 1.4 * 88_000
    assert safe_limit_mnm(joint, None, 200_000, by_angle=True) > 1.5 * 88_000
    probed = probe(joint, ratio_at(joint, 0.12))
    probed.target_mnm = 88_000
    assert safe_limit_mnm(joint, probed, 200_000) >= 1.2 * 88_000


def test_an_extension_scales_the_range():
    assert range_mnm(joint_of(extension_ppm=1_250_000), 200_000) == 250_000


SWEEP = """
from boltcore.guide import layouts
from boltcore.bolt import units
from boltcore.formats.job import Job, Joint
from boltcore.formats.jobcheck import check_job
from boltcore.formats.packing import pack
from boltcore.bolt.preload import group_force
from boltcore.bolt.fallback import best_estimate
from boltcore.formats.records import Probed
from boltcore.bolt.target import safe_limit_mnm, set_target
from boltcore.bolt.threads import grade_names, thread_names

for index, thread in enumerate(thread_names()):
    grades = grade_names(thread)
    joint = Joint(thread, grades[index % len(grades)])
    joint.model, joint.rule = index % 3 // 2, index % 2 * 4
    for ratio in range(480_000 + 97 * index, 1_020_000, 45_000):
        probed = Probed()
        probed.ratio_ppm, probed.uncertainty_ppm = ratio, 1500 * index
        set_target(probed, joint, 1_000_000)
        print(list(pack(probed)), safe_limit_mnm(joint, probed, 1_000_000))
    print(list(pack(best_estimate(Probed(), joint, [700_000], 9000, 1_000_000))))
    joint.manual_torque_mnm = 9000 + 4111 * index
    print(check_job(Job("Job", joint, 1 + index), 200_000), group_force(joint, [2**19, 7**7]))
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
