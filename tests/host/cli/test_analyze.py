import csv
import math
import re
from pathlib import Path

import pytest
from openpyxl import load_workbook

from evenbolt.jobs import load_job

HEAD = Path(__file__).parents[3] / "examples" / "zil130-head.csv"
JOINT = ("--thread", "M12x1.75", "--class", "10.9")
# The thesis's clamp forces at 80 N·m for its smoothest, a middling and its roughest bolt.
PUBLISHED_N = {"5": 39_618, "1": 34_593, "15": 24_259}


@pytest.fixture
def analyze(evenbolt, tmp_path):
    def run(rows, *options):
        (tmp_path / "r.csv").write_text("bolt,tighten_nm,loosen_nm\n" + "\n".join(rows.split()))
        return evenbolt("analyze", tmp_path / "r.csv", *JOINT, *options, "--json").json

    return run


def linear_head(evenbolt):
    return evenbolt("analyze", HEAD, *JOINT, "--torque", 80, "--model", "linear", "--json").json


def test_the_real_head_gives_the_published_target_and_forces(evenbolt):
    result = linear_head(evenbolt)
    forces = {bolt["bolt"]: bolt["preload_n"] for bolt in result["bolts"]}
    assert result["target_preload_n"] == pytest.approx(36_100, rel=0.001)
    assert {name: forces[name] for name in PUBLISHED_N} == pytest.approx(PUBLISHED_N, rel=0.003)


def test_all_17_published_forces(evenbolt, shared_data):
    with (shared_data / "measured" / "zil130-head-published.csv").open() as file:
        published = [float(row["preload_at_80nm_n"]) for row in csv.DictReader(file)]
    forces = [bolt["preload_n"] for bolt in linear_head(evenbolt)["bolts"]]
    assert len(forces) == 17 and forces == pytest.approx(published, rel=0.003)


def test_one_repeat_gives_a_result_at_its_own_torque(analyze):
    (bolt,) = analyze("A,80,60")["bolts"]
    assert (bolt["bolt"], bolt["ratio"], bolt["reason"]) == ("A", 0.75, None)
    assert bolt["preload_n"] == pytest.approx(80 / 2.288e-3, rel=0.001)
    assert bolt["target_nm"] == pytest.approx(36.09 * 2.288, rel=0.001)
    (at_70,) = analyze("A,80,60", "--torque", 70, "--model", "linear")["bolts"]
    assert at_70["preload_n"] == pytest.approx(math.pi * 70 * 0.25 / 1.75e-3, rel=0.001)


@pytest.mark.parametrize(
    ("rows", "options", "code"),
    [
        ("2,80,80", (), "ratio_high"),
        ("2,80,39", (), "ratio_low"),
        ("2,80,77", (), "friction_high"),
        ("2,80,60 2,80,45 2,80,70", (), "repeats_disagree"),
        ("2,80,60 2,82,59 2,78,62", ("--max-uncertainty", "8%"), "too_uncertain"),
        ("2,80,64", ("--torque", 80, "--max-deviation", "20%"), "above_manual"),
        ("2,80,52", ("--torque", 80, "--max-deviation", "20%"), "below_manual"),
        ("2,80,64", ("--rated-torque", 100), "above_range"),
        ("2,110,77", ("--rated-torque", 100), "above_range"),
        ("2,80,70", ("--max-uncertainty", "50%"), "near_yield"),
        ("2,6,4.5", (), "load_too_low"),
        ("2,0,0", (), "no_breakaway"),
        ("2,,", (), "too_few_strokes"),
    ],
)
def test_a_refused_bolt_gets_cause_and_remedy_and_the_others_their_targets(
    analyze, rows, options, code
):
    sound, refused = analyze(f"1,80,60 1,80,60 1,80,60 {rows}", *options)["bolts"]
    assert sound["target_nm"] and sound["reason"] is None
    assert (refused["reason_code"], refused["target_nm"]) == (code, None)
    assert all(refused["reason"].split(": ", 1))


