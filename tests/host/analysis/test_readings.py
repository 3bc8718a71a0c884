from pathlib import Path

import pytest

from evenbolt.jobs import load_job

EXAMPLES = Path(__file__).parents[3] / "examples"
CLASS = ("--class", "10.9")
COARSE = ("--thread", "M12x1.75", *CLASS)
COARSE_NM, FINE_NM = 85.8, 83.6
MANUAL = ("--thread", "M12x1.75", "--torque", 80, "--rule", "manual")


@pytest.fixture
def analyze(evenbolt, tmp_path):
    def run(text, *options):
        (tmp_path / "r.csv").write_text(text, "utf-8")
        return evenbolt("analyze", tmp_path / "r.csv", *options)

    return run


def described(header, first, second):
    """Bolt 1 reads like a coarse M12, and bolt 2 like a fine one."""
    rows = (f"1;83;63;{first}", "1;82;62,2;", f"2;82;66;{second}", f"2;82;66;{second}")
    return "\n".join((f"Bolt;Tighten, Nm;Loosen;{header}", *rows))


def group(*loosen_nm):
    rows = (f"{bolt},80,{torque}" for bolt, torque in enumerate(loosen_nm, 1) for _ in range(3))
    return "\n".join(("bolt,tighten_nm,loosen_nm", *rows))


@pytest.mark.parametrize(
    ("header", "first", "second", "options"),
    [
        ("Thread", "M12x1.75", "M12x1.25", CLASS),
        ("Thread", "M12x1.75", "M12x1.25", ("--thread", "M12", *CLASS)),
        ("Різьба", "М12", "М12×1,25", CLASS),
        ("Bolt size", "M12x80 10.9", "M12x1.25x80 10.9", ()),
        ("Pitch (mm)", "1,75", "1,25", ("--thread", "M12", *CLASS)),
        ("Ø, mm;Шаг;Клас міцності", "12;1,75;10,9", "12;1,25;10,9", ()),
        ("Size;Class", "12x1.75;1.09E+01", "M12-1.25;１０．９", ()),
        ("Remarks", "old", "new one, M12 x 1.25", ("--thread", "M12", *CLASS)),
    ],
)
def test_columns_that_describe_the_bolt_are_used(analyze, header, first, second, options):
    result = analyze(described(header, first, second), *options, "--json").json
    assert [bolt["thread"] for bolt in result["bolts"]] == ["M12x1.75", "M12x1.25"]
    targets = [bolt["target_nm"] for bolt in result["bolts"]]
    assert targets == pytest.approx([COARSE_NM, FINE_NM], abs=0.3)
    assert result["notes"] == []


