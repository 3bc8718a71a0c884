from pathlib import Path

import pytest

from evenbolt.sim.example_head import RATIOS

FIVE_KEYS = 'name = "Sump"\nthread = "M10"\nclass = "8.8"\nmanual_torque = "35 Nm"\nbolts = 2\n'
MIXED = """
name = "Головка with a name that is too long for one line"
thread = "M10x1.25"
class = "10.9"
manual_torque = "40 ft-lb"
bolts = 3
order = [3, 1, 2]

[[group]]
bolts = [2]
thread = "1/2-13"
class = "SAE5"
manual_torque = "70 Nm"
left_hand = true

[[group]]
bolts = [3]
extension_factor = 1.25
prevailing_torque = "5 Nm"
"""


@pytest.fixture
def job_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(text):
        path = tmp_path / "job.toml"
        path.write_text(text, encoding="utf-8")
        return path

    return write


def test_the_example_head_from_first_pull_to_report(evenbolt, tmp_path):
    outcome = evenbolt("demo", "--seed", 4, "--out", tmp_path / "out", "--json")
    demo = outcome.json
    wanted_n = demo["target_preload_n"]
    assert wanted_n == pytest.approx(32_000, rel=0.06)  # 80 N·m near the oiled band's edge
    assert (demo["board"], demo["simulated"]) == ("esp32-s3", True)
    assert "MicroPython" in demo["interpreter"]
    assert [bolt["bolt"] for bolt in demo["bolts"]] == list(range(1, 18))
    assert [bolt["ratio"] for bolt in demo["bolts"]] == pytest.approx(RATIOS, abs=0.03)
    assert [bolt["true_preload_n"] for bolt in demo["bolts"]] == pytest.approx(
        [wanted_n] * 17, 0.14
    )
    assert demo["world"] == "rough" and min(bolt["pulls"] for bolt in demo["bolts"]) >= 5
    roughest = demo["bolts"][14]
    assert roughest["target_nm"] == pytest.approx(111, rel=0.12)
    assert roughest["torque_only_preload_n"] < 0.75 * wanted_n
    assert 0 < demo["torque_only_time_s"] < demo["mechanic_time_s"]
    assert "Bolt 17 of 17" in outcome.err
    report = Path(demo["report"]).read_text(encoding="utf-8")
    assert "Cylinder head" in report and "simulated" in report.lower()
    assert demo["database"] == str(tmp_path / "evenbolt.db")


def test_a_five_key_job_repeats_in_one_folder_with_its_own_database(
    evenbolt, job_file, tmp_path, monkeypatch
):
    monkeypatch.delenv("EVENBOLT_DB")
    arguments = (
        "demo",
        "--job",
        job_file(FIVE_KEYS),
        "--world",
        "sharp",
        "--seed",
        1,
        "--board",
        "esp32",
    )
    first, table = evenbolt(*arguments, "--json").json, evenbolt(*arguments)
    assert Path(first["report"]).resolve() == tmp_path / "evenbolt-demo" / "report.html"
    assert not list((tmp_path / "home").rglob("*.db"))
    assert evenbolt("sessions", "--db", "evenbolt-demo/demo.db", "--json").json["total"] == 2
    rows = [line.split() for line in table.out.splitlines()]
    for bolt in first["bolts"]:
        assert bolt["true_preload_n"] == pytest.approx(17_624, rel=0.07)
        row = next(row for row in rows if row[:1] == [str(bolt["bolt"])])
        forces_n = bolt["true_preload_n"], bolt["torque_only_preload_n"]
        assert [row[3], row[5]] == [f"{force_n / 1000:.1f}" for force_n in forces_n]
    assert "time, simulated" in table.out and "no manufacturer's" in table.out


def test_groups_with_a_left_hand_thread_an_extension_and_a_lock_nut(evenbolt, job_file):
    bolts = evenbolt("demo", "--job", job_file(MIXED), "--world", "sharp", "--json").json["bolts"]
    assert (
        bolts[0]["target_preload_n"] == bolts[2]["target_preload_n"] != bolts[1]["target_preload_n"]
    )
    for bolt in bolts:
        assert bolt["true_preload_n"] == pytest.approx(bolt["target_preload_n"], rel=0.07)


def test_a_force_after_an_angle_is_not_judged_by_the_snug_one(evenbolt, job_file):
    path = job_file(FIVE_KEYS.replace("bolts = 2", 'bolts = 1\nstages = "35 Nm, 30°"'))
    outcome = evenbolt("demo", "--job", path, "--world", "sharp")
    assert "after the angles" in outcome.out and "%" not in outcome.out and "2/2" in outcome.err


def test_a_refused_bolt_has_a_reason_and_no_target(evenbolt, job_file):
    path = job_file(FIVE_KEYS.replace("bolts = 2", 'bolts = 1\nmax_deviation = "1%"'))
    (bolt,) = evenbolt("demo", "--job", path, "--world", "sharp", "--json").json["bolts"]
    assert bolt["target_nm"] is None and "manual's torque" in bolt["reason"]
    assert bolt["true_preload_n"] == pytest.approx(bolt["torque_only_preload_n"], rel=0.05)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (FIVE_KEYS.replace("M10", "M24").replace("35 Nm", "500 Nm"), "range"),
        (FIVE_KEYS + "into_yield = true", "yield"),
        (FIVE_KEYS.replace("thread", "thraed"), "thread"),
    ],
)
def test_a_job_that_the_wrench_cannot_take(evenbolt, job_file, tmp_path, text, cause):
    outcome = evenbolt("demo", "--job", job_file(text))
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err and "job.toml" in outcome.err
    assert not (tmp_path / "evenbolt-demo").exists()


def test_out_must_be_a_folder(evenbolt, job_file):
    outcome = evenbolt("demo", "--out", job_file(FIVE_KEYS))
    assert outcome.status == 2 and "folder" in outcome.err
