"""The rules of docs/architecture.md."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
OURS = {"boltcore", "wrench", "evenbolt", "tools", "tests", "device"}
# Built into the stock MicroPython for both chips.
BUILT_IN = {
    *("array", "binascii", "bluetooth", "esp32", "framebuf", "gc", "io", "json", "machine"),
    *("micropython", "os", "select", "struct", "sys", "time"),
}


def modules(folder):
    paths = sorted((ROOT / folder).rglob("*.py"))
    assert paths
    return [(path.relative_to(ROOT), ast.parse(path.read_text(encoding="utf-8"))) for path in paths]


def imported(node, at_run_time=False):
    if isinstance(node, ast.Import):
        yield from (alias.name.split(".")[0] for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        yield (node.module or "").split(".")[0]
    guarded = isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
    for child in node.orelse if guarded and at_run_time else ast.iter_child_nodes(node):
        yield from imported(child, at_run_time)


@pytest.mark.parametrize(
    ("folder", "allowed"),
    [
        ("firmware/boltcore", {"boltcore"}),
        ("firmware/wrench", {"boltcore", "wrench"}),
        ("host/evenbolt", {"boltcore", "evenbolt", "device"}),
        ("host/evenbolt/sim/world", {"evenbolt"}),
    ],
)
def test_imports_point_one_way(folder, allowed):
    for path, tree in modules(folder):
        assert set(imported(tree)) & OURS <= allowed, path


@pytest.mark.parametrize(
    ("folder", "allowed"),
    [
        ("firmware/boltcore", {"boltcore", "array", "binascii", "struct"}),
        ("firmware/wrench", {"boltcore", "wrench", *BUILT_IN}),
    ],
)
def test_the_firmware_needs_only_what_the_board_has(folder, allowed):
    for path, tree in modules(folder):
        assert set(imported(tree, at_run_time=True)) <= allowed, path


def test_the_firmware_uses_integers_only():
    for path, tree in modules("firmware"):
        for node in ast.walk(tree):
            assert not isinstance(node, ast.Div), path
            assert not (isinstance(node, ast.Constant) and isinstance(node.value, float)), path
            assert not (isinstance(node, ast.Name) and node.id == "float"), path
