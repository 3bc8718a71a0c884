import importlib
import sys
import textwrap

import pytest

from evenbolt.deploy.build import firmware_sources
from evenbolt.deploy.shrink import shrink

SOURCES = {
    "toy/__init__.py": "",
    "toy/base.py": """
        from boltcore.compat import const

        TYPE_CHECKING = False
        if TYPE_CHECKING:
            from nowhere import Nothing
        _STEP = const(-2)
        LIMIT = const(
            _STEP * 5
        )

        class Base:
            def __init__(self, first_value, keyword=0):
                self._kept = first_value + keyword
                self._looked_up = "é", _STEP**2

            def total(self, scale):
                return [self._kept * scale for scale in (scale, 2)], getattr(self, "_looked_up")
    """,
    "toy/child.py": """
        from toy import base
        from toy.base import (
            LIMIT,
            Base,
        )

        class Child(Base):
            def _added(self, amount):
                self._extra = amount
                return self.total(3), self._extra, base.LIMIT, LIMIT

        RESULT = Child(4, keyword=1)._added(7)
    """,
}


def result_of(sources, folder, monkeypatch):
    for path, source in sources.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(source)
    monkeypatch.syspath_prepend(folder)
    try:
        return importlib.import_module("toy.child").RESULT
    finally:
        for name in ("toy", "toy.base", "toy.child"):
            sys.modules.pop(name, None)


def test_shrunk_code_gives_the_same_result_with_fewer_names(tmp_path, monkeypatch):
    sources = {path: textwrap.dedent(text).encode() for path, text in SOURCES.items()}
    shrunk = shrink(sources)
    expected = (([15, 10], ("é", 4)), 7, -10, -10)
    assert result_of(sources, tmp_path / "plain", monkeypatch) == expected
    assert result_of(shrunk, tmp_path / "shrunk", monkeypatch) == expected
    for name in (b"LIMIT", b"_kept", b"_added", b"first_value", b"TYPE_CHECKING", b"const"):
        assert name not in b"".join(shrunk.values())


@pytest.mark.parametrize("word", [b"return ", b"def "])
def test_the_firmwares_lines_keep_their_numbers(word):
    def lines_with(source):
        return [number for number, line in enumerate(source.splitlines()) if word in line]

    sources = {name: path.read_bytes() for name, path in firmware_sources().items()}
    for name, source in shrink(sources).items():
        assert lines_with(source) == lines_with(sources[name]), name
