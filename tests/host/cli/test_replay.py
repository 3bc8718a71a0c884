from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image

TRACE = Path(__file__).parents[3] / "examples/rock-trace.csv"
JOINT = ("--thread", "M12x1.75", "--class", "10.9")


def test_json(evenbolt):
    found = evenbolt("replay", TRACE, *JOINT, "--json").json
    assert [stroke["direction"] for stroke in found["strokes"]] == ["loosen", "tighten"] * 2 + [
        "loosen"
    ]
    assert all(0 < s["breakaway_nm"] <= s["peak_nm"] and s["start_s"] > 0 for s in found["strokes"])
    assert found["target_preload_n"] == pytest.approx(36_075, rel=0.001)
    assert found["ratio"] < found["breakaway_ratio"] < 1
    assert 70 < found["target_nm"] < 100 and 1 < found["uncertainty_pct"] < 5
    assert (found["reason"], found["used_angle"]) == (None, True)


def test_only_the_target_needs_a_joint(evenbolt):
    found = evenbolt("replay", TRACE, "--no-angle", "--json").json
    assert found["ratio"] and found["uncertainty_pct"] and not found["used_angle"]
    assert found["target_nm"] is found["target_preload_n"] is found["reason"] is None
    assert "give --thread and --class" in evenbolt("replay", TRACE).out


@pytest.mark.parametrize(
    ("options", "code"),
    [
        (("--torque", "40"), "above_manual"),
        (("--max-uncertainty", "1%"), "too_uncertain"),
        (("--into-yield",), "into_yield"),
        (("--preload", "68kN"), "near_yield"),
    ],
)
def test_a_refusal_is_a_result(evenbolt, options, code):
    found = evenbolt("replay", TRACE, *JOINT, *options, "--json").json
    assert (found["target_nm"], found["reason_code"]) == (None, code)
    assert found["reason"] in evenbolt("replay", TRACE, *JOINT, *options).out


def test_aged_leaves_out_the_first_loosening(evenbolt):
    assert evenbolt("replay", TRACE, "--aged", "--json").json["strokes"][0]["verdict"] == "aged"


def test_plots(evenbolt, tmp_path):
    for name in ("plot.svg", "plot.PNG"):
        assert evenbolt("replay", TRACE, "--plot", tmp_path / name).status == 0
    svg = ElementTree.parse(tmp_path / "plot.svg").getroot()
    assert len(svg.findall("{*}circle")) == 2 * 5 + 2  # two a stroke, and two in the legend
    with Image.open(tmp_path / "plot.PNG") as image:
        assert (0xD5, 0x5E, 0) in {colour for _, colour in image.getcolors(9999)}


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (None, (), "trace.csv"),
        ("", (), "empty"),
        ("time_s,torque_nm\n0,1\n0.1,x\n", (), "line 3"),
        ("time_s,torque_nm\n0,1\n0.1,2\n", ("--thread", "M13", "--class", "8.8"), "M13"),
        ("time_s,torque_nm\n0,1\n0.1,2\n", ("--thread", "M12"), "class"),
        ("time_s,torque_nm\n0,1\n0.1,2\n", ("--plot", "plot.pdf"), ".svg or .png"),
    ],
)
def test_bad_input(evenbolt, tmp_path, monkeypatch, text, options, cause):
    monkeypatch.chdir(tmp_path)
    if text is not None:
        Path("trace.csv").write_text(text)
    outcome = evenbolt("replay", "trace.csv", *options)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err
