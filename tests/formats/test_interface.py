"""A program written against a release keeps working."""

import re

from tools import interface


def test_nothing_that_was_released_has_gone():
    assert len(interface.frozen()) > 500
    assert sorted(interface.frozen() - interface.current()) == []


def test_the_manual_lists_every_command_with_its_flags():
    page = (interface.ROOT / "docs/interfaces.md").read_text("utf-8")
    groups = dict(re.findall(r"^\| \*(\w+)\* \| (.*) \|$", page, re.MULTILINE))
    listed = {}
    for words, cell in re.findall(
        r"^\| `([a-z ]+?)(?: [A-Z\[].*?)?` \|(.*?)\|", page, re.MULTILINE
    ):
        cell += " ".join(groups[name] for name in re.findall(r"\*(\w+)\*", cell))
        listed[words] = set(re.findall(r"--[a-z-]+", cell))
    for words, command in interface.commands():
        if "--json" in interface.flags(command):
            assert listed[words] | {"--json"} == set(interface.flags(command)), words
