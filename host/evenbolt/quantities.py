"""Numbers with units, as people type them: `80Nm`, `59 ft-lb`, `36,1 кН`, `75%`."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass

from evenbolt.errors import InputError

_KGF_N = 9.80665
_LBF_N = 4.4482216152605
_INCH_MM = 25.4

_QUANTITY = re.compile(
    r"(?P<number>[+-]?(?:\d{1,3}(?: \d{3})+(?:[.,]\d+)?|[.,]?\d[\d.,]*)(?:e[+-]?\d+)?)\s*(?P<unit>.*)",
    re.ASCII | re.IGNORECASE,
)
_THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_UNIT_PUNCTUATION = re.compile(r"[\s.·⋅∙•*×_-]")


def _spellings(factors: Mapping[str, float]) -> dict[str, float]:
    return {name: factor for names, factor in factors.items() for name in names.split()}


@dataclass(frozen=True)
class Kind:
    """A kind of quantity: its units' sizes by lower-case spelling, without punctuation."""

    name: str
    examples: str
    units: Mapping[str, float]

    def factor(self, unit: str) -> float | None:
        """The size of a unit in any usual spelling; None if it is no unit of this kind."""
        text = _UNIT_PUNCTUATION.sub("", unicodedata.normalize("NFKC", unit))
        return self.units.get(text.lower())

    def parse(self, value: str | float, place: str = "") -> float:
        """Raises InputError, which starts with `place` (an option or key) if that is given."""
        try:
            return self._parse(str(value))
        except ValueError as error:
            raise InputError(f"{place}: {error}" if place else str(error)) from None

    def positive(self, value: str | float, place: str = "") -> float:
        number = self.parse(value, place)
        if number <= 0:
            prefix = f"{place}: " if place else ""
            raise InputError(f"{prefix}the {self.name} must be more than 0, not '{value}'")
        return number

    def _parse(self, text: str) -> float:
        shown = f"'{text[:40]}'"
        match = _QUANTITY.fullmatch(unicodedata.normalize("NFKC", text).replace("−", "-").strip())
        if not match or len(text) > 60:
            raise ValueError(f"{shown} is no {self.name}; write it like {self.examples}")
        digits, unit = match["number"], match["unit"]
        factor = self.factor(unit) if unit else 1.0
        if factor is None:
            raise ValueError(f"{shown} has no unit of {self.name}; write it like {self.examples}")
        if _THOUSANDS_OR_DECIMALS.fullmatch(digits):
            raise ValueError(
                f"{shown} is ambiguous; write {digits.replace(',', '')} "
                f"or {digits.replace(',', '.')}"
            )
        try:
            number = float(digits.replace(" ", "").replace(",", ".")) * factor
        except ValueError:
            raise ValueError(f"{shown} is no {self.name}; write it like {self.examples}") from None
        if not math.isfinite(number) or abs(number) > 1e12 or 0 < abs(number) < 1e-12:
            raise ValueError(f"{shown} is far outside any real {self.name}")
        return number


TORQUE = Kind(
    "torque",
    "80Nm, 59 ft-lb, 700 in-lb or 8.2 kgf-m",
    _spellings(
        {
            "nm n/m нм hм hm newtonmetre newtonmetres newtonmeter newtonmeters": 1.0,
            "knm кнм": 1000.0,
            "danm данм": 10.0,
            "ncm нсм": 0.01,
            "nmm нмм": 0.001,
            "ftlb ftlbs ftlbf lbft lbsft lbfft ft/lb ft/lbs lb/ft": _LBF_N * 0.3048,
            "inlb inlbs inlbf lbin lbsin lbfin in/lb in/lbs lb/in": _LBF_N * 0.0254,
            "kgfm kgm kpm mkg кгсм": _KGF_N,
            "kgfcm kgcm кгссм": _KGF_N / 100,
        }
    ),
)
FORCE = Kind(
    "force",
    "36kN, 36000 N or 8100 lbf",
    _spellings(
        {
            "n н": 1.0,
            "kn кн": 1000.0,
            "dan": 10.0,
            "lbf lb lbs": _LBF_N,
            "kip kips klbf": 1000 * _LBF_N,
            "kgf кгс": _KGF_N,
            "tf тс": 1000 * _KGF_N,
        }
    ),
)
LENGTH = Kind(
    "length",
    "15.6mm or 2 in",
    _spellings(
        {"mm мм": 1.0, "cm см": 10.0, "m м": 1000.0, "um μm мкм": 0.001, 'in inch "': _INCH_MM}
    ),
)
STRESS = Kind(
    "stress",
    "210GPa or 900 MPa",
    _spellings({"mpa мпа n/mm2": 1.0, "gpa гпа": 1000.0, "ksi": 1000 * _LBF_N / _INCH_MM**2}),
)
PERCENT = Kind("percentage", "75%", {"%": 1.0})
FACTOR = Kind("number", "0.5", {"%": 0.01})


def parse_torque_nm(text: str | float, place: str = "") -> float:
    """A bare number is N·m."""
    return TORQUE.parse(text, place)


def parse_force_n(text: str | float, place: str = "") -> float:
    """A bare number is N."""
    return FORCE.parse(text, place)


def parse_length_mm(text: str | float, place: str = "") -> float:
    """A bare number is mm."""
    return LENGTH.parse(text, place)
