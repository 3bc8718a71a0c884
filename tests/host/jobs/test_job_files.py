import re
import unicodedata
from pathlib import Path

import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from boltcore.formats.job import PROCEDURE_NONE, RULE_MANUAL, RULE_STRENGTH, Job, Joint
from boltcore.formats.jobcheck import check_job, needed_version
from evenbolt.errors import InputError
from evenbolt.jobs import job_to_toml, load_job

FIVE_KEYS = """\
name = "Cylinder head"
thread = "M12x1.75"
class = "10.9"
manual_torque = "80 Nm"
bolts = 3
"""
POSITIONS = "positions = [[0, 0], [70, 0], [0, 90]]\n"


@pytest.fixture
def load(tmp_path):
    def run(text, encoding="utf-8"):
        (tmp_path / "job.toml").write_bytes(text.encode(encoding))
        return load_job(tmp_path / "job.toml")

    return run


def test_five_keys_make_a_complete_job(load):
    assert load(FIVE_KEYS) == Job("Cylinder head", Joint("M12x1.75", "10.9", 80_000), 3)


def test_in_version_2_four_keys_do_and_the_rule_is_manual(load):
    job = load("version = 2\n" + FIVE_KEYS.replace('class = "10.9"', ""))
    assert (job.version, job.joints[0].rule, job.joints[0].grade) == (2, RULE_MANUAL, "")
    assert load("version = 2\nsteel = 'carbon'\n" + FIVE_KEYS).joints[0].rule == RULE_STRENGTH


@pytest.mark.parametrize(
    "text",
    [
        *(f"73{dash}78 Nm" for dash in ("-", " – ", "—", "‑", "−", "~", " to ", "…", "..", "÷")),
        *("73 N-m - 78 N-m", "73-78", "7,3-7,8 daNm", "75.5 ± 2.5 Nm", "75.5 Nm +/- 3.311%"),
    ],
)
def test_a_range_gives_its_middle_and_its_width(load, text):
    joint = load(FIVE_KEYS.replace("80 Nm", text)).joints[0]
    assert (joint.manual_torque_mnm, joint.manual_range_mnm) == (75_500, 2500)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_encodings_and_spellings(load, encoding):
    text = 'Name=" Головка "\r\nTHREAD="м12"\r\nclass=10.9\r\nmanual-torque="80 Нм"\r\nbolts="3"'
    assert load(text, encoding) == load(FIVE_KEYS.replace("Cylinder head", "Головка"))


def test_letters_are_composed(load):
    text = unicodedata.normalize("NFD", FIVE_KEYS.replace("Cylinder head", "Лівий"))
    assert load(text).name == "Лівий"


@pytest.mark.parametrize(
    ("more", "is_example"),
    [
        ("", True),
        ("order = [2, 1, 3]", True),
        (POSITIONS, False),
        (POSITIONS + "example_layout = true", True),
        (POSITIONS + 'order = "cross"', True),
        ('positions = "ring"', True),
    ],
)
def test_whatever_is_generated_is_marked_as_an_example(load, more, is_example):
    job = load(FIVE_KEYS + more)
    assert job.example_layout is is_example
    assert ("not a manufacturer's" in job_to_toml(job)) is is_example


