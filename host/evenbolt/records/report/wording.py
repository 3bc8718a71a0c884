"""The words and number formats of the pages. Another language is one more column of wording.tsv."""

import csv
import re
from copy import copy
from datetime import datetime
from functools import cache
from importlib.resources import files

from boltcore.formats.job import Joint
from boltcore.formats.records import Probed
from evenbolt.errors import InputError
from evenbolt.joint.reasons import Explanation, advise, explain

Texts = dict[str, dict[str, str]]  # by key, then by language

NOTHING = "–"
_UNBROKEN = re.compile(r"(?<=№) |(?<=no\.) |(?<=\{count\}) | (?=\{total\})")


@cache
def texts(package: str = "evenbolt.records.report") -> Texts:
    lines = files(package).joinpath("wording.tsv").read_text("utf-8").splitlines()
    return {row.pop("key"): row for row in csv.DictReader(lines, delimiter="\t")}


LANGUAGES = tuple(texts()["decimal_mark"])


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:].rstrip(".") + "."


class Wording:
    def __init__(self, language: str, more: Texts | None = None) -> None:
        self._texts = texts() | (more or {})
        self.language = language.strip().lower()
        if self.language not in LANGUAGES:
            raise InputError(f"unknown language '{language}'; choose from {', '.join(LANGUAGES)}")

    def __call__(self, key: str, **values: object) -> str:
        row = self._texts[key]
        return _UNBROKEN.sub("\u00a0", row[self.language] or row["en"]).format(**values)

    def either(self, key: str, fallback: str, **values: object) -> str:
        """For codes from a wrench, whose firmware may be newer than this tool."""
        return self(key if key in self._texts else fallback, **values)

    def number(self, value: float | None, decimals: int = 1, signed: bool = False) -> str:
        if value is None:
            return NOTHING
        digits = f"{abs(value):.{decimals}f}"
        sign = "" if not float(digits) else "−" if value < 0 else "+" * signed
        return sign + digits.replace(".", self("decimal_mark"))

    def percent(self, value: float | None, decimals: int = 1, signed: bool = False) -> str:
        return NOTHING if value is None else self.number(value, decimals, signed) + "%"

    def nm(self, torque_mnm: float | None, unit: bool = False) -> str:
        return self._thousandths(torque_mnm, "unit_nm" * unit)

    def kn(self, force_n: float | None, unit: bool = False) -> str:
        return self._thousandths(force_n, "unit_kn" * unit)

    def _thousandths(self, value: float | None, unit_key: str) -> str:
        if not value:
            return NOTHING
        number = self.number(value / 1000, 1 if abs(value) >= 1000 else 2)
        if not unit_key:
            return number
        return f"{number.removesuffix(self('decimal_mark') + '0')}\u00a0{self(unit_key)}"

    def degrees(self, angle_mdeg: int) -> str:
        return self.number(angle_mdeg / 1000, 0) + "°"

    def fraction(self, value_ppm: int | None) -> str:
        return self.number(value_ppm / 1e6, 3) if value_ppm else NOTHING

    def time(self, moment: datetime | None, pattern: str = "pattern_time") -> str:
        return moment.strftime(self(pattern)) if moment else self("undated")

    def reason(self, code: int) -> Explanation:
        return explain(code, self.language)

    def advice(self, code: int, probe: Probed | None, joint: Joint) -> Explanation:
        """As `reason`, with the remedy that fits this bolt's own friction."""
        probed = copy(probe) if probe else Probed()
        probed.reason = code
        return advise(probed, joint, self.language)
