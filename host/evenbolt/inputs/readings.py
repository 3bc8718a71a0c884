"""Breakaway readings from an ordinary wrench: a row per repeat, or a row per bolt."""

import re
from bisect import bisect_left
from dataclasses import dataclass, field, replace
from pathlib import Path

from evenbolt.errors import InputError, term, worded
from evenbolt.inputs.headers import Column, speaks_of_repeats
from evenbolt.inputs.layout import quoted
from evenbolt.inputs.statements import DITTO, Statement
from evenbolt.inputs.table import Row, Table, read_table
from evenbolt.numbers import TORQUE

MAX_READINGS_BOLTS = 1_000
MAX_READINGS_ROWS = 10_000
MAX_REPEATS = 100


def _names(names: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in names.split(","))


BOLT = Column(
    "bolt",
    names=_names(
        "bolt no, bolt number, bolt #, bolt id, bolt nr, болт, № болта, номер болта, болт №, "
        "fastener, stud, шпилька, position, №, no, nr, number, номер, № з/п, № п/п, id, n"
    ),
)
_PART = Column(
    "part",
    names=_names("head, side, bank, group, engine, головка, гбц, бік, сторона, група, двигун"),
    required=False,
)


def _torque_column(key: str, symbols: str, directions: str) -> Column:
    forms = "{}, {} torque, torque {}, {} breakaway, breakaway {}, {} breakaway torque, момент {}"
    names = (form.format(way) for way in _names(f"{key}, {directions}") for form in _names(forms))
    return Column(key, TORQUE, (*names, *_names(symbols)), repeats=True)


_TIGHTEN = _torque_column(
    "tighten",
    "Tt, Мзаг, Мзат, Мзав, Мз",
    "tightening, tight, затягування, загвинчування, закручування, затяжка, затяжки, "
    "затягивания, завинчивания, закручивания, затягивание, завинчивание, закручивание, "
    "заворачивания, заворачивание, затяжку, дотяжка, дотяжки, дотягування",
)
_LOOSEN = _torque_column(
    "loosen",
    "Tl, Мвід, Мвідг, Мвідк, Мотв, Мотк, Мв",
    "loosening, loose, removal, untighten, untightening, відгвинчування, відкручування, "
    "послаблення, відпускання, отвинчивания, откручивания, отворачивания, ослабления, "
    "отвинчивание, откручивание, отворачивание, ослабление, отпускания, отпускание, відкрутка",
)
_WHOLE_NUMBER = re.compile(r"(\d+)[.,]0*")
_NUMBERED = re.compile(r"(?:bolt|болт)? ?(?:#|№|no\.?|nr\.?)? ?0*([0-9]{1,6})", re.IGNORECASE)


@dataclass
class BoltReadings:
    """Unsigned torques, pair by pair. Both lists are empty for a bolt that was not read."""

    name: str
    tighten_nm: list[float] = field(default_factory=list)
    loosen_nm: list[float] = field(default_factory=list)
    statements: list[Statement] = field(default_factory=list)


@dataclass
class Readings:
    bolts: list[BoltReadings]  # in the order of the file
    notes: list[str]
    unit_nm: float = 1  # the unit that they were all written in, else 1
    unit_assumed: bool = False  # the file states none
    titles: list[str] = field(default_factory=list)  # and the remarks among the rows


def bolt_name(text: str) -> str:
    """A spreadsheet may turn bolt 7 into 7.0."""
    whole = _WHOLE_NUMBER.fullmatch(text)
    return whole[1] if whole else " ".join(text.split())


def bolt_number(name: str) -> int | None:
    """7 for `07`, `#7` or `Bolt 7`."""
    numbered = _NUMBERED.fullmatch(bolt_name(name))
    return int(numbered[1]) if numbered else None


def bolt_key(name: str) -> int | str:
    """The same for two spellings of one bolt."""
    return bolt_number(name) or bolt_name(name).casefold()


def _pairs(row: Row) -> list[tuple[float, float]]:
    pairs = []
    for tighten, loosen in zip(row.numbers["tighten"], row.numbers["loosen"], strict=True):
        if tighten is None and loosen is None:
            continue
        if tighten is None or loosen is None:
            empty = "tightening" if tighten is None else "loosening"
            raise InputError(worded("half_pair", place=row.place, way=term(empty)))
        if tighten < 0:
            raise InputError(worded("negative_reading", place=row.place))
        if max(tighten, abs(loosen)) > TORQUE.largest:
            raise InputError(
                worded("huge_reading", place=row.place, torque=max(tighten, abs(loosen)))
            )
        pairs.append((tighten, abs(loosen)))
    return pairs


