"""The rules of docs/architecture.md."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
OURS = {"boltcore", "wrench", "evenbolt", "tools", "tests", "device"}
# Built into the stock MicroPython for both chips.
BUILT_IN = {
    *("array", "binascii", "bluetooth", "esp32", "framebuf", "gc", "io", "json", "machine"),
    *("micropython", "os", "select", "struct", "sys", "time", "vfs"),
}
# Within firmware/wrench, each uses only those before it. The files at its top come last.
LAYERS = ("drivers", "measure", "store", "link", "ui", "workflows")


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


def firmware_imports():
    """For each module, those of the firmware that it imports, also for its types alone."""
    trees = {
        ".".join(path.with_suffix("").parts[1:]).removesuffix(".__init__"): tree
        for path, tree in modules("firmware")
    }
    found = {name: set() for name in trees}
    for name, tree in trees.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                found[name] |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, name
                for alias in node.names:
                    module = f"{node.module}.{alias.name}"
                    found[name].add(module if module in trees else node.module)
    return {name: used & set(trees) for name, used in found.items()}


def test_each_layer_of_the_wrench_uses_only_those_before_it():
    def layer(module):
        folder = module.partition(".")[2].partition(".")[0]
        return LAYERS.index(folder) if folder in LAYERS else len(LAYERS)

    folders = {path.parent.name for path in ROOT.glob("firmware/wrench/*/__init__.py")}
    assert folders == set(LAYERS)
    upwards = [
        (module, used)
        for module, uses in firmware_imports().items()
        for used in uses
        if used.startswith("wrench") and layer(used) > layer(module)
    ]
    assert upwards == []


def test_the_firmware_has_no_circle_of_imports():
    imports = firmware_imports()
    assert set(TopologicalSorter(imports).static_order()) == set(imports)


def test_a_package_of_the_firmware_holds_no_logic():
    for path, tree in modules("firmware"):
        for node in tree.body if path.name == "__init__.py" else ():
            assert isinstance(getattr(node, "value", None), ast.Constant), path


def test_only_the_loader_knows_what_is_in_memory():
    for path, tree in modules("firmware"):
        for node in ast.walk(tree):
            if isinstance(node, ast.FunctionDef):
                assert not list(imported(node)), path
            if path.name != "loader.py":
                name = getattr(node, "attr", None) or getattr(node, "id", None)
                name = node.name if isinstance(node, ast.alias) else name
                assert name not in ("modules", "__import__", "unload"), path
    users = {module for module, used in firmware_imports().items() if "wrench.loader" in used}
    assert users == {"wrench.loop"}