@pytest.mark.parametrize(
    ("header", "first", "second", "options", "other"),
    [
        ("Thread", "M12x1.75", "M12x1.25", (), "--thread says M12x1.75"),
        ("Size", "M12", "M10", (), "--thread"),
        ("Type", "M12", "M10", (), "--thread"),
        ("Note", "", "1/2-13 UNC", (), "--thread"),
        ("Thread", "M12", "M12 fine", (), "unknown thread 'M12 fine'"),
        ("Thread", "", "1-1/8-12", (), "as 1-1/8-12,"),
        ("Pitch", "1.75", "1.5", (), "--thread"),
        ("Class", "10.9", "8.8", (), "--class says 10.9"),
        ("Marking", "10.9", "8.8", (), "--class"),
        ("Grade", "", "5", (), "--class"),
        ("Spec torque (ft-lb)", "59", "80", ("--torque", 80), "--torque says 80"),
        ("Target preload, kN", "36", "30", ("--preload", "36kN"), "--preload"),
        ("Loctite", "yes", "no", ("--thread-locked",), "--thread-locked"),
    ],
)
def test_a_conflict_with_an_option_is_named(analyze, header, first, second, options, other):
    outcome = analyze(described(header, first, second), *COARSE, *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert f"line 4, column '{header}'" in outcome.err and other in outcome.err


def test_a_bolt_cannot_be_two_things(analyze):
    outcome = analyze("bolt,thread,tighten,loosen\n1,M12x1.75,80,60\n1,M12x1.5,80,60", *CLASS)
    assert "line 3" in outcome.err and "line 2, column 'thread' says M12x1.75" in outcome.err


def test_columns_must_agree_with_a_job(analyze, tmp_path):
    job = tmp_path / "j.toml"
    job.write_text('name = "a"\nthread = "M12"\nclass = "10.9"\nmanual_torque = 80\nbolts = 2')
    assert analyze(described("Thread;TTY", "M12;no", "M12x1.75;"), "--job", job).status == 0
    for header, cell in (("Thread", "M12x1.25"), ("TTY", "yes"), ("Running torque", "4")):
        assert "but the job says" in analyze(described(header, "", cell), "--job", job).err


def test_a_column_speaks_for_its_own_bolt_only(analyze):
    result = analyze(described("Thread locker", "243", ""), *COARSE, "--json").json
    assert [bolt["reason_code"] == "thread_locked" for bolt in result["bolts"]] == [True, False]


def test_a_merged_cell_holds_below_with_a_note(analyze):
    result = analyze(described("Thread", "M12x1.25", ""), *CLASS, "--json").json
    assert result["groups"][0]["bolts"] == ["1", "2"]
    assert "as for bolt 2, the one above" in result["notes"][0]


def test_each_kind_of_bolt_becomes_a_group_of_the_job(analyze, tmp_path):
    text = described("Thread;Manual torque", "M12x1.75;80", "M12x1.25;85")
    assert analyze(text, *CLASS, "--job-out", tmp_path / "j.toml").status == 0
    joint = load_job(tmp_path / "j.toml").joint(1)
    assert (joint.thread, joint.manual_torque_mnm) == ("M12x1.25", 85_000)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (described("Size;Date", "long;3/4-2026", "short;1/2/26"), "not used: 'Size', 'Date'"),
        (described("Steel;Stretch;Grade", "40X;0.21;ok", ""), "'Steel', 'Stretch', 'Grade'"),
        (described("Preload", "35", "36"), "may hold measured forces"),
        ("Head bolts M12x1.25\n" + group(60), "speaks of M12x1.25"),
    ],
)
def test_what_may_not_describe_the_bolt_gets_a_note(analyze, text, note):
    assert note in analyze(text, *COARSE, "--json").json["notes"][0]


@pytest.mark.parametrize(
    ("row", "torque", "unit"),
    [("61,46", "59 ft-lb", "ft-lb"), ("61,46", "80", "ft-lb"), ("8.2,6.2", "80Nm", "kgf-m")],
)
def test_readings_that_may_be_in_another_unit_are_doubted(analyze, row, torque, unit):
    command = (f"bolt,tighten,loosen\n1,{row}", *COARSE, "--torque", torque)
    outcome = analyze(*command)
    assert f"add --unit {unit}" in outcome.err and "readings: N·m" in outcome.out
    assert "--unit" not in analyze(*command, "--unit", unit).err


def test_readings_near_the_manuals_torque_are_not_doubted(analyze):
    result = analyze("bolt,tighten,loosen\n1,82,62", *COARSE, "--torque", 80, "--json").json
    assert result["unit_assumed"] and result["notes"] == []


def test_assumptions_stand_beside_the_targets_everywhere(analyze, tmp_path):
    paths = {flag: tmp_path / f"{flag[2:]}.html" for flag in ("--report", "--sheet")}
    paths["--job-out"] = tmp_path / "j.toml"
    flags = [word for pair in paths.items() for word in pair]
    outcome = analyze(group(60), "--thread", "M12", *CLASS, "--torque", "78-82", *flags)
    for text in (outcome.out + outcome.err, *(p.read_text("utf-8") for p in paths.values())):
        for words in ("coarse pitch, M12x1.75", "50% of yield", "15.6 mm", "80 N·m, the middle"):
            assert words in text
        assert text.count("errs widely on our simulated bolts") == 1


def test_what_was_stated_is_no_assumption(analyze):
    stated = ("--strength-factor", 0.5, "--model", "linear", "--json")
    assert analyze(group(60), *COARSE, *stated).json["groups"][0]["assumptions"] == []


