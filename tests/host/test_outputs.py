import os
import shlex
import shutil
from pathlib import Path

import pytest
from openpyxl import load_workbook

from tests.workshop import store
from tools import interface
from tools.bench.made_up_log import MadeUpLog, head_job

EXAMPLES = Path(__file__).parents[2] / "examples"
READINGS = "bolt,tighten_nm,loosen_nm\n1,40,30\n"
ANALYZE = "analyze zil130-head.csv --thread M12x1.75 --class 10.9 --torque 80"
WRITERS = [
    f"{ANALYZE} --report out.html",
    f"{ANALYZE} --sheet out.html",
    f"{ANALYZE} --job-out out.toml",
    "analyze --blank-sheet out.html",
    "replay rock-trace.csv --plot out.svg",
    "replay rock-trace.csv --plot out.png",
    "calc friction friction-steps.csv --thread M12 --plot out.svg",
    "calc nut --thread M12 --plot out.svg",
    "job preview cylinder-head.toml --out out.svg",
    "board wiring esp32 --out out.svg",
    "report --out out.html",
    *(f"export --out out.{kind}" for kind in ("csv", "xlsx", "json")),
    *(f"export --job none --out out.{kind}" for kind in ("csv", "xlsx", "json")),
    *(f"export 1 --trace 2 --out out.{kind}" for kind in ("csv", "xlsx", "json")),
]


@pytest.fixture(autouse=True)
def workshop(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    log = MadeUpLog()
    log.start(head_job(2))
    log.probe(1, 0.72, traced=True)
    store(log)


@pytest.mark.parametrize("command", WRITERS)
def test_only_our_own_output_is_replaced_without_force(evenbolt, command):
    words = shlex.split(command)
    out = Path(words[-1])
    out.write_text(READINGS)
    refused = evenbolt(*words)
    assert (refused.status, out.read_text()) == (2, READINGS)
    assert "--force" in refused.err
    assert evenbolt(*words, "--force").status == 0
    assert out.read_bytes() != READINGS.encode()
    if out.suffix not in (".png", ".xlsx"):  # as Windows writes it
        out.write_bytes(out.read_bytes().replace(b"\n", b"\r\n"))
    assert evenbolt(*words).status == 0


@pytest.mark.parametrize(
    "command",
    [
        "demo --out .",
        "backup --out report.html",
        "calibrate --record --out report.html",
        "flash --build-only .",
        "export 1 --trace 2 --out zil130-head.csv",
    ],
)
def test_the_other_writers_refuse_too(evenbolt, command):
    for name in ("report.html", "main.py"):
        Path(name).write_text("mine")
    refused = evenbolt(*shlex.split(command))
    assert refused.status == 2
    assert "--force" in refused.err
    assert Path("report.html").read_text() == Path("main.py").read_text() == "mine"


def test_an_export_that_was_worked_on_is_the_users(evenbolt):
    assert evenbolt("export", "--out", "out.xlsx").status == 0
    book = load_workbook("out.xlsx")
    book.create_sheet("My sums")
    book.save("out.xlsx")
    assert evenbolt("export", "--out", "out.xlsx").status == 2


def test_an_empty_file_is_replaced_and_a_database_never(evenbolt):
    Path("out.csv").touch()
    assert evenbolt("export", "--out", "out.csv").status == 0
    for command in (["export", "--format", "csv"], ["backup"]):
        assert "a database" in evenbolt(*command, "--out", "evenbolt.db", "--force").err


def test_every_command_that_names_an_output_takes_force():
    for words, command in interface.commands():
        flags = set(interface.flags(command))
        assert "--force" in flags or not flags & {"--out", "--plot", "--report"}, words


@pytest.mark.parametrize("args", [("--db", "a", "sessions"), ("sessions", "--db=a", "events")])
def test_a_database_holds_for_one_call(evenbolt, monkeypatch, args):
    before = os.environ["EVENBOLT_DB"]
    assert evenbolt(*args).status == 0
    assert os.environ["EVENBOLT_DB"] == before
    monkeypatch.delenv("EVENBOLT_DB")
    evenbolt(*args)
    assert "EVENBOLT_DB" not in os.environ
