import csv
import json

import pytest
from openpyxl import load_workbook

from boltcore.formats.packing import unpack
from boltcore.formats.records import Probed
from evenbolt.outputs import replacing
from evenbolt.records.database import open_database
from evenbolt.records.export import formats
from tests.workshop import busy_day, store, stretch_job
from tools.bench.made_up_log import MadeUpLog, head_job, real_probe

HOSTILE = ["=1+1", "+SUM(A1)", "-2", "@x", 'a "b", <i>c</i>;=d\nПетро', "#N/A"]


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def read_xlsx(path):
    headers, *rows = load_workbook(path).active.iter_rows()
    return [{h.value: cell for h, cell in zip(headers, row, strict=True)} for row in rows]


def test_the_three_formats_hold_the_same_records_in_the_headers_units(evenbolt, tmp_path):
    store(busy_day())
    for kind in formats.FORMATS:
        assert evenbolt("export", "--out", tmp_path / f"b.{kind}", "--json").json["rows"] == 49
    bolts = json.loads((tmp_path / "b.json").read_text())["bolts"]
    assert bolts == evenbolt("export", "--json").json["bolts"]
    with open_database() as db:
        bolt = db.bolts(1)[0]
    wanted = {
        "bolt": 1,
        "manual_torque_nm": 80,
        "ratio": bolt.probe.ratio_ppm / 1e6,
        "target_nm": bolt.result.target_mnm / 1000,
        "torque_nm": bolt.result.torque_mnm / 1000,
        "estimated_preload_n": bolt.result.preload_n,
        "uncertainty_pct": 3.5,
    }
    in_csv, in_xlsx = read_csv(tmp_path / "b.csv")[0], read_xlsx(tmp_path / "b.xlsx")[0]
    for key, value in wanted.items():
        assert bolts[0][key] == float(in_csv[key]) == in_xlsx[key].value == value
    assert bolts[0]["loosen_breakaways_nm"] == [-t / 1000 for t in bolt.probe.breakaways_mnm[::2]]
    assert (bolts[18]["reason_code"], bolts[18]["status"]) == ("near_yield", "manual_torque")
    assert (bolts[-1]["status"], bolts[-1]["torque_nm"]) == ("not_done", None)


def test_a_session_and_filters_narrow_the_export(evenbolt):
    store(busy_day())
    assert len(evenbolt("export", 4, "--json").json["bolts"]) == 3
    assert evenbolt("export", "--result", "failed").out.count("\n") == 1 + 17
    assert evenbolt("export", "--job", "none", "--json").json["bolts"] == []


def test_what_looks_like_a_formula_stays_text(evenbolt, tmp_path):
    log = MadeUpLog()
    for name in HOSTILE:
        log.whole_job(head_job(1, name))
    store(log)
    for kind in ("csv", "xlsx"):
        evenbolt("export", "--out", tmp_path / f"b.{kind}")
    in_csv = [row["job"] for row in read_csv(tmp_path / "b.csv")]
    assert in_csv == [f"'{name}" for name in HOSTILE[:4]] + HOSTILE[4:]
    cells = [row["job"] for row in read_xlsx(tmp_path / "b.xlsx")]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in HOSTILE]


def test_a_full_sheet_goes_on_in_another(tmp_path, monkeypatch):
    monkeypatch.setattr(formats, "MAX_SHEET_ROWS", 3)
    formats.write_rows(tmp_path / "b.xlsx", "xlsx", ["n"], ([n] for n in range(5)))
    sheets = [[row[0] for row in sheet.values] for sheet in load_workbook(tmp_path / "b.xlsx")]
    assert sheets == [["n", 0, 1], ["n", 2, 3], ["n", 4]]


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "b.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(tmp_path / "b.csv") as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_exported_trace_replays_to_the_wrenchs_own_result(evenbolt, tmp_path, kind):
    packed, pieces = real_probe(0.77)
    probed = Probed.from_values(unpack(packed))
    log = MadeUpLog()
    log.start(head_job(2))
    log.probe(1, 0.72, traced=True)
    log.trace(1, pieces)
    log.add(probed, session=log.session, bolt=1)
    store(log)
    path = tmp_path / f"trace.{kind}"
    assert evenbolt("export", 1, "--trace", 2, "--out", path).status == 0
    joint = ("--thread", "M12", "--class", "10.9", "--torque", 80)
    replayed = evenbolt("replay", path, *joint, "--json").json
    assert replayed["ratio"] == probed.ratio_ppm / 1e6 == pytest.approx(0.77, abs=0.02)
    assert replayed["target_nm"] == probed.target_mnm / 1000
    assert replayed["uncertainty_pct"] == probed.uncertainty_ppm / 1e4


@pytest.mark.parametrize(
    ("args", "status", "message"),
    [
        (("--out", "b.pdf"), 2, "use csv, xlsx, json"),
        (("--format", "xlsx"), 2, "needs a file"),
        ((99,), 2, "no session 99"),
        (("--trace", 1), 2, "needs a session"),
        ((1, "--trace", 18), 2, "no bolt 18"),
        ((4, "--trace", 1), 2, "not probed"),
        ((1, "--trace", 1), 1, "no longer whole"),
    ],
)
def test_what_cannot_be_exported(evenbolt, args, status, message):
    store(busy_day())
    outcome = evenbolt("export", *args)
    assert (outcome.status, outcome.out) == (status, "") and message in outcome.err


def test_an_export_holds_what_qualifies_each_bolt(evenbolt, tmp_path):
    stretch_job(log := MadeUpLog(), 4)
    store(log, path := tmp_path / "stretch.db")
    sound, estimated, marked, kept = evenbolt("export", "--db", path, "--json").json["bolts"]
    assert (sound["angle_deg"], sound["target_angle_deg"], sound["angle_measured"]) == (
        182,
        180,
        True,
    )
    assert (sound["band_edge"], sound["correction_pct"], sound["replace"]) == ("rough", 4, False)
    assert sound["steps"] == ["60\u00a0N·m", "wait 10\u00a0min", "+90°", "+90°"]
    assert estimated["status"] == "estimated"
    assert (marked["angle_deg"], marked["angle_measured"]) == (None, False)
    assert (kept["past_limit_nm"], kept["replace"]) == (150, True)
    assert "Кут не виміряно" in evenbolt("export", "--db", path, "--language", "uk").out