@pytest.mark.parametrize("strength", [(), CLASS, ("--yield-strength", "160 ksi")])
def test_the_manual_rule_keeps_the_force_of_the_middle_bolt(analyze, strength):
    result = analyze(group(58, 60, 61), *MANUAL, *strength, "--json").json
    assert result["target_preload_n"] == pytest.approx(80 / 2.288e-3, rel=0.001)
    low, middle, high = (bolt["target_nm"] for bolt in result["bolts"])
    assert low < middle == 80 < high
    assert result["groups"][0]["band_edge"] is None and len(result["warnings"]) == 1


@pytest.mark.parametrize(
    ("loosen_nm", "options", "edge", "friction"),
    [(64, (), "rough", "0.16"), (47, (), "slick", "0.08"), (56, ("--dry",), "slick", "0.14")],
)
def test_a_group_outside_the_band_is_told_so(analyze, loosen_nm, options, edge, friction):
    result = analyze(group(loosen_nm), *MANUAL, *options, "--json").json
    assert result["groups"][0]["band_edge"] == edge
    assert f"friction of {friction}, the band's edge" in result["warnings"][1]
    assert (result["bolts"][0]["target_nm"] > 80) == (edge == "rough")


def test_a_rule_that_aims_far_from_the_manual_is_warned_of(analyze):
    assert "far from the manual" in analyze(group(60), *COARSE, "--torque", 120).err
    assert "far from the manual" not in analyze(group(60), *COARSE, "--torque", 80).err


def test_a_refused_bolt_gets_an_estimate_from_its_neighbours(analyze):
    *sound, unread = analyze(group(64, 64) + "\n3,,", *MANUAL, "--json").json["bolts"]
    assert unread["target_nm"] is None and sound[0]["estimate_nm"] is None
    assert 80 <= unread["estimate_nm"] <= sound[0]["target_nm"] + 0.01


def test_a_correction_moves_the_target(analyze):
    plain, corrected = (
        analyze(group(60), *COARSE, *more, "--json").json["bolts"][0]["target_nm"]
        for more in ((), ("--correction", "+10%"))
    )
    assert corrected == pytest.approx(plain / 1.1, rel=0.001)


def test_a_jobs_angles_are_never_dropped(analyze, tmp_path):
    job = tmp_path / "j.toml"
    job.write_text(
        'version = 2\nname = "a"\nthread = "M12"\nmanual_torque = 80\nbolts = 1\n'
        'stages = ["40 Nm", "80 Nm", "90°"]',
        "utf-8",
    )
    command = (group(60), "--job", job)
    assert "angles" in analyze(*command, "--job-out", tmp_path / "out.toml").err
    assert load_job(tmp_path / "out.toml").plan() == load_job(job).plan()
    assert analyze(*command, "--sheet", tmp_path / "s.html").status == 2
    assert analyze(*command, "--stages", "50,100").status == 2


@pytest.mark.parametrize(
    ("command", "text"),
    [
        ("replay", "time_s,torque_nm,Thread\n0,0,M12x1.25\n0.1,1,"),
        ("calc friction", "preload_n,torque,thread_torque,Thread\n9000,20,9,M12x1.25"),
    ],
)
def test_other_tables_are_held_to_the_options_too(evenbolt, tmp_path, command, text):
    (tmp_path / "t.csv").write_text(text)
    words = (*command.split(), tmp_path / "t.csv", *CLASS, "--thread")
    assert "gives the thread as M12x1.25" in evenbolt(*words, "M12").err
    assert evenbolt(*words, "M12x1.25").status == 0


def test_replay_shows_its_assumptions_too(evenbolt):
    command = ("replay", EXAMPLES / "rock-trace.csv", "--thread", "M12", *CLASS)
    assert "coarse pitch, M12x1.75" in evenbolt(*command).out
    assert "coarse pitch" in evenbolt(*command, "--json").json["assumptions"][0]


@pytest.mark.parametrize("remark", ["new stretch bolt", "TTY", "fitted with Loctite 243", "nyloc"])
def test_a_remark_that_rules_out_a_target_is_not_passed_over(analyze, remark):
    result = analyze(described("Note", "no Loctite", remark), *MANUAL, "--json").json
    assert [bool(bolt["target_nm"]) for bolt in result["bolts"]] == [True, False]
