"""Numbers and units as people type them."""

import math
import re
import unicodedata
from dataclasses import dataclass, field
from functools import lru_cache

_POUND_N = 4.4482216152605
_KGF_N = 9.80665
_KG_CM = re.compile(r"кг[\W_]+см")  # only the place of its mark tells кг·см from кгс·м


@lru_cache(maxsize=256)
def unit_key(text: str) -> str:
    """`N·m`, `N-m`, `(Nm)` and `n m` are one unit."""
    text = unicodedata.normalize("NFKC", text.replace("°", "deg").replace("º", "deg"))
    text = _KG_CM.sub("кгссм", text.casefold())
    return "".join(char for char in text if char.isalnum() or char in "%/")


@dataclass(frozen=True, eq=False)
class Quantity:
    """What a column holds. Values are returned in `unit`."""

    name: str
    unit: str
    largest: float  # no real value is larger, which tells 83,414 from a thousands separator
    spellings: dict[str, float] = field(default_factory=dict)

    def factor(self, unit: str) -> float | None:
        key = unit_key(unit)
        return next((f for names, f in self.spellings.items() if key in names.split()), None)


TORQUE = Quantity(
    "torque",
    "N·m",
    5_000,
    {
        "nm n/m н/м нм hм нm newtonmetres newtonmeters": 1,
        "ncm нсм cnm": 0.01,
        "nmm нмм": 0.001,
        "dnm": 0.1,
        "danm данм": 10,
        "knm кнм": 1000,
        "ftlb ftlbs ftlbf lbft lbsft lbfft ft/lb ft/lbs lb/ft footpounds": _POUND_N * 0.3048,
        "inlb inlbs inlbf lbin lbsin lbfin in/lb in/lbs lb/in inchpounds": _POUND_N * 0.0254,
        "kgfm kgm kg/m kgf/m kpm mkg mkp кгсм кгс/м кгм кг/м": _KGF_N,
        "kgfcm kgcm kg/cm kgf/cm kpcm cmkg кгссм кгс/см": _KGF_N / 100,
        "ozin ozfin inoz inozf": _POUND_N * 0.0254 / 16,
    },
)
FORCE = Quantity(
    "force",
    "N",
    2_000_000,
    {"n н": 1, "kn кн": 1000, "dan": 10, "kgf кгс": _KGF_N, "lbf lb lbs": _POUND_N},
)
TIME = Quantity(
    "time",
    "s",
    math.inf,
    {
        "s sec secs second seconds с сек": 1,
        "ms msec millis millisecond milliseconds мс": 1e-3,
        "us μs usec micros microseconds мкс": 1e-6,
        "min minutes хв": 60,
    },
)
ANGLE = Quantity(
    "angle",
    "degrees",
    100_000,
    {"deg degree degrees град градуси": 1, "mdeg": 1e-3, "rad radians рад": 180 / math.pi},
)
LENGTH = Quantity("length", "mm", 10_000, {"mm мм": 1, "cm см": 10, "m м": 1000, "in": 25.4})
MASS = Quantity("mass", "kg", 1_000, {"kg кг": 1, "g г": 1e-3, "lb lbs": _POUND_N / _KGF_N})
NUMBER = Quantity("number", "", math.inf)

_MAX_CHARS = 60
_PLAIN = str.maketrans("−–—‒－．，\u00a0\u202f\u2009’", "-----.,    ")
_CELL = re.compile(
    r"(?P<sign>[-+]?) *(?P<digits>[.,]?\d(?:[\d.,]| (?=\d{3}(?!\d)))*)"
    r"(?P<exponent>[eE][-+]?\d{1,3})? *(?P<unit>\D*)"
)
_GROUPED = re.compile(r"[1-9]\d{0,2}([ .,])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?")
_UNGROUPED = re.compile(r"\d*(?:([.,])\d*)?")
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")


@dataclass(slots=True)
class Typed:
    """A number as typed. `doubtful_mark` is set if its mark could also separate thousands."""

    value: float
    unit: str
    decimal_mark: str = ""
    thousands_mark: str = ""
    doubtful_mark: str = ""


def parse_number(text: str) -> Typed | None:
    if len(text) > _MAX_CHARS:  # the patterns are slow on a long run of spaces
        return None
    if not text.isascii():
        text = text.translate(_PLAIN).strip()
    text = text.removeprefix("'").replace("'", " ")  # marks text in Excel, and Swiss thousands
    # Two ways in which accountants write a negative.
    if text.endswith("-"):
        text = "-" + text[:-1]
    elif text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    match = _CELL.fullmatch(text)
    if match is None:
        return None
    digits, exponent = match["digits"], match["exponent"] or ""
    decimal = thousands = doubtful = ""
    if not exponent and (either := _EITHER.fullmatch(digits)):
        doubtful = either[1]
    elif plain := _UNGROUPED.fullmatch(digits):
        decimal = plain[1] or ""
    elif grouped := _GROUPED.fullmatch(digits):
        thousands, decimal = grouped[1], grouped[2] or ""
        digits = digits.replace(thousands, "")
    else:
        return None
    value = float(match["sign"] + digits.replace(",", ".") + exponent)
    if not math.isfinite(value):
        return None
    return Typed(value, match["unit"], decimal, thousands, doubtful)


class Notation:
    """What a column's unmistakable numbers say about those like `1,234`."""

    def __init__(self) -> None:
        self.decimal_marks: set[str] = set()
        self._thousands_marks: set[str] = set()
        self._has_hundreds = False

    def see(self, number: Typed) -> None:
        self.decimal_marks.add(number.decimal_mark)
        self._thousands_marks.add(number.thousands_mark)
        if not number.decimal_mark and not number.doubtful_mark:
            self._has_hundreds |= 100 <= abs(number.value) < 1000

    def resolve(
        self, value: float, mark: str, largest: float, decimal_marks: set[str]
    ) -> float | None:
        """A number with this doubtful mark, or None where the table does not settle it."""
        if not mark or abs(value) * 1000 > largest:
            return value
        if mark in self._thousands_marks:
            return round(value * 1000)
        if mark in decimal_marks:
            return value
        if mark == "." and "," not in decimal_marks and not self._has_hundreds:
            return value
        return None