@pytest.mark.parametrize(
    ("flag", "code"),
    [
        ("--into-yield", "into_yield"),
        ("--thread-locked", "thread_locked"),
        ("--prevailing-nut", "prevailing_unknown"),
    ],
)
def test_bolts_that_the_method_does_not_fit_get_no_figures(analyze, flag, code):
    (bolt,) = analyze("1,80,60", flag)["bolts"]
    assert (bolt["reason_code"], bolt["target_nm"], bolt["preload_n"]) == (code, None, None)


def test_a_lock_nuts_running_torque_comes_off_the_readings_and_onto_the_target(analyze):
    (plain,) = analyze("1,80,60")["bolts"]
    (nut,) = analyze("1,85,65", "--prevailing-torque", 5)["bolts"]
    assert nut["preload_n"] == plain["preload_n"]
    assert nut["target_nm"] == pytest.approx(plain["target_nm"] + 5)


def test_a_lock_nut_needs_its_running_torque_at_every_stage(analyze, tmp_path):
    analyze("1,85,65", "--prevailing-torque", 5, "--sheet", tmp_path / "s.html")
    assert "<td>29.8</td>" in (tmp_path / "s.html").read_text("utf-8")  # 5 + 30% of 82.6


def test_targets_far_from_the_readings_get_a_note_unless_the_manual_checks_them(analyze):
    assert "2.1 times the readings" in analyze("1,40,30")["notes"][0]
    assert "0.41 times" in analyze("1,200,150")["notes"][0]
    assert analyze("1,40,30", "--torque", 80)["notes"] == analyze("1,80,60")["notes"] == []


def test_a_ratio_that_no_bolt_has_gives_no_force(analyze):
    assert analyze("1,80,39")["bolts"][0]["preload_n"] is None


def test_the_even_rule_aims_at_the_median_of_the_sound_bolts(analyze):
    rows = "1,80,58 2,80,60 3,80,62 4,80,45 4,80,60"
    result = analyze(rows, "--rule", "even", "--torque", 80)
    assert result["target_preload_n"] == result["bolts"][1]["preload_n"]
    assert result["bolts"][1]["target_nm"] == pytest.approx(80, abs=0.01)


def test_the_job_holds_each_target_under_its_own_bolt(analyze, tmp_path):
    options = ("--torque", 80, "--order", "3,1,2", "--stages", "50,100", "--name", 'A "b"')
    bolts = analyze("3,80,58 1,80,62 2,80,80", *options, "--job-out", tmp_path / "j.toml")["bolts"]
    job = load_job(tmp_path / "j.toml")
    assert (job.name, job.order, job.stages_pct) == ('A "b"', [2, 0, 1], [50, 100])
    assert job.targets_mnm[0] > 80_000 > job.targets_mnm[2] > job.targets_mnm[1] == 0
    assert [round((bolt["target_nm"] or 0) * 1000) for bolt in bolts] == job.targets_mnm


def test_the_wrench_never_calls_a_numbered_bolt_by_another_number(analyze, evenbolt, tmp_path):
    job_out = ("--torque", 80, "--job-out", tmp_path / "j.toml")
    analyze("#2,80,62 №1,80,58", *job_out, "--order", "2,1")
    job = load_job(tmp_path / "j.toml")
    assert job.targets_mnm[0] < 80_000 < job.targets_mnm[1] and job.order == [1, 0]
    assert [bolt["bolt"] for bolt in analyze("1,80,60 3,80,60")["bolts"]] == ["1", "3"]
    assert "call bolt '3' bolt 2" in evenbolt("analyze", tmp_path / "r.csv", *JOINT, *job_out).err


def test_only_a_job_that_came_from_readings_is_replaced(evenbolt, tmp_path):
    command = ("analyze", HEAD, *JOINT, "--torque", 80, "--job-out", tmp_path / "j.toml")
    assert [evenbolt(*command).status for _ in range(2)] == [0, 0]
    (tmp_path / "j.toml").write_text('name = "Typed by hand"')
    assert "add --force" in evenbolt(*command).err
    assert "by hand" in (tmp_path / "j.toml").read_text()


