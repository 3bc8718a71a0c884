import ast
import textwrap
from pathlib import Path

import pytest

from evenbolt.device.deploy.build import compile_module
from evenbolt.device.deploy.linker import link
from evenbolt.device.deploy.names import PORT_METHODS
from evenbolt.device.deploy.shrink import LinkError
from evenbolt.sim.interpreter import find_interpreter

SOURCES = {
    "toy/__init__.py": "",
    "toy/base.py": '''
        """Gone from the build."""
        import json
        from boltcore.compat import const
        TYPE_CHECKING = False
        if TYPE_CHECKING:
            from nowhere import Nothing
        _STEP = const(-2)
        LIMIT = const(
            _STEP * 5
        )
        NOTES = (1, 2)
        def _helper(a):
            return json.loads(a)
        def never_called():
            return only_for_that()
        def only_for_that():
            return "for the PC"
        class Full(Exception):
            pass
        class Base:
            FIELDS = ("first_field", "second_field")
            def __init__(self, first_value: int, keyword: "Nothing" = 0) -> None:
                self.first_field, self.second_field = first_value + keyword, _helper("[3]")
                self.looked_up = "é", _STEP**2
            def total(self, scale):
                totals = [self.first_field * scale for scale in (scale, 2)]
                return totals, getattr(self, "looked_up")
            def loads(self):
                return [getattr(self, name) for name in self.FIELDS]
            def unused_method(self):
                return "for the PC"
    ''',
    "toy/pages/__init__.py": "",
    "toy/pages/first.py": """
        from toy.base import Full
        from toy.pages import alone, shared
        def _helper():
            return alone._helper() + shared.WORD
        def open_page(depth):
            if depth:
                alone.fail(Full)
            return _helper()
    """,
    "toy/pages/second.py": """
        from toy.pages.shared import WORD
        def open_page(depth):
            return f"{WORD!r} {{{depth:02}}}"
    """,
    "toy/pages/alone.py": """
        def _helper():
            return "alone "
        def fail(kind):
            '''A line that leaves no code.'''

            raise kind("here")
        ASIDE = "aside"
    """,
    "toy/pages/shared.py": "WORD = 'shared'",
    "toy/later.py": """
        from toy.pages.first import open_page
        def open_first(depth):
            return open_page(depth)
    """,
    "toy/loader.py": """
        import sys
        from boltcore.compat import const
        _STEP = const(1)
        PARTS = {
            "toy.pages.first": _STEP,
            "toy.pages.alone": "toy.pages.first",
            "toy.pages.second": _STEP,
            "toy.constructors": _STEP,
        }
        def part(name):
            assert PARTS[name]
            if name not in sys.modules:
                __import__(name)
            return sys.modules.pop(name)
    """,
    "toy/usb.py": "def for_the_pc(a):\n    return a + 1",
    "toy/start.py": """
        import micropython
        from toy import base
        from toy.base import (
            LIMIT,
            Base,
        )
        from toy.later import open_first as open_page
        from toy.pages import alone, second
        class Child(Base):
            def __init__(self, first_value, keyword=2):
                super().__init__(first_value, keyword)
                self.built_once = [first_value * factor + LIMIT for factor in (1, 2, 3)]
                self.built_once += ["in a constructor", alone.ASIDE, _helper(keyword)]
            def _added(self, amount):
                self._extra = amount
                return self.total(3), self._extra, base.LIMIT, LIMIT, base.NOTES
        def _helper(NOTES):
            count = 0
            def step(by=NOTES):
                nonlocal count
                count += by
            step()
            micropython.heap_lock()
            one, other = count, NOTES + 1
            micropython.heap_unlock()
            return one, other
        def start(depth):
            child, stamped = Child(4, keyword=1), Base(1)
            stamped.not_in_its_class = 9
            return (
                child._added(7), child.loads(), stamped.loads(), stamped.not_in_its_class,
                _helper(5), open_page(depth), second.open_page(3), Child(5).built_once,
            )
    """,
}
SOURCES = {path: textwrap.dedent(text).encode() for path, text in SOURCES.items()}
EXPECTED = (
    (([15, 10], ("é", 4)), 7, -10, -10, (1, 2)),
    *([5, [3]], [1, [3]], 9, (5, 6), "alone shared", "'shared' {03}"),
    [-5, 0, 5, "in a constructor", "aside", (2, 3)],
)
USES_SECOND = "from toy.pages import alone, second\ndef start():\n    "


