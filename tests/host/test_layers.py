"""The direction of the PC tool's imports, as docs/architecture.md gives it."""

import ast
from pathlib import Path

import pytest

import evenbolt

PACKAGE = Path(evenbolt.__file__).parent
# Each may use those on the lines above its own.
LAYERS = (
    {"errors", "numbers", "bundle"},
    {"quantities", "outputs"},
    {"joint"},
    {"inputs"},
    {"jobs"},
    {"analysis"},
    {"records"},
    {"device"},
    {"sim"},
    {"app"},
    {"cli"},
    {"__init__", "__main__"},
)
RANKS = {name: rank for rank, names in enumerate(LAYERS) for name in names}


def parts_used(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = ((prefix + alias.name).split(".") for alias in node.names)
            yield from (name[1] for name in names if name[0] == "evenbolt" and name[1:])


def upward(part, source):
    return {used for used in parts_used(source) if used != part and RANKS[used] >= RANKS[part]}


@pytest.mark.parametrize("part", sorted(RANKS))
def test_a_part_uses_only_those_above_it(part):
    paths = [*PACKAGE.glob(f"{part}.py"), *PACKAGE.glob(f"{part}/**/*.py")]
    assert paths
    assert {path.name: used for path in paths if (used := upward(part, path.read_bytes()))} == {}


def test_every_part_has_its_line():
    assert {
        path.relative_to(PACKAGE).parts[0].removesuffix(".py") for path in PACKAGE.rglob("*.py")
    } == set(RANKS)


def test_an_import_inside_a_function_counts():
    assert upward("device", "def late():\n    from evenbolt import sim, records") == {"sim"}
