"""The two ways a command fails, and their words. A message is one line: place, cause, remedy."""

import csv
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache

# Messages arise deep in the readers, which have no other use for a language.
LANGUAGE = ContextVar("language", default="en")

_TABLE = (__package__, "messages.tsv")


class InputError(Exception):
    """What the user gave is wrong. Exit status 2."""


class OperationError(Exception):
    """The input was fine, but the work could not be done. Exit status 1."""


def refusal(place: str, message: str) -> InputError:
    return InputError(f"{place}: {message}" if place else message)


@cache
def phrases(package: str, file: str) -> dict[str, dict[str, str]]:
    from importlib.resources import files  # slow to import, and most commands need no table

    lines = files(package).joinpath(file).read_text("utf-8").splitlines()
    return {row["key"]: row for row in csv.DictReader(lines, delimiter="\t")}


def phrase(package: str, file: str, key: str, language: str) -> str:
    """From a table with a column for each language. An unknown language gets English."""
    row = phrases(package, file)[key]
    return row.get(language) or row["en"]


def worded(key: str, /, **values: object) -> str:
    """An error or a note on what the user gave. English, unless within `speaking`."""
    return phrase(*_TABLE, key, LANGUAGE.get()).format(**values)


def term(name: str) -> str:
    """What a message calls a key, a column or a quantity. One with no row keeps its name."""
    key = f"term_{name}"
    return worded(key) if key in phrases(*_TABLE) else name.replace("_", " ")


@contextmanager
def speaking(language: str) -> Iterator[None]:
    token = LANGUAGE.set(language)
    try:
        yield
    finally:
        LANGUAGE.reset(token)