GROUP = "[[group]]\nbolts = [1]\n"


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("tolerence = 'critical'", "line 6: tolerence: unknown key; did you mean 'tolerance'?"),
        ("tolerance = 'critcal'", "line 6: tolerance: unknown choice 'critcal'; did you mean 'cri"),
        ("version = 3\nnew_key = 1", "line 6: version: this file comes from a newer release"),
        ("preload = 36 kN", "line 6: cannot read 'preload = 36 kN'"),
        ("work_order = “A”", "straight quotes"),
        ("bolts = 4", "this key stands twice"),
        ("Bolts = 4", "bolts: stands twice"),
        ("left_hand = 'no'", "left_hand: must be true or false"),
        ("preload = true", "preload: must be a number"),
        ("preload = nan", "preload: 'nan' is no force"),
        ("preload = 36", "preload: 36 N is outside 100 N to"),
        ("preload = '80 kN'", "line 6: preload: tension and twist at the target"),
        ("max_deviation = 0.75", "max_deviation: 0.75% is outside 1% to 100%"),
        ("rule = 'even'\npreload = '36kN'", "preload: belongs to the given rule"),
        ("rule = 'tightness'", "external_load: missing"),
        ("bearing_diameter = 11", "bearing_diameter: must lie between"),
        ("prevailing_torque = 41", "prevailing_torque: is over half"),
        ("into_yield = true", "line 6: into_yield: the method does not fit"),
        ("work_order = '" + "x" * 61 + "'", "work_order: must be one line"),
        ("stages = [70, 30, 100]", "stages: must be rising"),
        ("order = [1, 2]", "order: leaves out bolt 3"),
        ("order = [0, 1, 2]", "order: there is no bolt 0"),
        ("order = [1, 2, 2]", "order: bolt 2 stands 2 times"),
        ("order = 'spiral'\nexample_layout = false", "always examples"),
        ("positions = [[0, 0]]", "lists 1 positions for 3 bolts"),
        ("positions = [[0, 0], [nan, 1], [1, 1]]", "positions: must be a list of [x, y]"),
        ("positions = [[0, 0], [9, 9], [0, 0.2]]", "bolts 1 and 3 are on the same"),
        ("targets = [80, 80]", "lists 2 torques for 3 bolts"),
        ("targets = [80, 125, 80]", "targets, bolt 2: the target would lie too far above"),
        ("targets = [80, -80, 80]", "targets, bolt 2: a target is positive"),
        ("targets = [80, 80, 80]\nprocedure = 'rock'", 'need procedure = "none"'),
        (GROUP + "thred = 'M8'", "line 8: group 1, thred: unknown key; did you mean 'thread'?"),
        (GROUP + "thread = 'M14'", "line 6: group 1, manual_torque: missing"),
        (GROUP + "stages = [100]", "belongs to the whole job"),
        (GROUP + GROUP, "line 9: group 2, bolts: bolt 1 is in group 1"),
        (
            "preload = '30kN'\n" + GROUP + "thread = 'M14'\nmanual_torque = 100",
            "group 1, preload: missing",
        ),
        pytest.param("order = " + "[" * 9000, "nested more than 8 deep", id="deep list"),
        pytest.param("a." * 20_000 + "a = 1", "nested more than 8 deep", id="deep key"),
        pytest.param("preload = " + "9" * 5000, "too long", id="long number"),
        pytest.param("preload = " + "9" * 400, "preload: must be a number", id="huge number"),
        pytest.param("#" * 70_000, "the limit is 64 KiB", id="large"),
    ],
)
def test_errors_name_the_place_and_the_cause(load, more, message):
    with pytest.raises(InputError, match=r"job\.toml.*" + re.escape(message)):
        load(FIVE_KEYS + more)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("manual_torque", "torque", "line 4: torque: unknown key; did you mean 'manual_torque'?"),
        ("80 Nm", "800 Nm", "line 4: manual_torque: this torque would yield a bolt"),
        ("80 Nm", "78-73 Nm", "must go from less to more"),
        ("80 Nm", "80 Nm (95 ft-lb)", "'80 Nm' is not '95 ft-lb'"),
        ("80 Nm", "80 Nm + 90°", "give the line as the stages"),
        ("80 Nm", "7-78 Nm", "the range is wider than"),
        ("bolts = 3", "", "bolts: missing"),
        ("bolts = 3", "bolts = 65", "bolts: must be a whole number from 1 to 64"),
        ("bolts = 3", "bolts = true", "bolts: must be a whole number"),
        ('class = "10.9"', "", "class: missing"),
    ],
)
def test_errors_in_the_five_keys(load, old, new, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load(FIVE_KEYS.replace(old, new))


@pytest.mark.parametrize("version", [1, 2])
def test_the_frozen_job_survives_writing(load, version):
    job = load_job(Path(__file__).parents[2] / "formats" / f"job-v{version}.toml")
    assert f"version = {version}" in job_to_toml(job)
    assert load(job_to_toml(job)) == job


@st.composite
def joints(draw):
    def one(*values):
        return draw(st.sampled_from(values))

    joint = Joint(one("M12x1.75", "1/2-13"), one("10.9", "SAE8"), one(80_000, 81_349))
    joint.rule, joint.steel = one(0, 1, 2, 3, 4), one(0, 1)
    joint.yield_mpa, joint.manual_range_mnm = one(0, 0, 1000), one(0, 0, 2500)
    joint.dry, joint.correction_ppm = one(False, False, True), one(0, 0, -35_000)
    joint.strength_ppm = one(0, 550_000) * (joint.rule == 0)
    joint.preload_n = one(30_000, 31_001) * (joint.rule == 1)
    joint.external_load_n = 20_000 * (joint.rule == 2)
    joint.safety_ppm = one(0, 1_500_000) * (joint.rule == 2)
    joint.bearing_um, joint.prevailing_mnm = one(0, 17_000), one(0, 2500)
    joint.prevailing_nut = bool(joint.prevailing_mnm) or one(False, True)
    joint.left_hand = one(False, True)
    return joint


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=150)
@given(st.lists(joints(), min_size=2, max_size=3), st.text("a\"\\'#[ї😀", min_size=1))
def test_any_job_survives_writing(load, kinds, name):
    job = Job(name, None, 40)
    job.joints, job.procedure = kinds, PROCEDURE_NONE
    job.joint_of_bolt = [bolt % len(kinds) for bolt in range(40)]
    job.targets_mnm = [80_000 + bolt for bolt in range(40)]
    job.version = needed_version(job)
    assume(check_job(job, 0) == 0)
    assert load(job_to_toml(job)) == job
