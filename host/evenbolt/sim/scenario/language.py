"""A script has one command a line, and `#` starts a comment."""

import difflib
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from evenbolt.errors import InputError

# What a command's syntax may hold, beside any regular expression.
_FIELDS = {
    "<count>": r"(\d{1,9})",
    "<number>": r"(\d{1,6}(?:\.\d+)?)",
    "<signed>": r"([-+]?\d{1,6}(?:\.\d+)?)",
    "<bolts>": r"(\d{1,9}(?: \d{1,9})*)",
}
_QUOTED_CHARACTERS = 100

Action = Callable[..., None]
_COMMANDS: dict[str, Action] = {}


class Line(NamedTuple):
    place: str
    action: Action
    arguments: tuple[Any, ...]


def command(syntax: str) -> Callable[[Action], Action]:
    """Makes a function a command. It is called with the scene, then the text of each group."""
    for field, pattern in _FIELDS.items():
        syntax = syntax.replace(field, pattern)

    def register(action: Action) -> Action:
        _COMMANDS[syntax] = action
        return action

    return register


def parse(script: str, name: str) -> Iterator[Line]:
    for number, text in enumerate(script.splitlines(), 1):
        if text := " ".join(text.partition("#")[0].split()):
            yield _line(text, f"{name}, line {number}: '{text[:_QUOTED_CHARACTERS]}'")


def _line(text: str, place: str) -> Line:
    for syntax, action in _COMMANDS.items():
        if found := re.fullmatch(syntax, text):
            return Line(place, action, found.groups())
    raise InputError(f"{place} is no command; docs/developer/scenarios.md lists them")


def one_of(word: str, known: "list[str] | tuple[str, ...]", what: str) -> str:
    if word not in known:
        nearest = difflib.get_close_matches(word, known) or known
        raise InputError(f"'{word}' is no {what}: try {', '.join(nearest)}")
    return word
