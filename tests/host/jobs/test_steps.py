import re

import pytest

from boltcore.formats.job import STEP_ANGLE, STEP_BACK_OFF, STEP_TORQUE, STEP_WAIT
from evenbolt.errors import InputError
from evenbolt.jobs.build import build_job
from evenbolt.jobs.schema import validate

FULL, QUARTER = (STEP_TORQUE, 10**6), (STEP_ANGLE, 90_000)


def job_of(**keys):
    def place(key, group):
        return key

    usual = {"version": 2, "name": "Head", "thread": "M12", "bolts": 3}
    return build_job(validate(usual | keys, place), place, 200_000)


@pytest.mark.parametrize(
    ("stages", "plan"),
    [
        (["20 Nm", "80 Nm", "90°", "90°"], [(STEP_TORQUE, 250_000), FULL, QUARTER, QUARTER]),
        ("80 Nm, then 90 deg, then +90º", [FULL, QUARTER, QUARTER]),
        ("80Nm + 90° + ¼ turn", [FULL, QUARTER, QUARTER]),
        (["59 ft-lb", "2 × 90°"], [FULL, QUARTER, QUARTER]),
        (["100%", "85–95° twice"], [FULL, QUARTER, QUARTER]),
        ("Step 1: 80 Nm (8.2 kgf-m, 59 ft-lb) → a quarter turn", [FULL, QUARTER]),
        ("80 Nm, plus an additional 90 degrees", [FULL, QUARTER]),
        ("Step 1: 80 Nm Step 2: 90° Stage 3 - 90°", [FULL, QUARTER, QUARTER]),
        ("80 N·m {8.2 kgf·m, 59 ft·lbf} -> 90° -> 90°", [FULL, QUARTER, QUARTER]),
        ("Tighten to 80 Nm [59 ft-lb] & turn a further 90°.", [FULL, QUARTER]),
        ("затягнути до 80 Н·м, потім довернути на 90°", [FULL, QUARTER]),
        ("80 Nm > slacken all bolts > 80 Nm", [FULL, (STEP_BACK_OFF, 0), FULL]),
        ("80 Nm, back off one turn, 80 Nm", [FULL, (STEP_BACK_OFF, 360_000), FULL]),
        (
            "1st: 80 Nm, pause at least 1 min, half a turn",
            [FULL, (STEP_WAIT, 60), (STEP_ANGLE, 180_000)],
        ),
        (["90° ± 5°"], [FULL, QUARTER]),
        ([100, "repeat"], [FULL, FULL]),
        ("8,16 kgf-m; 8,16 kgf-m", [FULL, FULL]),
        (["80 Nm", "Wait 10 min", "80 Nm"], [FULL, (STEP_WAIT, 600), FULL]),
        (
            ["120 Nm", "back off 1½ turns", "Loosen fully", "80 Nm"],
            [(STEP_TORQUE, 1_500_000), (STEP_BACK_OFF, 540_000), (STEP_BACK_OFF, 0), FULL],
        ),
    ],
)
def test_steps_as_manuals_write_them(stages, plan):
    job = job_of(manual_torque="80 Nm", stages=stages)
    assert (job.plan(), job.version) == (plan, 2)


@pytest.mark.parametrize("stages", [[25, 100], "25,100", ["25%", "100 %"], ["20 Nm", "80 Nm"]])
def test_plain_stages_stay_readable_for_older_firmware(stages):
    job = job_of(manual_torque=80, stages=stages, rule="even", **{"class": "10.9"})
    assert (job.stages_pct, job.steps, job.version) == ([25, 100], [], 1)


def test_the_last_torque_is_the_manuals_and_each_is_kept_as_written():
    job = job_of(stages=["25 Nm", "40-44 Nm", "90°"])
    joint = job.joints[0]
    assert (joint.manual_torque_mnm, joint.manual_range_mnm) == (42_000, 2000)
    assert joint.manual_torque_mnm * job.steps[1] // 10**6 == 25_000


def test_a_stretch_bolt_is_probed_at_its_snug_torque_only_where_an_angle_follows():
    assert job_of(manual_torque=61, angle=90, into_yield=True).plan()[-2:] == [FULL, QUARTER]
    with pytest.raises(InputError, match="into_yield: the method does not fit"):
        job_of(manual_torque=61, into_yield=True)


