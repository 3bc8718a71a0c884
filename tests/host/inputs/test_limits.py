import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from evenbolt.errors import InputError
from evenbolt.inputs import (
    TORQUE,
    Column,
    grid,
    read_readings,
    read_table,
    read_text,
    text,
    workbook,
)
from evenbolt.numbers import parse_number

HEADER = "bolt,tighten,loosen\n"


def refused(path, message):
    with pytest.raises(InputError, match=message):
        read_readings(path)


def test_a_missing_file_and_a_folder(tmp_path):
    refused(tmp_path / "none.csv", "none.csv: no such file")
    refused(tmp_path, "a folder")


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: "x" * (text.MAX_FILE_BYTES + 1), "too large; the limit is 32 MiB"),
        (lambda: HEADER + "1,8,6\n" * (grid.MAX_ROWS + 1), "too many rows"),
        (lambda: HEADER + "1,8,6" + ",x" * grid.MAX_COLUMNS, "too many columns"),
        (lambda: HEADER + "1,8,6\n" * 20_000 + "x," * 300, "line 20002: too many columns"),
        (lambda: HEADER + "," * grid.MAX_CELLS, "too many cells"),
        (lambda: HEADER + "1,8," + "6" * 200_000, "a cell is too long"),
        (lambda: HEADER + "1,8,6\n" * 101, "too many repeats"),
        (lambda: HEADER + "".join(f"{n},8,6\n" for n in range(1001)), "too many bolts"),
        (lambda: HEADER + "1,8,6\n" * 200_000, "too many rows; the limit is 10,000"),
    ],
)
def test_a_table_past_a_limit(tmp_path, make, message):
    (tmp_path / "r.csv").write_text(make())
    refused(tmp_path / "r.csv", message)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b" " * (workbook.MAX_UNPACKED_BYTES + 1), "too large; the limit is 32 MiB unpack"),
        (lambda: b"<a>" * 65 + b"</a>" * 65, "levels of nesting"),
        (lambda: b"<a>" + b"<row/>" * 100_002 + b"</a>", "too many rows"),
        (lambda: b"<a>" + b"<c/>" * 1_000_001 + b"</a>", "too many cells"),
        (lambda: b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "XML entities"),
        (lambda: b"<a/>", "not an XLSX workbook"),
    ],
)
def test_a_small_workbook_that_unpacks_past_a_limit(tmp_path, make, message):
    with zipfile.ZipFile(tmp_path / "r.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as file:
        file.writestr("xl/worksheets/sheet1.xml", make())
    refused(tmp_path / "r.xlsx", message)


@pytest.mark.parametrize(
    ("cell", "value", "message"),
    [("IW70", 1, "row 70: too many columns"), ("A10054", 1, None), ("IV70", "note", None)],
)
def test_a_limit_far_down_a_sheet(tmp_path, cell, value, message):
    book = Workbook()
    book.active.append(HEADER.strip().split(","))
    for number in range(69):
        book.active.append([number + 1, 80, 60])
    book.active[cell] = value
    book.save(tmp_path / "r.xlsx")
    if message:
        refused(tmp_path / "r.xlsx", message)
    else:
        assert len(read_readings(tmp_path / "r.xlsx").bolts) == 69


def test_a_sheet_is_read_up_to_its_tables_row_limit(tmp_path):
    book = Workbook()
    for sheet, header in ((book.active, "torque"), (book.create_sheet(), "angle")):
        for value in (header, *range(200)):
            sheet.append([value])
    book.save(tmp_path / "r.xlsx")
    columns = [Column("torque", TORQUE)]
    assert len(read_table(tmp_path / "r.xlsx", columns, 200).rows) == 200
    for max_rows in (100, 199):
        with pytest.raises(InputError, match=f"too many rows; the limit is {max_rows}"):
            read_table(tmp_path / "r.xlsx", columns, max_rows)


def test_an_old_workbook_is_named_as_such(tmp_path):
    (tmp_path / "r.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
    refused(tmp_path / "r.xls", "an old .xls")


@pytest.mark.parametrize(
    ("words", "encoding"),
    [
        ('name = "Блок V8"', "cp1251"),
        ('name = "ГБЦ ЗІЛ-130"', "cp1251"),
        ('name = "Ніж і вісь"', "cp1251"),
        ('manual_torque = "80 Н·м"', "cp1251"),
        ('work_order = "А-17"', "cp1251"),
        ('name = "Bride Ø 80 à 6"', "cp1252"),
        ('name = "Culasse à côté"', "cp1252"),
        ('name = "Größe M12×1,75"', "cp1252"),
        ('name = "Cabeçote 90°"', "cp1252"),
    ],
)
def test_the_two_code_pages_are_told_apart(tmp_path, words, encoding):
    (tmp_path / "job.toml").write_bytes(f"{words}\r\n".encode(encoding))
    assert read_text(tmp_path / "job.toml") == f"{words}\n"


@given(st.integers(-(10**9), 10**9), st.sampled_from([",.", ".,", " ,", "'."]))
def test_a_number_with_two_decimals_survives_any_notation(hundredths, marks):
    written = f"{hundredths / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert parse_number(written).value == hundredths / 100


@given(st.text('0123456789.,;-e"\n\t №²٣x', max_size=40))
def test_any_body_is_read_or_refused_by_name(tmp_path_factory, body):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text(HEADER + body, encoding="utf-8")
    try:
        readings = read_readings(path)
    except InputError as error:
        assert "any.csv" in str(error)
    else:
        assert all(len(bolt.tighten_nm) == len(bolt.loosen_nm) for bolt in readings.bolts)
