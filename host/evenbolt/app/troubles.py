"""Errors as sentences for a workshop, in its language. A command's message names its flags."""

import contextlib
import re
from collections.abc import Iterator
from typing import NamedTuple

from boltcore.formats import protocol
from evenbolt.device.link.ble import HungUp, NotPaired
from evenbolt.device.link.client import LinkError, Refused
from evenbolt.errors import InputError, worded
from evenbolt.jobs.wire import WrenchTooOldError
from evenbolt.records.database.file import Busy
from evenbolt.records.report.wording import Wording, sentence

_FLAG_ADVICE = re.compile(r"[;,] [^;,]*(?<!\S)--[a-z][^;]*")
_KEY_OF_KIND = (
    (Busy, "database_busy"),
    ((NotPaired, HungUp), "not_paired"),
    (LinkError, "link_lost"),
    (WrenchTooOldError, "too_old"),
)


class Problem(NamedTuple):
    text: str
    detail: str = ""  # the cause as a command would give it, in English


class Trouble(Exception):
    """Has a sentence of its own in wording.tsv."""

    def __init__(self, key: str, detail: str = "", **values: object) -> None:
        super().__init__(key)
        self.key, self.detail, self.values = key, without_flags(detail), values


class FieldError(Trouble):
    def __init__(self, field: str, key: str, detail: str = "", **values: object) -> None:
        super().__init__(key, detail, **values)
        self.field = field


class Unfit(FieldError):
    """A reader's own message, which came in the page's language."""

    def __init__(self, field: str, cause: str) -> None:
        super().__init__(field, "failed", cause)


@contextlib.contextmanager
def naming(field: str) -> Iterator[None]:
    """Lays an InputError at this field of the form."""
    try:
        yield
    except InputError as error:
        raise Unfit(field, str(error)) from None


def without_flags(message: object) -> str:
    """A command's message, less the remedies that need a terminal."""
    text = re.sub(r"--[a-z-]+(?= (?:says|вказує) )", worded("the_form"), str(message))
    return _FLAG_ADVICE.sub("", text).removeprefix("--order: ")


def describe(error: Exception, say: Wording, name: str = "") -> Problem:
    """`name` is the wrench that it concerns."""
    if isinstance(error, Unfit):
        return Problem(error.detail if error.field == "file" else sentence(error.detail))
    if isinstance(error, Trouble):
        return Problem(say(error.key, **{"name": name} | error.values), error.detail)
    if isinstance(error, Refused):
        if error.code == protocol.JOB_UNFIT:
            return Problem(say("refused_job", name=name, reason=say.reason(error.detail)))
        return Problem(say.either(f"refused_{error.code}", "link_lost", name=name))
    for kind, key in _KEY_OF_KIND:
        if isinstance(error, kind):
            return Problem(say(key, name=name))
    return Problem(say("failed"), without_flags(error))


def status_of(error: Exception) -> int:
    if isinstance(error, Busy):
        return 503
    return 422 if isinstance(error, InputError | Trouble) else 500


def form_problems(error: Exception, say: Wording) -> dict[str, object]:
    """For a form's template: by its field, or else for the form as a whole."""
    if isinstance(error, FieldError):
        return {"problems": {error.field: describe(error, say)}}
    return {"trouble": describe(error, say)}
