"""Each reason for giving no target, as a cause and a remedy in a mechanic's words."""

import csv
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from boltcore.bolt import reasons

_NAMES = {code: name for name, code in vars(reasons).items() if name.isupper()}


class Explanation(NamedTuple):
    cause: str
    remedy: str

    def __str__(self) -> str:
        return f"{self.cause}: {self.remedy}"


@cache
def _texts() -> dict[str, dict[str, str]]:
    lines = files(__package__).joinpath("reasons.tsv").read_text("utf-8").splitlines()
    return {row["key"]: row for row in csv.DictReader(lines, delimiter="\t")}


def reason_name(code: int) -> str:
    """A stable name for programs, such as `near_yield`."""
    return _NAMES.get(code, f"reason_{code}").lower()


def explain(code: int, language: str = "en") -> Explanation:
    """A code from newer firmware gets a general text, and an unknown language gets English."""
    row = _texts().get(reason_name(code), _texts()["unknown"])
    cause, remedy = (row.get(language) or row["en"]).format(code=code).split(" | ")
    return Explanation(cause, remedy)