def run(files, folder, script):
    for path, source in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(source)
    return find_interpreter().run(script, paths=[folder])


def link_with(**changed):
    """The toy, with these of its modules replaced."""
    sources = SOURCES | {f"toy/{name}.py": text.encode() for name, text in changed.items()}
    return link(sources, "toy.start:start", "toy.loader")


@pytest.fixture(scope="module")
def linked():
    return link_with()


def compiled(linked):
    return {f"{name}.mpy": compile_module(name, text) for name, text in linked.sources.items()}


def test_linked_code_gives_what_its_source_gives(linked, tmp_path):
    script = (
        "from toy{0}start import start\nfrom toy{0}usb import *\nprint((start(0), for_the_pc(1)))"
    )
    plain = run(SOURCES, tmp_path / "plain", script.format("."))
    assert ast.literal_eval(plain) == (EXPECTED, 2)
    assert run(compiled(linked), tmp_path / "linked", script.format("_")) == plain


def modules_by_part(linked):
    parts = {}
    for part, _, path in map(str.split, linked.lines.splitlines()):
        parts.setdefault(part.removeprefix("toy_"), set()).add(Path(path).stem)
    return parts


def test_the_table_cuts_the_parts_and_a_module_joins_those_that_need_it(linked):
    parts = modules_by_part(linked)
    assert parts.pop("start") == {"base", "later", "loader", "start"}
    assert parts.pop("usb") == {"usb"}
    others = sorted(map(sorted, parts.values()))
    assert others == [["alone", "first"], ["second"], ["shared"], ["start"]]
    assert b"in a constructor" not in linked.sources["toy_start"]


def test_a_module_can_come_with_the_first_part():
    loader = SOURCES["toy/loader.py"].decode().replace("{", '{"toy.pages.shared": "toy.start",')
    assert "shared" in modules_by_part(link_with(loader=loader))["start"]


def test_a_method_in_the_table_moves_to_its_part_and_still_works(tmp_path):
    start = """
from boltcore.compat import const
from toy.loader import part
WORD = const("moved")
class Thing:
    def __init__(self):
        self._size = 2
    def repeat(self, extra=1):
        return WORD * (self._size + extra)
def start():
    assert part
    return Thing().repeat(), Thing().repeat(0)
"""
    loader = (
        "PARTS = {'toy.aside': 1, 'toy.start:Thing.repeat': 'toy.aside'}\n"
        "def part(name):\n    return __import__(name)"
    )
    sources = {"toy/__init__.py": b"", "toy/start.py": start.encode()}
    linked = link(sources | {"toy/loader.py": loader.encode()}, "toy.start:start", "toy.loader")
    assert b"moved" not in linked.sources["toy_start"]
    printed = run(compiled(linked), tmp_path, "from toy_start import start\nprint(start())")
    assert ast.literal_eval(printed) == ("moved" * 3, "moved" * 2)


def test_long_names_and_unused_code_are_gone(linked):
    everything = b"".join(linked.sources.values())
    for word in [
        "LIMIT",
        "first_field",
        "_added",
        "first_value",
        "TYPE_CHECKING",
        "const(",
        "open_page",
        "Gone",
        "PC",
    ]:
        assert word.encode() not in everything, word


