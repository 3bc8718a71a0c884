import pytest
from hypothesis import given
from hypothesis import strategies as st

from boltcore.bolt import reasons
from boltcore.formats.job import PROCEDURE_NONE, RULE_EVEN, RULE_GIVEN, RULE_TIGHTNESS, Job, Joint
from boltcore.formats.jobcheck import check_job

INVALID = reasons.JOB_INVALID
PRESET = {"procedure": PROCEDURE_NONE}


def job_of(**fields):
    job = Job("Head", Joint("M12x1.75", "10.9", 80_000), 3)
    for name, value in fields.items():
        setattr(job if name in Job.FIELDS else job.joints[0], name, value)
    return job


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"bolt_count": 1},
        {"bolt_count": 64},
        {"name": "Ї" * 60},
        {"order": [2, 0, 1], "positions": [0, 0, 0, 5000, -5000, 0]},
        {"stages_pct": [100]},
        {"steps": [0, 1_500_000, 2, 180_000, 2, 180_000, 0, 10**6, 3, 60, 1, 90_000, 1, 90_000]},
        {"grade": "", "yield_mpa": 900},
        {"grade": "", "rule": RULE_EVEN, "thread": "1/2-16 BSF"},
        {"stages_pct": [10, 20, 30, 40, 50, 100]},
        {"rule": RULE_EVEN, "manual_torque_mnm": 10_000},
        {"manual_torque_mnm": 137_000},  # a usual table's torque for this bolt
        {"thread": "M16", "manual_torque_mnm": 240_000, "extension_ppm": 1_200_000},
        {**PRESET, "targets_mnm": [120_000, 0, 40_000]},
        {**PRESET, "thread_locked": True, "into_yield": True, "prevailing_nut": True},
    ],
)
def test_fit_jobs(fields):
    assert check_job(job_of(**fields), 200_000) == reasons.NONE


@pytest.mark.parametrize(
    ("field", "values"),
    {
        "version": [0],
        "name": ["", "  ", "x" * 61, "a\nb", "a\x9bb"],
        "work_order": ["x" * 61, "\x1b"],
        "bolt_count": [0, -1, 65, 10**20],
        "joints": [[], [Joint("M12", "10.9", 80_000)] * 9],
        "joint_of_bolt": [[0], [0, 0, 1], [0, 0, -1]],
        "order": [[0, 1], [0, 1, 1], [1, 2, 3], [0, 1, 2, 3], [-1, 0, 1]],
        "positions": [[0] * 5, [0, 0, 1, 1], [0, 0, 1, 1, 0, 0], [0, 0, 1, 1, 2, 5001]],
        "stages_pct": [[], [70], [9, 100], [70, 30, 100], [100, 100], [30, 150], [*range(94, 101)]],
        "procedure": [-1, 4],
        "steps": [
            [0],
            [0, 900_000],
            [1, 90_000],
            [0, 10**6, 1, 0],
            [0, 10**6, 2, 0],
            [0, 10**6, 3, 60],
            [0, 10**6, 2, 0, 1, 90_000],
            [0, 10**6, 4, 1, 0, 10**6],
            [0, 10**6] * 13,
        ],
        "yield_mpa": [99, 2501],
        "manual_range_mnm": [-1, 20_001],
        "correction_ppm": [-250_001, 250_001],
        "tolerance": [-1, 2],
        "targets_mnm": [[80_000] * 3],
        "manual_torque_mnm": [0, -80_000],
        "steel": [-1, 2],
        "rule": [-1, 5, RULE_GIVEN, RULE_TIGHTNESS],
        "model": [-1, 2],
        "preload_n": [-1],
        "strength_ppm": [-1, 800_001],
        "external_load_n": [-1],
        "load_share_ppm": [-1, 1_000_000],
        "safety_ppm": [999_999],
        "bearing_um": [-1, 12_000, 36_001],
        "max_uncertainty_ppm": [0, 500_001],
        "max_deviation_ppm": [0, 1_000_001],
        "extension_ppm": [0, 499_999, 4_000_001],
        "prevailing_mnm": [-1, 40_001],
    }.items(),
)
def test_malformed_fields(field, values):
    for value in values:
        assert check_job(job_of(**{field: value}), 200_000) == INVALID, value


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"version": 3}, reasons.JOB_NEWER),
        ({"thread": "M13"}, reasons.UNKNOWN_BOLT),
        ({"grade": "99.9"}, reasons.UNKNOWN_BOLT),
        ({"manual_torque_mnm": 180_000}, reasons.TORQUE_BREAKS_BOLT),
        ({"thread": "M16", "manual_torque_mnm": 200_001}, reasons.ABOVE_RANGE),
        ({"thread": "M6", "manual_torque_mnm": 9999}, reasons.BELOW_RANGE),
        ({"rule": RULE_GIVEN, "preload_n": 75_000}, reasons.NEAR_YIELD),
        ({"rule": RULE_TIGHTNESS, "external_load_n": 39_000}, reasons.PRELOAD_HIGH),
        ({"grade": ""}, reasons.UNKNOWN_BOLT),
        ({"steps": [0, 2_400_000, 2, 0, 0, 1_000_000]}, reasons.TORQUE_BREAKS_BOLT),
        ({"manual_torque_mnm": 20_000}, reasons.RULE_MISFITS_TORQUE),
        ({"rule": RULE_GIVEN, "preload_n": 3600}, reasons.RULE_MISFITS_TORQUE),
        ({"into_yield": True}, reasons.INTO_YIELD),
        ({"prevailing_nut": True}, reasons.PREVAILING_UNKNOWN),
        ({**PRESET, "targets_mnm": [80_000]}, INVALID),
        ({**PRESET, "targets_mnm": [0, 0, -1]}, INVALID),
        ({**PRESET, "targets_mnm": [0, 0, 120_001]}, reasons.ABOVE_MANUAL),
        ({**PRESET, "targets_mnm": [39_999, 0, 0]}, reasons.BELOW_MANUAL),
        (
            {**PRESET, "manual_torque_mnm": 130_000, "targets_mnm": [0, 180_000, 0]},
            reasons.TORQUE_BREAKS_BOLT,
        ),
    ],
)
def test_unsafe_jobs(fields, reason):
    assert check_job(job_of(**fields), 200_000) == reason


def test_every_kind_of_bolt_is_checked_against_its_own_limits():
    job = job_of(**PRESET, joint_of_bolt=[0, 0, 1], targets_mnm=[0, 0, 80_000])
    job.joints.append(Joint("M8", "8.8", 25_000))
    assert check_job(job, 200_000) == reasons.TORQUE_BREAKS_BOLT
    job.targets_mnm = []
    assert check_job(job, 200_000) == reasons.NONE
    job.joints[1].manual_torque_mnm = 80_000
    assert check_job(job, 200_000) == reasons.TORQUE_BREAKS_BOLT


NUMBERS = st.integers(-2, 4) | st.integers(-(2**68), 2**68)
BY_TYPE = {int: NUMBERS, bool: st.booleans(), str: st.text(), list: st.lists(NUMBERS, max_size=7)}


@pytest.mark.parametrize("field", [f for f in Job.FIELDS + Joint.FIELDS if f != "joints"])
@given(data=st.data())
def test_no_value_of_the_right_type_raises(field, data):
    kind = type(getattr(Job() if field in Job.FIELDS else Joint(), field))
    reason = check_job(job_of(**PRESET | {field: data.draw(BY_TYPE[kind])}), 200_000)
    assert reason in vars(reasons).values()
