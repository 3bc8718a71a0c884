from xml.etree import ElementTree

import pytest

M12 = "--thread M12 --class 10.9"


@pytest.fixture
def calc(evenbolt):
    return lambda line, *more: evenbolt("calc", *line.split(), *more)


def test_joint_gives_every_rule_that_the_options_allow(calc):
    line = f"joint {M12} --preload 30kN --external-load 10kN --torque 80 --friction 0.142119 --json"
    result = calc(line).json
    assert result["targets_n"] == {
        "strength": 36_093,
        "tightness": 15_000,
        "given": 30_000,
        "even": pytest.approx(80 / 2.288344e-3, abs=1),
        "manual": pytest.approx(80 / 2.288344e-3, abs=1),
    }
    assert (result["target_preload_n"], result["within_limit"]) == (30_000, True)
    assert result["ratio"] == pytest.approx([0.75, 0.75], abs=1e-5)
    assert {"steel", "load_share", "rule"} <= set(result["defaults"]) <= set(result["inputs"])
    assert "preload_n" not in result["defaults"]


def test_a_force_over_the_limit_is_shown_with_warnings(calc):
    result = calc(f"joint {M12} --external-load 40kN --json").json
    assert (result["target_preload_n"], result["within_limit"]) == (60_000, False)
    assert [note.startswith("Warning") for note in result["notes"]] == [True, True]


def test_a_manufacturers_force_is_judged_by_vdi_2230(calc):
    line = "joint --thread M12x1.25 --yield-strength 940MPa --friction 0.12 --json --preload"
    result = calc(f"{line} 70.5kN").json
    assert result["vdi_yield_use_pct"] == pytest.approx([90, 90], abs=0.3)
    assert result["notes"] == []
    assert "no target" in calc(f"{line} 80kN").json["notes"][0]


def test_locking_uses_the_least_friction(calc):
    result = calc("locking --thread M10 --preload 20kN --lubricant mos2 --json").json
    assert [case["holds"] for case in result["conditions"]] == [True, True, False]
    assert result["conditions"][0]["thread_friction"] == 0.11
    assert result["unwinding_nm"] == pytest.approx(4.775, abs=1e-3)


def test_methods_reports_the_wrenchs_refusal(calc):
    result = calc(f"methods {M12} --ratio 1.02 --json").json
    assert result["ratio"]["target_nm"] is None
    assert "sticks" in result["ratio"]["reason"]
    assert result["angle"]["scatter_pct"] == [20, 20]


def test_nut_says_what_is_unconfirmed(calc, tmp_path):
    result = calc("nut --thread M30x1 --json --plot", tmp_path / "nut.svg").json
    assert result["reconstructed"]
    assert {"class", *result["unconfirmed_constants"]} <= set(result["defaults"])
    assert len(result["turns"]) == 24
    assert "reconstructed" in "".join(ElementTree.parse(tmp_path / "nut.svg").getroot().itertext())


@pytest.mark.parametrize(
    ("series", "thread"), [("coarse", "M5x0.8"), ("fine", "M5x0.5"), ("unf", "1/4-28")]
)
def test_table_series(calc, series, thread):
    targets = calc(f"table --series {series} --json").json["targets"]
    assert targets[0]["thread"] == thread
    assert {row["steel"] for row in targets} == {"alloy", "carbon"}


def test_load_steps_from_a_spreadsheet(calc, tmp_path):
    file = tmp_path / "steps.csv"
    file.write_text("Force (kN);Torque;Thread torque\n0;0;0\n10,0;25;14\n20;50;28\n", "utf-16")
    result = calc(f"friction {M12} --safety-factor 3 --json", file).json
    assert result["thread_friction"] == pytest.approx(0.1765, abs=1e-4)
    assert result["head_friction"] == pytest.approx(22 / (20 * 7.8))
    assert ["no load" in result["notes"][0], "past its load limit" in result["notes"][1]] == [1, 1]

    file.write_text("preload,torque,thread_torque\n10000,25,14\n20000,20,28\n")
    assert "line 3: the thread torque" in calc(f"friction {M12}", file).err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("joint --class 8.8", "--thread: missing"),
        ("joint --thread M12", "--class: missing"),
        ("joint --thread M12 --class 8.9", "--class: unknown class"),
        (f"joint {M12} --preload 80kN", "past the yield load"),
        (f"joint {M12} --preload=-5kN", "--preload: -5000 N is outside"),
        (f"joint {M12} --friction 14", "friction must be from 0 to 1"),
        (f"joint {M12} --friction nan", "--friction: 'nan' is no number"),
        (f"joint {M12} --friction 0.1 --coating zinc", "not both"),
        (f"joint {M12} --thread-friction 0.1", "go together"),
        (f"joint {M12} --coating zink", "did you mean 'zinc'?"),
        (f"joint {M12} --rule even", "needs --torque"),
        (f"joint {M12} --load-share 0.3", "--external-load: missing"),
        (f"joint {M12} --outer-diameter 18", "--hole-diameter"),
        (f"joint {M12} --outer-diameter 13 --hole-diameter 14", "the outer diameter must be"),
        (f"joint {M12} --turns 0", "engaged turns"),
        ("friction --thread M12", "--class alone plans a test"),
        (f"friction {M12} --preload 20kN --torque 50", "--thread-torque"),
        (f"friction {M12} --preload 20kN --torque 50 --thread-torque 51", "cannot exceed"),
        (f"friction {M12} --preload 20kN --torque 50 --thread-torque 5", "even without friction"),
        (f"friction {M12} --preload 20 --torque 50 --thread-torque 28", "check the units"),
        (f"friction {M12} --preload 0 --torque 50 --thread-torque 28", "more than 0"),
        (f"friction {M12} missing.csv", "no such file"),
        (f"methods {M12} --grip 0", "grip length"),
        (f"methods {M12} --ratio 75", "the ratio must be"),
        (f"nut {M12} --tapered --bolt-lambda 2", "give both"),
        ("nut --thread M30x1 --height 30 --tapered --bolt-lambda 2 --nut-lambda 2", "24 turns"),
        (f"nut {M12} --bolt-lambda 0.01 --nut-lambda 0.01", "carry nothing"),
        (f"nut {M12} --outer-diameter 12", "outer diameter"),
        (f"nut {M12} --plot nut.png", "must end in .svg"),
        ("table --series fin", "did you mean 'fine'?"),
    ],
)
def test_impossible_input(calc, line, cause):
    outcome = calc(line, "--json")
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err