def test_a_traceback_leads_back_to_the_line_of_the_source(linked, tmp_path):
    script = f"""
import io, sys
from toy_start import start
from wrench.store import tracebacks
tracebacks.APP_DIR = {str(tmp_path)!r}
try:
    start(1)
except Exception as error:
    text = io.StringIO()
    sys.print_exception(error, text)
    print(tracebacks.in_source(text.getvalue()))
"""
    printed = run({**compiled(linked), "lines.txt": linked.lines.encode()}, tmp_path, script)
    assert printed.strip().split("\n")[-3:] == [
        '  File "toy/pages/first.py", line 8',
        '  File "toy/pages/alone.py", line 7',
        "Full: here",
    ]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("def start():\n    global count", "toy/start.py: line 2: 'global count' cannot be linked"),
        ("from toy.base import Missing\ndef start():\n    Missing()", "toy.base has no Missing"),
        ("def start(:", "toy/start.py: invalid syntax"),
        ("def start():\n    from toy import base", "toy.start, line 2: import at the top"),
        (
            "from toy.pages.second import open_page\ndef start(page=open_page):\n    page()",
            "in the loader's table, but needed at the start: toy.pages.second",
        ),
        (
            USES_SECOND + "try:\n        pass\n    except second.open_page:\n        pass",
            "toy.start tests for the class toy.pages.second:open_page",
        ),
        (USES_SECOND + "isinstance(1, second.open_page)", "tests for the class"),
        (USES_SECOND + "issubclass(int, second.open_page)", "tests for the class"),
        (USES_SECOND + "second.open_page = 1", "toy.start sets toy.pages.second:open_page"),
        (USES_SECOND + "second.open_page.kept[0] += 1", "whose module comes and goes"),
        (USES_SECOND + "del second.open_page", "whose module comes and goes"),
        (USES_SECOND + "print(alone)", "toy.start passes toy.pages.alone around"),
    ],
)
def test_what_cannot_be_linked_is_named(source, cause):
    with pytest.raises(LinkError, match=cause):
        link_with(start=source)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("OTHER = {}", "toy.loader has no table PARTS"),
        ("PARTS = {'toy.gone': 1}", "names no module: toy.gone"),
        ("PARTS = {'toy.later': 'toy.base'}", "has no rank for toy.base"),
        ("PARTS = {'toy.aside': 1, 'toy.base:Gone.f': 'toy.aside'}", "no method: toy.base:Gone.f"),
    ],
)
def test_a_wrong_table_is_named(table, cause):
    with pytest.raises(LinkError, match=cause):
        link_with(loader=table)


@pytest.mark.parametrize(
    ("a", "table", "cause"),
    [
        ("from toy import c\nA = c.C", "'toy.c': 1", "modules import each other"),
        ("A = 1", "'toy.c': 1, 'toy.a': 'toy.c', 'toy.b': 1", "parts import each other"),
    ],
)
def test_a_circle_of_imports_is_named(a, table, cause):
    with pytest.raises(LinkError, match=cause):
        link_with(
            a=a,
            b="from toy import a\nB = a.A",
            c="from toy import b\nC = b.B",
            start="from toy import c\ndef start():\n    return c.C",
            loader=f"PARTS = {{{table}}}\ndef part(name):\n    pass",
        )


def test_the_methods_of_the_boards_own_classes_keep_their_names():
    """The stand-ins have every method that the firmware calls on a built-in class."""
    standins = Path(__file__).parents[4] / "host/evenbolt/sim/device"
    called = {
        node.attr
        for path in standins.parents[3].glob("firmware/wrench/**/*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Attribute)
    }
    offered = {
        method.name
        for path in standins.glob("*.py")
        for node in ast.parse(path.read_bytes()).body
        if isinstance(node, ast.ClassDef)
        and node.name in ("Pin", "I2C", "PWM", "ADC", "WDT", "RTC")
        for method in node.body
        if isinstance(method, ast.FunctionDef) and method.name[0] != "_"
    }
    assert {"value", "feed", "freq"} <= called & offered <= PORT_METHODS


def test_no_import_of_a_built_in_module_searches_the_flash():
    source = b"import os\nfrom time import sleep\ndef start():\n    sleep(os)\n"
    linked = link({"toy/__init__.py": b"", "toy/start.py": source}, "toy.start:start")
    nodes = [node for text in linked.sources.values() for node in ast.walk(ast.parse(text))]
    names = {node.names[0].name for node in nodes if isinstance(node, ast.Import)}
    names |= {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert names - {"builtins"} == {"uos", "utime"}
