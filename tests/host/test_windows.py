"""What can be checked of Windows on any system."""

import ast
import os
import subprocess
import sys
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[2] / "host/evenbolt"
POSIX_MODULES = {"fcntl", "grp", "posix", "pty", "pwd", "readline", "resource", "termios", "tty"}
POSIX_NAMES = {"fork", "getuid", "geteuid", "fchmod", "killpg", "mkfifo", "setsid", "tzset"}
POSIX_NAMES |= {"AF_UNIX", "O_DIRECTORY", "O_NOFOLLOW", "O_NONBLOCK", "add_signal_handler"}
POSIX_NAMES |= {"SIGALRM", "SIGHUP", "SIGKILL", "SIGPIPE"}
SIMULATOR_PACKAGES = {"bumble", "littlefs"}


def nodes_outside_the_simulator():
    for path in SOURCE.rglob("*.py"):
        if path.relative_to(SOURCE).parts[0] != "sim" or path.name == "available.py":
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                yield f"{path.relative_to(SOURCE)}:{getattr(node, 'lineno', '')}", node


def test_only_the_simulator_needs_what_windows_lacks():
    for place, node in nodes_outside_the_simulator():
        match node:
            case ast.Import(names):
                packages = {each.name.partition(".")[0] for each in names}
                assert not packages & (POSIX_MODULES | SIMULATOR_PACKAGES), place
            case ast.ImportFrom(str(module), names):
                assert module.partition(".")[0] not in POSIX_MODULES | SIMULATOR_PACKAGES, place
                assert not {each.name for each in names} & POSIX_NAMES, place
            case ast.Attribute(attr=name):
                assert name not in POSIX_NAMES, place


def test_every_text_file_is_opened_with_an_encoding():
    for place, node in nodes_outside_the_simulator():
        if not isinstance(node, ast.Call) or "encoding" in [each.arg for each in node.keywords]:
            continue
        assert "text" not in [each.arg for each in node.keywords] or ".run" not in ast.unparse(node)
        match node.func, node.args:
            case (ast.Attribute(attr="read_text"), []) | (ast.Attribute(attr="write_text"), [_]):
                pytest.fail(place)
            case ast.Name("open"), [_, *mode]:
                assert mode and "b" in ast.unparse(mode[0]), place
            case ast.Attribute(attr="open"), [ast.Constant(str(mode)), *_] if len(mode) < 3:
                assert "b" in mode, place


def test_every_command_loads_without_the_simulator():
    script = (
        "import importlib, sys\n"
        "sys.modules.update(bumble=None, littlefs=None)\n"
        "from evenbolt.cli.frame import COMMANDS\n"
        "for name in COMMANDS: importlib.import_module('evenbolt.cli.' + name)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("command", ["demo", "sim"])
def test_the_simulator_says_in_one_sentence_how_to_get_it(evenbolt, monkeypatch, tmp_path, command):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("evenbolt.sim.available.sys", type("Windows", (), {"platform": "win32"}))
    outcome = evenbolt(command)
    assert (outcome.status, outcome.err.count("\n"), "WSL" in outcome.err) == (1, 1, True)


def test_output_into_a_pipe_is_utf_8_whatever_the_code_page():
    environment = {**os.environ, "LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    environment.pop("PYTHONIOENCODING", None)
    command = [sys.executable, "-m", "evenbolt", "calc", "table"]
    printed = subprocess.run(command, env=environment, capture_output=True).stdout
    assert not printed.decode("utf-8").isascii()
