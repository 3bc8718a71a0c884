"""Manufacturers' loads: each is accepted, aimed at, or warned of. The classes are assumed."""

import csv

import pytest

from boltcore.bolt.fallback import best_estimate
from boltcore.bolt.preload import group_force
from boltcore.bolt.ratio import Helix
from boltcore.bolt.readings import ratio_ppm
from boltcore.bolt.target import set_target
from boltcore.formats.job import STEP_ANGLE
from boltcore.formats.records import Probed
from evenbolt.jobs import job_warnings, load_job
from evenbolt.joint.reasons import advise

ENGINES = [
    ("7/16-14", "SAE8", "65 ft-lb"),
    ("M12x1.75", "10.9", "120 Nm"),
    ("7/16-20", "SAE8", "56 ft-lb"),
    ("1/2-20", "SAE8", "50 ft-lb"),
    ("M10", "10.9", "42 Nm"),
]


@pytest.fixture
def load(tmp_path):
    def run(thread, grade, torque, more=""):
        text = f'name = "Job"\nbolts = 3\nthread = "{thread}"\nmanual_torque = "{torque}"\n{more}\n'
        (tmp_path / "job.toml").write_text(text + f'class = "{grade}"' * bool(grade), "utf-8")
        return load_job(tmp_path / "job.toml", 200)

    return run


def probe_group(joint, frictions):
    helix, probes = Helix(joint), [Probed() for _ in frictions]
    for probed, friction in zip(probes, frictions, strict=True):
        torques = (helix.torque_unm(round(friction * 1e6), way) for way in (-1, 1))
        probed.ratio_ppm, probed.uncertainty_ppm = ratio_ppm(*torques), 50_000
    force_n, _ = group_force(joint, [probed.ratio_ppm for probed in probes])
    for probed in probes:
        set_target(probed, joint, 200_000, force_n)
    return probes


@pytest.mark.parametrize(("thread", "grade", "torque"), ENGINES)
def test_version_1_keeps_the_strength_rule_and_warns_of_it(load, thread, grade, torque):
    job = load(thread, grade, torque)
    assert (job.version, job.joints[0].rule) == (1, 0)
    assert "far from the manual" in job_warnings(job)[0]
    assert "далеко від інструкції" in job_warnings(job, 200_000, "uk")[0]


@pytest.mark.parametrize("with_class", [True, False])
@pytest.mark.parametrize(("thread", "grade", "torque"), ENGINES)
def test_version_2_gives_every_bolt_the_manuals_force(load, thread, grade, torque, with_class):
    job = load(thread, grade * with_class, torque, "version = 2")
    probes = probe_group(job.joints[0], (0.10, 0.14, 0.18))
    assert probes[0].target_mnm < probes[1].target_mnm < probes[2].target_mnm
    assert probes[0].target_mnm > 0
    assert probes[1].target_mnm == job.joints[0].manual_torque_mnm
    assert job_warnings(job, 200_000) == []


def test_a_stud_makers_force_and_strength(load):
    job = load("7/16-20", "", "56 ft-lb", 'preload = "12720 lbf"\nyield_strength = "160 ksi"')
    (probed,) = probe_group(job.joints[0], (0.09,))
    assert probed.target_preload_n == 56_581
    assert probed.target_mnm == pytest.approx(job.joints[0].manual_torque_mnm, rel=0.05)


def test_a_refused_oiled_bolt_goes_with_its_neighbours_and_is_not_told_to_be_cleaned(load):
    joint = load("1/2-20", "SAE8", "50 ft-lb").joints[0]
    *sound, refused, rusty = probe_group(joint, (0.12, 0.13, 0.15, 0.3))
    ratios = [probed.ratio_ppm for probed in sound]
    best = best_estimate(refused, joint, ratios, refused.target_preload_n, 200_000)
    assert best.target_preload_n == pytest.approx(sound[0].target_preload_n, rel=0.1)
    assert "clean" not in advise(refused, joint).remedy
    assert "clean and oil" in advise(rusty, joint).remedy


def test_ordinary_loads_are_not_refused(load):
    even = load("7/16-14", "SAE8", "65 ft-lb", 'rule = "even"').joints[0]
    assert all(probed.target_mnm for probed in probe_group(even, (0.11, 0.13, 0.18)))
    (warning,) = job_warnings(load("7/16-14", "SAE5", "65 ft-lb", 'procedure = "none"'))
    assert "check the class" in warning


@pytest.mark.parametrize(
    ("thread", "torque", "more", "words"),
    [
        ("M13x1.25", "80", "", "M13x1.25 is an unusual thread"),
        ("3/8-20", "40", "", "3/8-16, 3/8-24, 3/8-16 BSW, 3/8-20 BSF"),
        ("3/8-20 BSF", "25", "", "25 N·m is under 15% of this wrench's 200"),
        ("M12", "80", 'procedure = "published"', "errs widely"),
        ("M12", "40", "angle = 90\ngroup = [{bolts=[1], thread='M8', manual_torque=30}]", "angles"),
    ],
)
def test_other_warnings(load, thread, torque, more, words):
    job = load(thread, "", torque, f"version = 2\n{more}")
    (warning,) = job_warnings(job, 200_000)
    assert words in warning
    assert job_warnings(job, 200_000, "uk") != [warning]


def test_every_case_file_loads(shared_data):
    jobs = {path.stem: load_job(path, 200) for path in shared_data.parent.glob("cases/jobs/*.toml")}
    assert jobs["torque_then_angle"].plan()[-1] == (STEP_ANGLE, 90_000)
    assert len(jobs["stages_in_nm"].plan()) == 2


@pytest.mark.parametrize("rule", ["manual", "even", "given"])
def test_every_row_of_the_vdi_table_passes_and_gets_its_force(load, shared_data, rule):
    lines = (shared_data / "measured/vdi2230-fine.csv").read_text().splitlines()
    assert len(lines) > 1
    for row in csv.DictReader(lines):
        more = f'rule = "{rule}"\n' + f'preload = "{row["preload_kn"]} kN"' * (rule == "given")
        job = load(row["thread"], row["class"], row["torque_nm"], more)
        (probed,) = probe_group(job.joints[0], (float(row["friction"]),))
        assert probed.target_mnm == pytest.approx(1000 * float(row["torque_nm"]), rel=0.05)
