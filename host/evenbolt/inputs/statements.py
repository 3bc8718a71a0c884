"""What a table's other columns say about the bolt, by the keys of a job file."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from evenbolt.errors import worded
from evenbolt.inputs.grid import Line, cell_at
from evenbolt.inputs.headers import cell_text, words
from evenbolt.inputs.layout import Layout, quoted
from evenbolt.inputs.values import DASHES
from evenbolt.numbers import FORCE, LENGTH, TORQUE, Quantity, parse_number

DITTO = re.compile(r"""[-–—/ ]*(?:["”“»〃]|''|//)[-–—/ ]*|ditto|same""", re.IGNORECASE)
THREAD = re.compile(
    r"(?<![^\W_])(?:[MМ] ?\d{1,2} ?[xх×*] ?[0-3](?:[.,]\d+)?(?!\d)"
    r"|(?:1[- ])?\d{1,2}/(?:2|4|8|16)\"?"
    r"(?: ?- ?\d\d(?![\d:/.-])| ?(?=UN[CF]))(?: ?(?:UN[CF]|BS[FW]))?)",
    re.IGNORECASE,
)
_CLASS = re.compile(
    r"(?<![\d.,])(?:8[.,]8|10[.,]9|12[.,]9)(?![\d.,]?\d)|\b(?:grade|SAE) ?[258]\b", re.IGNORECASE
)
# A diameter, perhaps with a length that no pitch could be, and a class: M12, M12x80 10.9.
_SIZE = re.compile(
    rf"([MМ] ?(?:[5-9]|[1-3]\d))(?: ?[xх×*] ?\d{{2,3}})?(?:[ ,-]+\D{{0,6}}(?:{_CLASS.pattern}))?$",
    re.IGNORECASE,
)
_CLASS_WORD = re.compile(r"class|grade|SAE|клас|кл\.", re.IGNORECASE)
# Remarks that make a probe's target wrong for the bolt.
_REMARKS = {
    "into_yield": r"\bstretch (bolt|stud)|torque[- ]to[- ]yield|\btty\b",
    "thread_locked": r"loctite|thread[- ]?lock|(фіксатор|фиксатор)\w* р[іе]зьб",
    "prevailing_nut": r"nyloc|\block[- ]?nut",
}
_NEGATION = re.compile(r"\b(no|not|non|without|без|не)\b", re.IGNORECASE)
_STRESS = Quantity("stress", "MPa", 0, {"mpa мпа n/mm2 ksi psi": 1})
_BOLT_WORDS = {"bolt", "stud", "screw", "fastener", "болта", "шпильки", "s", "of", "the"}
_TORQUE = "( torque| момент)?"
# A column under one of these headers means something else unless a cell looks so. Default: a digit.
_LOOKS = {"steel": "(?i)alloy|carbon", "thread_locked": "."} | dict.fromkeys(
    ("prevailing_nut", "into_yield", "left_hand"), r"^(\D+|0|1)$"
)
_HEADERS: tuple[tuple[str, str, Quantity | None], ...] = (
    ("thread", "thread( size| type| spec)?|різьба|різь|резьба|(розмір різьби|размер резьбы)", None),
    ("thread", "(nominal |thread )?(size|diameter|diam|dia|d|ø)|ді?и?аметр|ро?а?змі?е?р", LENGTH),
    ("pitch", "(thread )?pitch|крок( різьби)?|шаг( резьбы)?", LENGTH),
    ("tpi", "tpi|threads per inch", None),
    ("class", "(property |strength )?(class|grade)|класс?( міцності| прочности)?|міцність", None),
    ("yield_strength", "yield( strength| stress)?|межа плинності|предел текучести", _STRESS),
    (
        "manual_torque",
        f"(manual|spec|specified|nominal|book|factory){_TORQUE}|torque spec|"
        "момент за інструкцією|момент по инструкции|номінальний момент|номинальный момент|норма",
        TORQUE,
    ),
    ("preload", "(target|wanted|design|required|spec) (preload|(clamp )?force|load)", FORCE),
    ("force", "preload|clamp (force|load)", FORCE),
    ("bearing_diameter", "(mean )?bearing( diameter| dia)?|dm|опорний діаметр", LENGTH),
    ("prevailing_torque", f"(prevailing|run down){_TORQUE}|running torque", TORQUE),
    ("prevailing_nut", "prevailing nut|lock ?nut|nyloc", None),
    ("thread_locked", "thread ?lock(ed|er)?|loctite|фіксатор( різьби)?|фиксатор( резьбы)?", None),
    ("into_yield", "(torque (in)?to|into) yield|tty|stretch", None),
    ("left_hand", "left hand(ed)?( thread)?|ліва різьба|левая резьба", None),
    ("steel", "steel", None),
    ("strength_factor", "strength factor", None),
    ("external_load", "external load", FORCE),
    ("extension_factor", "extension factor", None),
)


class Statement(NamedTuple):
    """Besides a job's keys there are `pitch`, `tpi`, and `force`, which may be a measured one."""

    key: str
    text: str  # with the header's unit, if it has none of its own
    line: int
    column: int
    place: str


def _header_key(header: str) -> tuple[str, str] | None:
    """The key and the unit."""
    found = [word for word in words(header[:100]) if word not in _BOLT_WORDS]
    for split in range(len(found), 0, -1):
        name, unit = " ".join(found[:split]), " ".join(found[split:])
        for key, names, quantity in _HEADERS:
            if re.fullmatch(names, name) and (not unit or (quantity and quantity.factor(unit))):
                return key, unit
    return None


def _named(key: str, unit: str, header: str, text: str) -> Iterator[tuple[str, str]]:
    if key == "thread" and re.match(r"\d{1,2} ?[xх×*]", text):
        text = f"M{text}"
    if key == "thread" and (THREAD.search(text) or _SIZE.match(text)):
        yield from _in_free_text(text, sizes=True, classes=True)
        if re.search(r"\bLH\b", text):
            yield "left_hand", "yes"
    elif key == "class" and (number := parse_number(text)) and not number.unit:
        is_sae = number.value.is_integer() and "grade" in header.lower()
        yield key, f"{'grade ' * is_sae}{number.value:g}"
    else:
        yield key, f"{text} {unit}" if unit and text[-1].isdigit() else text


def _in_free_text(text: str, sizes: bool, classes: bool) -> Iterator[tuple[str, str]]:
    """`M12` or `8.8` could be anything, so they count only where the column vouches for them."""
    thread, size = THREAD.search(text), _SIZE.match(text) if sizes else None
    if thread or size:
        yield "thread", thread[0] if thread else size[1] if size else ""
    if (grade := _CLASS.search(text)) and (classes or thread or size or _CLASS_WORD.search(text)):
        yield "class", grade[0]
    for key, remark in _REMARKS.items():
        if re.search(remark, text, re.IGNORECASE) and not _NEGATION.search(text):
            yield key, "yes"


def _filled_cells(lines: list[Line], index: int) -> list[tuple[int, str]]:
    cells: list[tuple[int, str]] = []
    for number, line in lines:
        text = unicodedata.normalize("NFKC", cell_text(cell_at(line, index))[:200])
        if cells and DITTO.fullmatch(text):
            cells.append((number, cells[-1][1]))
        elif text and text not in DASHES:
            cells.append((number, text))
    return cells


def find_statements(layout: Layout, lines: list[Line]) -> list[Statement]:
    """By a column's header or, under any other header, by what its cells look like."""
    known = {heading.index: heading.column for heading in layout.headings}
    statements = []
    for index in range(max(len(cells) for _, cells in lines)):
        if index in known and known[index].quantity:
            continue
        header, cells = cell_text(cell_at(layout.header, index)), _filled_cells(lines, index)
        named = _header_key(header)
        if named and not any(re.search(_LOOKS.get(named[0], r"\d"), text) for _, text in cells):
            named = None
        sizes = all(_SIZE.match(text) or THREAD.search(text) for _, text in cells)
        classes = all(_CLASS.fullmatch(text) for _, text in cells)
        if index in known and known[index].required:  # names of bolts, such as M5 or 8.8
            sizes = classes = False
        for number, text in cells:
            found = _named(*named, header, text) if named else _in_free_text(text, sizes, classes)
            for key, value in found:
                place = worded(
                    "column_of",
                    where=layout.source.place(number),
                    column=quoted(header or index + 1),
                )
                statements.append(Statement(key, value, number, index, place))
    return statements
