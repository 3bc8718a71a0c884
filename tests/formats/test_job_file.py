import tomllib
from pathlib import Path

from boltcore.formats.job import Joint
from evenbolt.jobs import load_job
from evenbolt.jobs.schema import JobFile, keys_of

FROZEN = Path(__file__).with_name("job-v1.toml")
FROZEN_2 = FROZEN.with_name("job-v2.toml")


def test_the_frozen_files_use_every_key():
    keys = {"angle"}
    for path in (FROZEN, FROZEN_2):
        content = tomllib.loads(path.read_text("utf-8"))
        keys.update(content, *content["group"])
    assert keys == set(keys_of(JobFile))


def test_version_2_loads_to_the_same_job():
    job = load_job(FROZEN_2)
    assert (job.version, job.bolt_count, job.joint_of_bolt) == (2, 4, [0, 0, 1, 1])
    assert job.plan() == [
        *((0, 500_000), (0, 1_758_616), (2, 180_000), (2, 0), (0, 517_231), (0, 1_000_000)),
        *((3, 120), (1, 90_000), (1, 90_000)),
    ]
    shared = {"rule": 4, "correction_ppm": -35_000}
    assert [vars(joint) for joint in job.joints] == [
        vars(Joint("M13x1.25", "", 39_319)) | shared | {"dry": True, "manual_range_mnm": 1356},
        vars(Joint("3/8-20 BSF", "", 25_000)) | shared | {"yield_mpa": 1103},
    ]


def test_version_1_loads_to_the_same_job():
    job = dict(vars(load_job(FROZEN)))
    joints = [vars(joint) for joint in job.pop("joints")]
    assert job == {
        "version": 1,
        "name": 'Кришка "B"',
        "work_order": "A-1024",
        "bolt_count": 6,
        "joint_of_bolt": [0, 0, 0, 1, 2, 3],
        "order": [1, 4, 0, 5, 2, 3],
        "positions": [0, 0, 70, -12, 140, 0, 0, 90, 70, 90, 140, 90],
        "example_layout": True,
        "stages_pct": [40, 100],
        "procedure": 3,
        "tolerance": 0,
        "aged": True,
        "targets_mnm": [85_000, 92_500, 0, 45_000, 81_349, 24_000],
        "steps": [],
    }
    first = vars(Joint("M12x1.75", "10.9", 79_993)) | {
        "steel": 1,
        "rule": 0,
        "strength_ppm": 550_000,
        "model": 1,
        "bearing_um": 16_200,
        "max_uncertainty_ppm": 80_000,
        "max_deviation_ppm": 750_000,
        "extension_ppm": 1_125_000,
    }
    other_rule = first | {"strength_ppm": 0}
    other_size = other_rule | {"bearing_um": 0}
    assert joints == [
        first,
        other_size
        | {"thread": "M10x1.25", "manual_torque_mnm": 44_130, "rule": 1, "preload_n": 24_000}
        | {"left_hand": True, "prevailing_nut": True, "prevailing_mnm": 2500},
        other_rule
        | {"rule": 2, "external_load_n": 17_793, "load_share_ppm": 450_000}
        | {"safety_ppm": 3_000_000, "into_yield": True},
        other_size
        | {"thread": "5/16-18", "grade": "SAE8", "manual_torque_mnm": 24_857, "rule": 3}
        | {"thread_locked": True},
    ]
