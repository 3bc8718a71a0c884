"""What every command has in common."""

import subprocess
import sys

import pytest

from evenbolt.cli.frame import COMMANDS
from tools import interface


def test_every_help_has_an_example(evenbolt):
    for line, _ in interface.commands():
        words = line.split()
        outcome = evenbolt(*words, "--help")
        assert outcome.status == 0
        assert f"evenbolt {words[0]}" in outcome.out.partition("Example")[2], words


def test_the_overview_imports_no_library():
    code = "import sys, evenbolt.cli as c; c.main(['--help']); sys.exit('typer' in sys.modules)"
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.returncode == 0
    assert all(name in result.stdout for name in COMMANDS)


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["analyse"], "did you mean 'analyze'?"),
        (["board", "list", "--jsn"], "--jsn"),
        (["--db"], "--db"),
    ],
)
def test_a_wrong_call_gets_one_line_and_status_2(evenbolt, args, cause):
    outcome = evenbolt(*args)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err


def test_common_options_may_come_before_the_command(evenbolt, tmp_path):
    assert len(evenbolt("--json", "--db", tmp_path / "x.db", "board", "list").json["boards"]) >= 2


def test_a_bug_is_one_line_and_status_1(evenbolt, monkeypatch):
    monkeypatch.delenv("EVENBOLT_DEBUG", raising=False)
    monkeypatch.setattr("evenbolt.device.boards.board_names", lambda: 1 // 0)
    outcome = evenbolt("board", "list")
    assert (outcome.status, outcome.err.count("\n")) == (1, 1)
    assert "ZeroDivisionError" in outcome.err