def _check_direction(path: Path | str, readings: Readings) -> None:
    read = [bolt for bolt in readings.bolts if bolt.tighten_nm]
    if not read:
        raise InputError(worded("no_readings", place=path))
    backwards = sum(sum(bolt.loosen_nm) > sum(bolt.tighten_nm) for bolt in read)
    if backwards == len(read) > 1:
        raise InputError(worded("swapped", place=path))
    if 2 * backwards > len(read):
        readings.notes.append(worded("mostly_swapped", place=path))


def _row_names(table: Table) -> list[str]:
    """Empty for a blank or a ditto mark. Where two parts each have a bolt 1, the part is added."""
    rows: list[tuple[str, str]] = []
    for row in table.rows:
        part, name = (" ".join(row.text(key).split()) for key in (_PART.key, BOLT.key))
        if rows and (not part or DITTO.fullmatch(part)):
            part = rows[-1][0]
        if _is_unread(row) and speaks_of_repeats(name):
            table.notes.append(worded("skipped_remark", place=row.place, text=quoted(name)))
            name = ""
        rows.append((part, "" if DITTO.fullmatch(name) else bolt_name(name)))
    bolts = {(part.casefold(), bolt_key(name)) for part, name in rows if name}
    if len(bolts) == len({key for _, key in bolts}):
        return [name for _, name in rows]
    return [name and f"{part} {name}".strip() for part, name in rows]


def _is_unread(row: Row) -> bool:
    return all(torque is None for torque in row.numbers["tighten"])


def _check_sections(table: Table, names: list[str]) -> None:
    """Under a subtitle such as `Right head`, bolt 1 is another bolt than the one above."""
    named = [(row, name) for row, name in zip(table.rows, names, strict=True) if name]
    unread = [(row.line, name) for row, name in named if not bolt_number(name) and _is_unread(row)]
    subtitles = sorted(
        (line, text) for line, text in table.remarks + unread if not speaks_of_repeats(text)
    )
    last_lines: dict[int | str, int] = {}
    previous = None
    for row, name in named:
        key = bolt_key(name)
        above = bisect_left(subtitles, (row.line, "")) - 1
        if key != previous and above >= 0 and last_lines.get(key, row.line) < subtitles[above][0]:
            raise InputError(
                worded(
                    "two_sections",
                    place=row.place,
                    bolt=quoted(name),
                    title=quoted(subtitles[above][1]),
                    line=subtitles[above][0],
                )
            )
        last_lines[key], previous = row.line, key


def read_readings(path: Path | str, unit_nm: float = 1) -> Readings:
    """`unit_nm` is the unit of readings that state none."""
    torques = (replace(column, bare_factor=unit_nm) for column in (_TIGHTEN, _LOOSEN))
    table = read_table(path, (BOLT, _PART, *torques), MAX_READINGS_ROWS, uses_statements=True)
    tightenings, loosenings = (len(table.rows[0].numbers[key]) for key in ("tighten", "loosen"))
    if tightenings != loosenings:
        raise InputError(
            worded("unpaired_columns", place=path, tightenings=tightenings, loosenings=loosenings)
        )
    names = _row_names(table)
    _check_sections(table, names)
    bolts: dict[int | str, BoltReadings] = {}
    bolt = None
    unnamed = []
    statements = table.statements_by_line()
    for row, name in zip(table.rows, names, strict=True):
        pairs = _pairs(row)
        if name:
            bolt = bolts.setdefault(bolt_key(name), BoltReadings(name))
        elif not pairs:
            continue
        elif bolt is None or tightenings > 1:
            raise InputError(worded("no_bolt_name", place=row.place))
        elif not row.text("bolt"):
            unnamed.append(row)
        bolt.statements += statements[row.line]
        bolt.tighten_nm += [tighten for tighten, _ in pairs]
        bolt.loosen_nm += [loosen for _, loosen in pairs]
        if len(bolts) > MAX_READINGS_BOLTS:
            raise InputError(worded("many_bolts", place=row.place, limit=MAX_READINGS_BOLTS))
        if len(bolt.tighten_nm) > MAX_REPEATS:
            raise InputError(worded("many_repeats", place=row.place, limit=MAX_REPEATS))
    units = {factor for heading in table.headings for factor in heading.used_factors}
    readings = Readings(list(bolts.values()), table.notes, units.pop() if len(units) == 1 else 1)
    readings.unit_assumed = any(heading.unit_assumed for heading in table.headings)
    readings.titles = table.titles + [text for _, text in table.remarks]
    if unnamed:
        # Merged cells name each bolt once. Where names repeat, a blank one is a slip.
        if sum(map(bool, names)) > len(bolts):
            raise InputError(worded("no_bolt_name", place=unnamed[0].place))
        readings.notes.append(worded("bolt_above", place=unnamed[0].place))
    _check_direction(path, readings)
    return readings
