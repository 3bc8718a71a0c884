import math

import pytest

from evenbolt.errors import InputError
from evenbolt.inputs import (
    ANGLE,
    FORCE,
    LENGTH,
    MASS,
    TIME,
    TORQUE,
    Column,
    read_table,
    read_trace,
    text,
)

# Conversion factors as standards tables print them.
FACTORS = {
    TORQUE: {"N·m": 1, "N·cm": 0.01, "N·mm": 0.001, "dN·m": 0.1, "daN·m": 10, "kN·m": 1000}
    | {"ft·lb": 1.355818, "in·lb": 0.1129848, "kgf·m": 9.80665, "kgf·cm": 0.0980665}
    | {"oz·in": 0.007061552},
    FORCE: {"N": 1, "kN": 1000, "daN": 10, "kgf": 9.80665, "lbf": 4.448222},
    TIME: {"s": 1, "ms": 0.001, "µs": 0.000001, "min": 60},
    ANGLE: {"°": 1, "mdeg": 0.001, "rad": math.degrees(1)},
    LENGTH: {"mm": 1, "cm": 10, "m": 1000, "in": 25.4},
    MASS: {"kg": 1, "g": 0.001, "lb": 0.4535924},
}
COLUMNS = (Column("torque", TORQUE), Column("time", TIME, required=False))


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "t.csv").write_text(text, "utf-8")
        return tmp_path / "t.csv"

    return write


@pytest.mark.parametrize(
    ("unit", "nm"),
    [("кг·см", 0.0980665), ("кг*см", 0.0980665), ("кгс·см", 0.0980665), ("кгс·м", 9.80665)],
)
@pytest.mark.parametrize("table", ["Torque, {};n\n300;1", "torque\n300 {}", "torque;unit\n300;{}"])
def test_only_its_mark_tells_one_soviet_unit_from_another(file, table, unit, nm):
    assert read_table(file(table.format(unit)), COLUMNS).rows[0].number("torque") == 300 * nm


def test_a_flood_of_remarks_gets_few_notes(file):
    table = read_table(file("torque\n80\n" + "# paused\n" * 500), COLUMNS)
    assert len(table.notes) == 101 and "more such lines" in table.notes[-1]


def test_a_long_file_reads_the_same_across_its_pieces(file, monkeypatch):
    monkeypatch.setattr(text, "_PIECE_CHARS", 5)
    content = 'torque,note\r\n80,"Петро\r\nі Павло"\r\n81,\r\n82,\r\n'
    assert list(read_table(file(content), COLUMNS).numbers["torque"][0]) == [80, 81, 82]
    with pytest.raises(InputError, match="line 6, column 'torque': 'x' is not"):
        read_table(file(content + "x,1"), COLUMNS)


@pytest.mark.parametrize("quantity", FACTORS, ids=lambda quantity: quantity.name)
def test_every_unit_has_its_factor(quantity):
    found = {unit: quantity.factor(unit) for unit in FACTORS[quantity]}
    assert found == pytest.approx(FACTORS[quantity], rel=1e-6)
    assert len(found) == len(quantity.spellings)


def test_a_table_of_the_most_rows_is_read_and_knows_its_columns(file):
    table = read_table(file("Line B\ntorque\n80\n81\n"), COLUMNS, max_rows=2)
    assert (len(table.rows), table.has("torque"), table.has("time")) == (2, True, False)


def test_a_letter_in_the_title_is_no_unit(file):
    assert read_table(file("Series M\nlength\n5\n"), [Column("length", LENGTH)]).rows


def test_a_bare_number_beside_newton_metres_is_in_them_but_not_beside_others(file):
    assert read_table(file("torque\n80 Nm\n81\n"), COLUMNS).rows[1].number("torque") == 81
    with pytest.raises(InputError, match="mixes units"):
        read_table(file("torque\n80 ft-lb\n81\n"), COLUMNS)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("0;-1.200\n1;-950", "decimals or thousands"),
        ("0;-1e20\n1;0", "too large"),
        ("0;-50000\n1;0", "more than any hand wrench"),
    ],
)
def test_the_limits_hold_for_loosening_too(file, rows, message):
    with pytest.raises(InputError, match=message):
        read_trace(file(f"time_s;torque_inlb\n{rows}\n"))
