"""Numbers with units, as people type them: `80Nm`, `59 ft-lb`, `36,1 кН`, `75%`, `73-78 Nm`."""

import math
import re
import unicodedata
from dataclasses import dataclass

from evenbolt import numbers
from evenbolt.errors import refusal, term, worded

_QUANTITY = re.compile(
    r"(?P<number>[+-]?(?:\d{1,3}(?: \d{3})+(?:[.,]\d+)?|[.,]?\d[\d.,]*)(?:e[+-]?\d+)?)"
    r"\s*(?P<unit>.*)",
    re.ASCII | re.IGNORECASE,
)
_MARKS = str.maketrans("‐‑‒–—―−[]{}", "-------()()")
_RANGE = re.compile(
    r"(?P<first>[^±]*?[^\s.])\s*(?:(?P<about>±|\+/?-)|-{1,2}|~|÷|\.{2,3}|\bto\b|\bдо\b)"
    r"\s*(?P<second>[.,]?\d.*)",
    re.IGNORECASE,
)
_CONVERTED = re.compile(r"([^()]+?) ?\(([^()]+)\)")
_ONE_SIDED = re.compile(r"[^%]*[^%\s/+] ?[-+] ?[\d.,]+ ?%.*")
_SEVERAL = re.compile(r"\d[^/]*/ ?\d.*|\d[^-]*- ?\d[^-]*(?:-[^\d-]+)?- ?\d.*")
_ROUNDING = 0.07  # 10 Nm is printed as 7 ft-lb
_THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class Kind:
    """A quantity typed as one value. Its units are those that tables take."""

    quantity: numbers.Quantity
    examples: str

    @property
    def name(self) -> str:
        return self.quantity.name

    def factor(self, unit: str) -> float | None:
        return self.quantity.factor(unit)

    def parse(self, value: str | float, place: str = "") -> float:
        """Raises InputError, which starts with `place` (an option or key) if that is given."""
        try:
            return self._parse(str(value))
        except ValueError as error:
            raise refusal(place, str(error)) from None

    def positive(self, value: str | float, place: str = "") -> float:
        number = self.parse(value, place)
        if number <= 0:
            raise refusal(place, worded("not_positive", name=term(self.name), text=value))
        return number

    def parse_range(self, value: str | float, place: str = "") -> tuple[float, float]:
        """The middle and half the width of `73-78 Nm`, `75 ± 3 Nm`, `75 Nm ± 5%` or one value."""
        text = unicodedata.normalize("NFKC", str(value)).translate(_MARKS).strip()
        if len(text) <= 120 and (converted := _CONVERTED.fullmatch(text)):
            return self._agreed(converted[1], re.split(r"; ?|, ", converted[2]), place)
        if self.quantity is numbers.TORQUE and len(text) <= 60:
            for key, form in (("one_sided", _ONE_SIDED), ("several_torques", _SEVERAL)):
                if form.fullmatch(text):
                    raise refusal(place, worded(key, text=text))
        parts = (
            len(text) <= 60 and not re.search(r"\de-\d", text.lower()) and _RANGE.fullmatch(text)
        )
        if not parts:
            return self.parse(text, place), 0
        first, second = parts["first"], parts["second"]
        if parts["about"] and second.endswith("%"):
            middle = self.parse(first, place)
            return middle, abs(middle) * PERCENT.parse(second, place) / 100
        # One unit serves both numbers.
        units = [match["unit"] for text in (first, second) if (match := _QUANTITY.fullmatch(text))]
        one, other = (
            self.parse(f"{text} {max(units, default='')}" if text[-1].isdigit() else text, place)
            for text in (first, second)
        )
        if parts["about"]:
            return one, other
        if other < one:
            raise refusal(place, worded("falling_range", text=value))
        return (one + other) / 2, (other - one) / 2

    def _agreed(self, text: str, conversions: list[str], place: str) -> tuple[float, float]:
        """As in `80 Nm (59 ft-lb)`. The first counts, and the others show a typing slip."""
        middle, half = self.parse_range(text, place)
        for other in conversions:
            if not math.isclose(self.parse_range(other, place)[0], middle, rel_tol=_ROUNDING):
                raise refusal(place, worded("conversion_differs", text=text, other=other))
        return middle, half

    def _unlike(self, key: str, shown: str) -> str:
        examples = self.examples.replace(" or ", f" {term('or')} ")
        return worded(key, text=shown, name=term(self.name), examples=examples)

    def _parse(self, text: str) -> float:
        shown = f"'{text[:40]}'"
        match = _QUANTITY.fullmatch(unicodedata.normalize("NFKC", text).replace("−", "-").strip())
        if not match or len(text) > 60:
            raise ValueError(self._unlike("no_quantity", shown))
        digits, unit = match["number"], match["unit"]
        factor = self.factor(unit) if unit else 1.0
        if factor is None and re.match(r"\D*[-–+…]\s*\d", unit):
            raise ValueError(worded("range_or_sum", text=shown, name=term(self.name)))
        if factor is None:
            raise ValueError(self._unlike("no_unit", shown))
        if _THOUSANDS_OR_DECIMALS.fullmatch(digits):
            raise ValueError(
                worded(
                    "ambiguous_number",
                    text=shown,
                    whole=digits.replace(",", ""),
                    decimal=digits.replace(",", "."),
                )
            )
        try:
            number = float(digits.replace(" ", "").replace(",", ".")) * factor
        except ValueError:
            raise ValueError(self._unlike("no_quantity", shown)) from None
        if not math.isfinite(number) or abs(number) > 1e12 or 0 < abs(number) < 1e-12:
            raise ValueError(worded("unreal", text=shown, name=term(self.name)))
        return number


TORQUE = Kind(numbers.TORQUE, "80Nm, 59 ft-lb, 700 in-lb or 8.2 kgf-m")
FORCE = Kind(numbers.FORCE, "36kN, 36000 N or 8100 lbf")
LENGTH = Kind(numbers.LENGTH, "15.6mm or 2 in")
MODULUS = Kind(
    numbers.Quantity("modulus", "MPa", math.inf, {"mpa мпа n/mm2": 1, "gpa гпа": 1000}), "210GPa"
)
STRENGTH = Kind(
    numbers.Quantity(
        "strength",
        "MPa",
        math.inf,
        {"mpa мпа n/mm2 н/мм2": 1, "gpa": 1000, "ksi": 6.894757, "psi": 0.006894757},
    ),
    "1100 MPa, 160 ksi or 160000 psi",
)
ANGLE = Kind(
    numbers.Quantity(
        "angle",
        "degrees",
        math.inf,
        numbers.ANGLE.spellings | {"градусів": 1, "turn turns оберт оберту оберти": 360},
    ),
    "90° or 1/4 turn",
)
DURATION = Kind(
    numbers.Quantity(
        "time",
        "s",
        math.inf,
        numbers.TIME.spellings | {"mins minute хвилин": 60, "h hr hour hours год": 3600},
    ),
    "30 s or 10 min",
)
PERCENT = Kind(numbers.Quantity("percentage", "%", math.inf, {"%": 1}), "75%")
FACTOR = Kind(numbers.Quantity("number", "", math.inf, {"%": 0.01}), "0.5")
