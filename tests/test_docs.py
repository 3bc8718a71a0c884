"""The manual hangs together."""

import re
import shlex
from pathlib import Path

import pytest

from tools import interface

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "examples/README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def links(page):
    targets = re.findall(r'\]\(([^)\s]+)\)|src="([^"]+)"', page.read_text("utf-8"))
    for target in map("".join, targets):
        if "://" not in target:
            path, _, anchor = target.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    titles = re.findall(r"^#+ (.*)$", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for path, anchor in links(page):
        assert path.exists(), path
        assert not anchor or anchor in anchors(path), f"{path.name}#{anchor}"


def test_the_readme_lists_every_page_and_every_picture_is_shown():
    assert set(PAGES[1:]) <= {path for path, _ in links(PAGES[0])}
    shown = {path for page in PAGES for path, _ in links(page)}
    assert sorted(path.name for path in set(ROOT.glob("docs/images/*")) - shown) == []


def test_every_command_in_the_manual_exists_with_its_flags():
    flags = {words: {"--help", *interface.flags(found)} for words, found in interface.commands()}
    pattern = r"(?:`|^ {4,}|^\$ |^)evenbolt ([a-z][^`\n#]*)"
    lines = [
        line for p in PAGES for line in re.findall(pattern, p.read_text("utf-8"), re.MULTILINE)
    ]
    assert len(lines) > 50
    for line in lines:
        words = shlex.split(line)
        known = flags.get(" ".join(words[:2])) or flags[words[0]]
        assert {word for word in words if word.startswith("--")} <= known, line
