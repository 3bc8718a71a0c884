import tomllib
from pathlib import Path

from boltcore.formats.job import Joint
from evenbolt.jobs import load_job
from evenbolt.jobs.schema import JobFile, keys_of

FROZEN = Path(__file__).with_name("job-v1.toml")


def test_the_frozen_file_uses_every_key():
    content = tomllib.loads(FROZEN.read_text("utf-8"))
    assert set(content).union(*content["group"]) == set(keys_of(JobFile))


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
