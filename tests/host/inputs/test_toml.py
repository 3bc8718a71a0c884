from pathlib import Path

import pytest

import evenbolt as package
from evenbolt.inputs.toml import parse_toml


@pytest.mark.parametrize("command", ["job", "board"])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a." * 30_000 + "b = 1", "nested more than 8 deep"),
        ('"a".' * 15_000 + "b = 1", "nested more than 8 deep"),
        ("[" + "a . " * 9 + "b]", "nested more than 8 deep"),
        ("a = " + "[" * 5000, "nested more than 8 deep"),
        ('a = ["""\n#""", ' + "[" * 5000, "nested more than 8 deep"),
        ("a = " + "{b = " * 5000, "nested more than 8 deep"),
        ("a = " + "9" * 5000, "too long"),
        ("# remark\n" * 8000, "the limit is 64 KiB"),
        ("name = “Head”", "line 1: cannot read 'name = “Head”': use straight quotes"),
        ("Name = 'a'\nname = 'b'", "stands twice"),
    ],
    ids=range(10),
)
def test_every_toml_file_meets_the_same_guard(evenbolt, tmp_path, command, text, cause):
    (path := tmp_path / "a.toml").write_text(text, "utf-8")
    outcome = evenbolt(command, "check", path)
    assert outcome.status == 2
    assert cause in outcome.err


def test_dots_and_brackets_in_text_are_no_nesting():
    noise = ".[" * 20
    text = f'A-b = """\n{noise}\n"""\nc = \'{noise}\' # {noise}'
    assert parse_toml(text, "text") == {"a_b": noise + "\n", "c": noise}


def test_a_sample_may_be_copied_with_its_fence():
    assert parse_toml("\n```toml\na = 1\n```\n", "text") == {"a": 1}


def test_no_other_module_parses_toml():
    sources = Path(package.__file__).parent.rglob("*.py")
    assert [path.name for path in sources if "tomllib" in path.read_text("utf-8")] == ["toml.py"]