@pytest.mark.parametrize(
    ("header", "options"), [("tighten_ftlb", ()), ("tighten", ("--unit", "lb-ft"))]
)
def test_targets_come_in_the_unit_of_the_wrenchs_scale(evenbolt, tmp_path, header, options):
    (tmp_path / "r.csv").write_text(f"bolt,{header},loosen\n1,60,45\n")
    command = ("analyze", tmp_path / "r.csv", *JOINT, *options)
    outcome = evenbolt(*command, "--torque", 59, "--sheet", tmp_path / "s.html")
    assert re.search(r"Target ft·lb.*82\.6 +60\.9", outcome.out, re.DOTALL)
    assert "--torque 59 counts as N·m" in outcome.err
    sheet = (tmp_path / "s.html").read_text("utf-8")
    assert sheet.count("<small>ft·lb") == 3 and ">60.9<" in sheet and "82.6" not in sheet
    outcome = evenbolt(*command, "--torque", "59ft-lb", "--json")
    assert outcome.json["bolts"][0]["tighten_nm"] == 81.349 and not outcome.err


def test_a_job_file_stands_in_for_the_options(evenbolt):
    job = HEAD.with_name("cylinder-head.toml")
    from_job = evenbolt("analyze", HEAD, "--job", job, "--json").json
    options = (*JOINT, "--torque", 80, "--rule", "manual")
    assert from_job == evenbolt("analyze", HEAD, *options, "--json").json


@pytest.mark.parametrize("language", ["en", "uk"])
def test_a_blank_workbook_reads_back_once_filled_in(evenbolt, tmp_path, language):
    path = tmp_path / "blank.xlsx"
    options = ("--bolts", 2, "--language", language, "--unit", "kgf-m")
    assert not evenbolt("analyze", "--blank-sheet", path, *options).status
    book = load_workbook(path)
    for row in (2, 3):
        for column, torque in enumerate([8, 6] * 3, 2):
            book.active.cell(row, column, torque)
    book.save(path)
    bolts = evenbolt("analyze", path, *JOINT, "--json").json["bolts"]
    assert [(bolt["repeats"], bolt["loosen_nm"]) for bolt in bolts] == [(3, 58.84)] * 2
    assert "add --force" in evenbolt("analyze", "--blank-sheet", path).err


def test_the_table_for_people(evenbolt):
    out = evenbolt("analyze", HEAD, *JOINT, "--torque", 80).out
    assert "36.1 kN" in out and "85.8" in out and "No target for bolt 15: " in out


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (("none.csv", *JOINT), "none.csv: no such file"),
        ((HEAD, "--thread", "M13", "--class", "10.9"), "unknown thread 'M13'"),
        ((HEAD, "--thread", "M12", "--class", "11"), "unknown class '11'"),
        ((HEAD, "--class", "10.9"), "--thread"),
        (JOINT, "a file of readings"),
        (("r.csv", *JOINT, "--report", "./r.csv"), "would be overwritten"),
        ((HEAD, *JOINT, "--job-out", "j.toml"), "add --torque"),
        ((HEAD, *JOINT, "--order", "1,2"), "leaves out bolt 3, 4"),
        ((HEAD, *JOINT, "--order", "1,1"), "stands twice"),
        ((HEAD, *JOINT, "--stages", "70,30,100"), "rising percentages"),
        ((HEAD, *JOINT, "--report", "r.html", "--sheet", "s.pdf"), "print it from a browser"),
        ((HEAD, *JOINT, "--unit", "psi"), "choose from Nm, ft-lb"),
        ((HEAD, *JOINT, "--language", "de"), "choose from en, uk"),
    ],
)
def test_bad_input_gets_one_line(evenbolt, tmp_path, monkeypatch, args, message):
    monkeypatch.chdir(tmp_path)
    outcome = evenbolt("analyze", *args)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err
    assert not list(tmp_path.iterdir())
