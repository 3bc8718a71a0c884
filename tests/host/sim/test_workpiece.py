import csv
from pathlib import Path
from statistics import mean

import pytest

from boltcore.formats.job import Job, Joint
from boltcore.formats.packing import pack
from evenbolt.jobs import load_job
from evenbolt.sim.example_head import RATIOS, example_job
from evenbolt.sim.workpiece import extensions_for, head_for, size_of

EXAMPLES = Path(__file__).parents[3] / "examples"


def test_the_example_file_is_the_demos_job():
    assert pack(load_job(EXAMPLES / "cylinder-head.toml")) == pack(example_job())


def test_the_demos_ratios_are_those_of_the_example_readings():
    lines = (EXAMPLES / "zil130-head.csv").read_text(encoding="utf-8").splitlines()
    rows = [row for row in csv.reader(lines) if row and row[0].isdigit()]
    for bolt, ratio in enumerate(RATIOS, 1):
        tighten, loosen = (mean(float(r[i]) for r in rows if r[0] == str(bolt)) for i in (1, 2))
        assert ratio == pytest.approx(loosen / tighten, abs=0.0015)


def test_the_example_head_has_the_measured_ratios():
    head = head_for(example_job(), 4, ratios=RATIOS)
    assert head.forces_n() == [0] * 17
    for bolt in head.bolts:
        bolt.preset(80)
    assert [bolt.ratio for bolt in head.bolts] == pytest.approx(RATIOS, abs=0.008)
    roughest = head.bolts[14]
    assert roughest.running_nm_per_kn * 36.1 == pytest.approx(127, rel=0.05)


def test_friction_comes_from_the_seed_and_spans_the_range():
    def frictions(seed):
        head = head_for(Job("Many", Joint("M10", "8.8", 40_000), 64), seed)
        return [(bolt.mu_thread + bolt.mu_head) / 2 for bolt in head.bolts]

    assert frictions(1) == frictions(1) != frictions(2)
    assert 0.10 <= min(frictions(1)) < 0.11 and 0.20 < max(frictions(1)) <= 0.21


def test_each_bolt_is_of_its_own_kind():
    inch = Joint("1/2-13", "SAE8", 110_000)
    inch.left_hand, inch.extension_ppm, inch.prevailing_mnm = True, 1_200_000, 6000
    job = Job("Mixed", Joint("M8", "8.8", 20_000), 3)
    job.joints.append(inch)
    job.joint_of_bolt = [0, 1, 0]
    first, second, third = head_for(job, 0, kinds={3: "galling"}).bolts
    assert (first.size.pitch_mm, first.size.yield_mpa, first.design.left_hand) == (1.25, 640, False)
    assert (second.size.diameter_mm, second.size.pitch_mm) == pytest.approx((12.7, 25.4 / 13), 1e-5)
    assert (second.design.left_hand, second.design.friction.prevailing_nm) == (True, 6)
    assert third.design.friction.galling_per_deg > first.design.friction.galling_per_deg == 0
    assert extensions_for(job) == [1, 1.2, 1]


def test_the_bolts_of_a_head_slacken_each_other():
    head = head_for(example_job(), 0)
    for bolt in head.bolts:
        bolt.preset(80)
    alone_n = head.bolts[0].force_n
    assert 0.07 < 1 - head.forces_n()[0] / alone_n < 0.3


def test_a_bolt_without_a_class_bears_the_manuals_torque():
    assert size_of(Joint("M12", "", 120_000)).usual_torque_nm == pytest.approx(120)