@pytest.mark.parametrize(
    ("stages", "message"),
    [
        (["40 Nm", "60 Nm"], "the last torque, 60 Nm, is not the manual's"),
        (["80 Nm", 90], "90 stands among torques"),
        ([30, 60, 80], "a bare number is a percentage"),
        (["90 Nm", "80 Nm"], "must be rising"),
        (["80 Nm", "90°", "80 Nm"], "one after an angle"),
        (["80 Nm", "back off", "90°"], "step 3: an angle needs a torque"),
        (["80 Nm", "back off"], "end on a torque or an angle"),
        (["wait 1 min", "80 Nm"], "must start with a torque"),
        (["80 Nm", "wait 10", "90°"], "step 2: say how long"),
        (["80 Nm", "900°"], "step 2: 900° is outside 5° to 360°"),
        (["80 Nm", "-90°"], "-90° is outside"),
        (["80 Nm", "20 x 90°"], "at most 12 steps"),
        (["80 Nm", "0 x 90°"], "is no step"),
        (["snug", "80 Nm"], "step 1: 'snug' is no step"),
        (["40 kN", "80 Nm"], "no unit of torque"),
        (["230 Nm", "back off", "80 Nm"], "stages: this torque would yield a bolt"),
        ([], "must be a list of 1 to 12 steps"),
    ],
)
def test_errors_name_the_step_and_the_cause(stages, message):
    with pytest.raises(InputError, match=re.escape(message)):
        job_of(manual_torque=80, stages=stages)


@pytest.mark.parametrize("line", ["80 Nm, 90°, turn to 180°", "80 Nm, loosen to 20 Nm, 80 Nm"])
def test_a_line_that_can_be_read_in_two_ways_is_refused(line):
    with pytest.raises(InputError, match="is no angle"):
        job_of(stages=line)


@pytest.mark.parametrize(
    "line",
    [
        "20/40/80 Nm + 90°",
        "20 - 40 - 80 Nm, 90°",
        "20 Nm / 40 Nm / 80 Nm, 90°",
        ["20/40/80 Nm", "90°"],
        "1) 20 Nm 2) 40 Nm (29.5 ft-lb) 3) 80 Nm ± 10% 4) 90°",
        "1. 20 Nm, 2. 40 Nm, 3. 80 ± 5 Nm, 4. 1/4 turn",
    ],
)
def test_a_series_and_a_numbered_list_are_stages(line):
    torques = [(STEP_TORQUE, 250_000), (STEP_TORQUE, 500_000), FULL]
    assert job_of(stages=line).plan() == [*torques, QUARTER]


@pytest.mark.parametrize("key", ["manual_torque", "stages"])
@pytest.mark.parametrize(
    ("line", "dry"),
    [
        ("80 Nm (dry)", True),
        ("80 Nm, oiled", False),
        ("80 Nm, not oiled", True),
        ("80 Nm (59 ft-lb, lightly oiled threads)", False),
        ("80 Н·м, суха різьба", True),
    ],
)
def test_a_line_says_whether_the_threads_are_dry(key, line, dry):
    for setting in ({}, {"dry": dry}):
        joint = job_of(**{key: line}, **setting).joints[0]
        assert (joint.manual_torque_mnm, joint.dry) == (80_000, dry)
    with pytest.raises(InputError, match=f"{key}: says '.*', but the job is set to"):
        job_of(**{key: line}, dry=not dry)


def test_a_group_is_as_dry_as_the_job_unless_it_says_otherwise():
    groups = [{"bolts": [1], "manual_torque": "70 Nm"}, {"bolts": [2], "dry": False}]
    groups.append({"bolts": [3], "manual_torque": "70 Nm, oiled"})
    job = job_of(manual_torque="80 Nm (dry)", group=groups)
    assert [joint.dry for joint in job.joints] == [True, True, False, False]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("80 Nm + 10%", "may be a tolerance or a further step"),
        ("60/80 Nm", "may be stages, a range or a choice"),
        ("75-80-85 Nm", "may be stages, a range or a choice"),
        ("1) 30 Nm 3) 90°", "is a step missing?"),
        ("60 Nm oiled, 80 Nm dry", "both dry and oiled"),
        ("80 Nm, never oiled", "is no step"),
    ],
)
def test_a_doubtful_line_is_told_how_to_be_plain(line, message):
    with pytest.raises(InputError, match=re.escape(message)):
        job_of(stages=line)
