"""Each reason for giving no target, as a cause and a remedy in a mechanic's words."""

from typing import NamedTuple

from boltcore.bolt import reasons
from boltcore.bolt.fallback import needs_cleaning
from boltcore.formats.job import Joint
from boltcore.formats.records import Probed
from evenbolt.errors import phrase, phrases

_TABLE = (__package__, "reasons.tsv")
_NAMES = {code: name for name, code in vars(reasons).items() if name.isupper()}


class Explanation(NamedTuple):
    cause: str
    remedy: str

    def __str__(self) -> str:
        return f"{self.cause}: {self.remedy}"


def reason_name(code: int) -> str:
    """A stable name for programs, such as `near_yield`."""
    return _NAMES.get(code, f"reason_{code}").lower()


def explain(code: int, language: str = "en") -> Explanation:
    """A code from newer firmware gets a general text."""
    key = reason_name(code) if reason_name(code) in phrases(*_TABLE) else "unknown"
    return Explanation(*phrase(*_TABLE, key, language).format(code=code).split(" | "))


def advise(probed: Probed, joint: Joint, language: str = "en") -> Explanation:
    """As `explain`, but a bolt whose own friction is the likely cause is told to be cleaned."""
    explanation = explain(probed.reason, language)
    if not needs_cleaning(probed, joint):
        return explanation
    remedy = phrase(*_TABLE, "rough_dry" if joint.dry else "rough", language)
    return explanation._replace(remedy=remedy)
