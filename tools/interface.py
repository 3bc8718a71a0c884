"""Lists what programs may rely on. `python -m tools.interface` adds it to the frozen list."""

import contextlib
import importlib
import inspect
import io
import json
import shlex
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer

from evenbolt import cli, joint
from evenbolt.cli.frame import COMMANDS

ROOT = Path(__file__).resolve().parents[1]
FROZEN = ROOT / "tests/formats/interface.txt"

_JOINT = "--thread M12 --class 10.9"
# The commands that need no wrench. The others' own tests hold their keys.
_RUNS = (
    ("analyze", f"examples/zil130-head.csv {_JOINT} --torque 80"),
    ("replay", f"examples/rock-trace.csv {_JOINT} --torque 80"),
    ("calc joint", f"{_JOINT} --external-load 20kN --rule strength"),
    ("calc friction", _JOINT),
    ("calc friction", "examples/friction-steps.csv --thread M12"),
    ("calc locking", _JOINT),
    ("calc methods", f"{_JOINT} --grip 90mm --friction 0.15 --ratio 0.75"),
    ("calc nut", _JOINT),
    ("calc table", _JOINT),
    ("job check", "examples/cylinder-head.toml"),
    ("job preview", "examples/cylinder-head.toml"),
    ("sessions", "--db records.db"),
    ("sessions show", "1 --db records.db"),
    ("sessions events", "--db records.db"),
    ("report", "1 --db records.db"),
    ("export", "--db records.db"),
    ("backup", "--db records.db"),
    ("board list", ""),
    ("board check", "esp32"),
    ("board wiring", "esp32"),
)


def commands() -> Iterator[tuple[str, Any]]:
    """Each command and subcommand, by the words that call it."""
    for name in COMMANDS:
        command = typer.main.get_command(importlib.import_module(f"evenbolt.cli.{name}").app)
        yield name, command
        for word, subcommand in getattr(command, "commands", {}).items():
            yield f"{name} {word}", subcommand


def flags(command: Any) -> list[str]:
    return [flag for param in command.params for flag in param.opts if flag.startswith("--")]


def _key_paths(value: Any, path: str = "") -> Iterator[str]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from _key_paths(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from _key_paths(inner, f"{path}[]")


def _json_keys() -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(ROOT / "examples", "examples")
        shutil.copy(ROOT / "tests/formats/database-v1.db", "records.db")
        for words, arguments in _RUNS:
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                cli.main(shlex.split(f"{words} {arguments} --json"))
            yield from (f"{words} {path}" for path in _key_paths(json.loads(printed.getvalue())))


def _arguments(name: str, function: Any) -> Iterator[str]:
    yield name
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        position = "keyword" if parameter.kind == parameter.KEYWORD_ONLY else place
        yield f"{name}({position}: {parameter.name})"


def _python_names() -> Iterator[str]:
    for name in joint.__all__:
        value = getattr(joint, name)
        yield from [name] if value is joint.InputError else _arguments(name, value)
        for member, inner in vars(value).items() if inspect.isclass(value) else ():
            if not member.startswith("_"):
                path = f"{name}.{member}"
                yield from _arguments(path, inner) if inspect.isfunction(inner) else [path]


def current() -> set[str]:
    return {
        *(f"command {words}" for words, _ in commands()),
        *(f"flag {words} {flag}" for words, command in commands() for flag in flags(command)),
        *(f"json {line}" for line in _json_keys()),
        *(f"python evenbolt.joint.{line}" for line in _python_names()),
    }


def frozen() -> set[str]:
    return set(FROZEN.read_text("utf-8").splitlines())


if __name__ == "__main__":
    FROZEN.write_text("".join(f"{line}\n" for line in sorted(frozen() | current())), "utf-8")
