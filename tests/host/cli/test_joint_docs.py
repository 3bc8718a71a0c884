"""The examples in the pages on the calculator and on job files print what the pages show."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from evenbolt.jobs import load_job
from evenbolt.jobs.schema import JobFile, keys_of

ROOT = Path(__file__).parents[3]
DOCS = ROOT / "docs/workshop"
IMAGES = ROOT / "docs/images"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


@pytest.mark.parametrize(
    ("page", "commands", "pictures"),
    [
        (
            "calculator.md",
            {"joint", "friction", "locking", "methods", "nut"},
            {"friction.svg": "friction.svg", "nut.svg": "nut.svg"},
        ),
        ("jobs.md", {"new", "preview"}, {"head.svg": "job-map.svg"}),
    ],
)
def test_commands(page, commands, pictures, evenbolt, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    seen = set()
    for block in blocks(page, "console"):
        command, shown = block.split("\n", 1)
        args = shlex.split(command)[2:]
        outcome = evenbolt(*args)
        assert outcome.status == 0, outcome.err
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        assert doctest.OutputChecker().check_output(shown, outcome.out, flags), outcome.out
        seen.add(args[1])
    assert seen == commands
    for written, published in pictures.items():
        assert Path(written).read_text("utf-8") == (IMAGES / published).read_text("utf-8")


def test_python_example():
    (source,) = blocks("calculator.md", "pycon")
    example = doctest.DocTestParser().get_doctest(source, {}, "calculator.md", None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted
    assert not failed


def test_job_files_load_and_every_key_is_described(tmp_path):
    counts = []
    for text in blocks("jobs.md", "toml"):
        (tmp_path / "job.toml").write_text(text, "utf-8")
        counts.append(load_job(tmp_path / "job.toml").bolt_count)
    assert counts == [17]
    page = (DOCS / "jobs.md").read_text("utf-8")
    assert [key for key in keys_of(JobFile) if not re.search(f"`{key}[` ]", page)] == []
