"""Breakaway readings from an ordinary wrench: a row per repeat, or a row per bolt."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from evenbolt.errors import InputError
from evenbolt.inputs.headers import Column
from evenbolt.inputs.numbers import TORQUE
from evenbolt.inputs.table import Row, read_table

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
_TIGHTEN = Column(
    "tighten",
    TORQUE,
    _names(
        "tightening, tighten torque, tightening torque, tight, Tt, Мзаг, Мзат, Мз, затягування, "
        "загвинчування, момент затягування, момент загвинчування, затяжка, момент затяжки"
    ),
    repeats=True,
)
_LOOSEN = Column(
    "loosen",
    TORQUE,
    _names(
        "loosening, loosen torque, loosening torque, loose, removal, Tl, Мвід, Мвідг, Мотв, Мв, "
        "відгвинчування, відкручування, послаблення, момент відгвинчування, момент відкручування"
    ),
    repeats=True,
)
_WHOLE_NUMBER = re.compile(r"(\d+)[.,]0*")


@dataclass
class BoltReadings:
    """Unsigned torques, pair by pair. Both lists are empty for a bolt that was not read."""

    name: str
    tighten_nm: list[float] = field(default_factory=list)
    loosen_nm: list[float] = field(default_factory=list)


@dataclass
class Readings:
    bolts: list[BoltReadings]  # in the order of the file
    notes: list[str]


def bolt_name(text: str) -> str:
    """A spreadsheet may turn bolt 7 into 7.0."""
    whole = _WHOLE_NUMBER.fullmatch(text)
    return whole[1] if whole else " ".join(text.split())


def _pairs(row: Row) -> list[tuple[float, float]]:
    pairs = []
    for tighten, loosen in zip(row.numbers["tighten"], row.numbers["loosen"], strict=True):
        if tighten is None and loosen is None:
            continue
        if tighten is None or loosen is None:
            empty = "tightening" if tighten is None else "loosening"
            raise InputError(
                f"{row.place}: the {empty} reading is empty; fill it in, or clear its partner too"
            )
        if tighten < 0:
            raise InputError(
                f"{row.place}: the tightening reading is negative; are the columns swapped? "
                "Only loosening may have a minus sign"
            )
        if max(tighten, abs(loosen)) > TORQUE.largest:
            raise InputError(
                f"{row.place}: {max(tighten, abs(loosen)):g} N·m is more than any hand wrench "
                "gives; check the unit and the decimal mark"
            )
        pairs.append((tighten, abs(loosen)))
    return pairs


def _check_direction(path: Path | str, readings: Readings) -> None:
    read = [bolt for bolt in readings.bolts if bolt.tighten_nm]
    if not read:
        raise InputError(f"{path}: the table has no readings in it")
    backwards = sum(sum(bolt.loosen_nm) > sum(bolt.tighten_nm) for bolt in read)
    if backwards == len(read) > 1:
        raise InputError(
            f"{path}: the columns look swapped: every bolt's loosening is above its tightening. "
            "If they are right, the bolts stick: clean, oil and retighten them, then read again"
        )
    if 2 * backwards > len(read):
        readings.notes.append(f"{path}: loosening is mostly above tightening; columns swapped?")


def read_readings(path: Path | str) -> Readings:
    table = read_table(path, (BOLT, _TIGHTEN, _LOOSEN), MAX_READINGS_ROWS)
    tightenings, loosenings = (len(table.rows[0].numbers[key]) for key in ("tighten", "loosen"))
    if tightenings != loosenings:
        raise InputError(
            f"{path}: {tightenings} tightening columns but {loosenings} loosening ones; "
            "each repeat needs one of each"
        )
    bolts: dict[str, BoltReadings] = {}
    bolt = None
    unnamed = []
    for row in table.rows:
        pairs = _pairs(row)
        if name := bolt_name(row.text("bolt")):
            bolt = bolts.setdefault(name.casefold(), BoltReadings(name))
        elif not pairs:
            continue
        elif bolt is None or tightenings > 1:
            raise InputError(f"{row.place}: the bolt cell is empty")
        else:
            unnamed.append(row)
        bolt.tighten_nm += [tighten for tighten, _ in pairs]
        bolt.loosen_nm += [loosen for _, loosen in pairs]
        if len(bolts) > MAX_READINGS_BOLTS:
            raise InputError(f"{row.place}: too many bolts; the limit is {MAX_READINGS_BOLTS:,}")
        if len(bolt.tighten_nm) > MAX_REPEATS:
            raise InputError(f"{row.place}: too many repeats of a bolt; the limit is {MAX_REPEATS}")
    readings = Readings(list(bolts.values()), table.notes)
    if unnamed:
        # Merged cells name each bolt once. Where names repeat, a blank one is a slip.
        if sum(bool(row.text("bolt")) for row in table.rows) > len(bolts):
            raise InputError(f"{unnamed[0].place}: the bolt cell is empty")
        readings.notes.append(f"{unnamed[0].place}: rows with no bolt count for the bolt above")
    _check_direction(path, readings)
    return readings
