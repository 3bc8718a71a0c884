import pytest
from openpyxl import Workbook
from openpyxl.styles import Font

from evenbolt.errors import InputError
from evenbolt.inputs import read_readings

CLEAN = "bolt,tighten_nm,loosen_nm\n1,83.414,63.2\n1,82.6,62.195\n2,81.9,60.7\n2,80.4,61.5\n"
WANTED = [("1", [83.414, 82.6], [63.2, 62.195]), ("2", [81.9, 80.4], [60.7, 61.5])]
BODY = CLEAN.partition("\n")[2]
EUROPEAN = BODY.replace(",", ";").replace(".", ",")
UKRAINIAN = "Головка блока\n\n№;Мзаг, Нм;Мвід\n" + EUROPEAN
GERMAN = "Zylinderköpfe, Größe M12×1,75\nBolt;Tighten (N·m);Loosen (N·m)\n" + EUROPEAN
WIDE = "1,83.414,63.2,82.6,62.195\n2,81.9,60.7,80.4,61.5\n"
GROUPED = "1,83.414,82.6,63.2,62.195\n2,81.9,80.4,60.7,61.5\n"


@pytest.fixture
def read(tmp_path):
    def run(content):
        path = tmp_path / "readings.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_readings(path)

    return run


def values(readings):
    return [(bolt.name, bolt.tighten_nm, bolt.loosen_nm) for bolt in readings.bolts]


SAME = {
    "clean": CLEAN,
    **{name: UKRAINIAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1251")},
    "utf-16 without a mark": UKRAINIAN.encode("utf-16-le"),
    "cp1252": GERMAN.encode("cp1252"),
    "cp1251 with one sign": ("№,tighten,loosen\n" + BODY).encode("cp1251"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t").replace(".", ","),
    "excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "quoted decimal commas": CLEAN.replace("83.414", '"83,414"').replace("63.2", '"63,2"'),
    "spaces and case": CLEAN.upper().replace(",", " , ").replace("\n", " \n\n,,\n"),
    "extra columns": "".join(f"x,{line},{n}\n" for n, line in enumerate(CLEAN.split())),
    "row numbers too": "№,Болт,Мзаг,Мвід\n" + "".join(f"9,{line}\n" for line in BODY.split()),
    "unquoted comma in a header": "№,Мзаг, Нм,Мвід, Нм\n" + BODY,
    "latin letters in cyrillic": "№;Mзаг;Mвiд\n" + EUROPEAN,
    "negative loosening": CLEAN.replace(",6", ",-6").replace("-60", "−60"),
    "units in cells": CLEAN.replace("63.2", "63.2 N·m").replace("82.6", "8260Ncm"),
    "a row of units": "bolt,tighten,loosen_nm\n-,N·m,N·m\n" + BODY,
    "a header on each page": CLEAN.replace("2,81", "bolt,tighten_nm,loosen_nm\n2,81"),
    "bolts as 1.0": CLEAN.replace("\n1,8", "\n1.0,8", 1),
    "merged bolt cells": CLEAN.replace("1,82", ",82").replace("2,80", ",80"),
    "ditto marks": CLEAN.replace("1,82", '"""",82').replace("2,80", "-//-,80"),
    "one bolt in two spellings": CLEAN.replace("1,82", "Bolt 01,82").replace("2,80", "#2,80"),
    "dashes for a repeat that was not read": CLEAN + "2,-,–\n",
    "pass by pass": "bolt,tighten,loosen\nPass 1\n1,83.414,63.2\n2,81.9,60.7\n"
    "Second pass\n1,82.6,62.195\n2,80.4,61.5\n",
    "a remark among a bolt's repeats": CLEAN.replace("1,82", "Wiped the dial\n1,82"),
    "one head": "head,bolt,tighten,loosen\n" + "".join(f"L,{line}\n" for line in BODY.split()),
    "longer names": "Болт;Момент затяжки;Момент отворачивания\n" + EUROPEAN,
    "russian": "Болт;Затяжка, Нм;Отворачивание, Нм\n" + EUROPEAN,
    "russian nouns": "Номер болта;Затягивание;Откручивание\n" + EUROPEAN,
    "values": "Bolt,Tighten values,Loosening torque value (Nm)\n" + BODY,
    "breakaways": "Bolt,Tightening breakaway (Nm),Breakaway loosen\n" + BODY,
    "merged over ordinals": "bolt,tighten,,loosen,\n,1st,2nd,Try 1,Try 2\n" + GROUPED,
    "side by side": "bolt,tighten,loosen,tighten,loosen\n" + WIDE,
    "numbered": "Bolt,Tighten 1 (Nm),Loosen #1,tighten_2_nm,2nd loosen\n" + WIDE,
    "grouped": "bolt,tighten,tighten,loosen,loosen\n" + GROUPED,
    "merged over numbers": "bolt,tighten,,loosen,\n,1,2,1,2\n" + GROUPED,
    "merged over names": "bolt,Repeat 1,,Repeat 2,\n,tighten,loosen,tighten,loosen\n" + WIDE,
    "numbered out of order": "bolt,tighten 2,tighten 1,loosen 1,loosen 2\n"
    "1,82.6,83.414,63.2,62.195\n2,80.4,81.9,60.7,61.5\n",
}


@pytest.mark.parametrize("name", SAME)
def test_a_file_as_it_really_comes_reads_like_a_clean_one(read, name):
    found = values(read(SAME[name]))
    assert [(n, pytest.approx(t), pytest.approx(lo)) for n, t, lo in WANTED] == found


@pytest.mark.parametrize(
    ("header", "row", "factor"),
    [
        ("bolt,Tighten (ft-lb),Loosen (ft-lb)", "1,60,45", 1.3558179),
        ("bolt,tighten_lbf_ft,loosen", "1,60,45", 1.3558179),
        ("bolt,Tighten in lb,Loosen [in·lb]", "1,60,45", 0.1129848),
        ("bolt,Tighten in Nm,Loosen in Nm", "1,60,45", 1),
        ("bolt,tighten,loosen", "1,60 ft-lb,45", 1.3558179),
        ("bolt,tighten,loosen", "1,60,45 ft-lb", 1.3558179),
        ("bolt,tighten,loosen,unit", "1,60,45,kgf·m", 9.80665),
        ("№;Мзаг, кгс·м;Мвід, кгс·м", "1;60;45", 9.80665),
    ],
)
def test_units(read, header, row, factor):
    (bolt,) = read(f"{header}\n{row}\n").bolts
    assert bolt.tighten_nm + bolt.loosen_nm == pytest.approx([60 * factor, 45 * factor])


def test_thousands_are_told_from_decimals_where_the_column_shows_it(read):
    text = 'bolt,tighten_inlb,loosen_inlb\n1,"1,200",900\n2,"1,210.5",910\n'
    assert read(text).bolts[0].tighten_nm == pytest.approx([135.58], abs=0.01)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        (" \n\n", "the file is empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x01", "text file"),
        (UKRAINIAN.encode() + b"\xff", "damaged"),
        (CLEAN.encode("utf-16")[:-1], "damaged"),
        ("bolt,tighten,loosen\n", "no rows"),
        ("bolt,tighten,loosen\n1,,\n", "no readings"),
        ("bolt,tighten_nm,loosen_nm,unit\n1,60,45,ft-lb\n", "but not by its header"),
        (CLEAN.replace("2,81", ",81"), "line 4: the bolt cell is empty"),
        (CLEAN.replace("tighten_nm", "Tighten (0.1 Nm)"), "no column for 'tighten'"),
        (CLEAN.replace("82.6", "82.6" + " " * 60 + "Nm"), "is not a number"),
        (BODY, "line 1: no header line"),
        (CLEAN.replace("loosen_nm", "loosen_psi"), "no column for 'loosen' in a unit"),
        (CLEAN.replace("82.6", "8z.6"), "line 3, column 'tighten_nm': '8z.6' is not a number"),
        (CLEAN.replace("82.6", "nan"), "'nan' is not a number"),
        (CLEAN.replace("82.6", "1e999"), "is not a number"),
        (CLEAN.replace("82.6", "82.6 kN"), "its unit is not one of torque"),
        (CLEAN.replace("82.6", "82600"), "line 3: 82600 N·m is more than"),
        (CLEAN.replace("82.6", ""), "line 3: the tightening reading is empty"),
        (CLEAN.replace("82.6", "-82.6"), "line 3: the tightening reading is negative"),
        (CLEAN.replace("82.6", "82,6"), "line 3: .* if commas are decimal marks"),
        ("bolt,tighten,loosen,note\n1,82,6,62,1\n", "more cells than the header"),
        ("bolt,tighten,,loosen,\n" + GROUPED, "stands under no header"),
        ("bolt,loosen,tighten\n" + BODY, "the columns look swapped"),
        ("bolt,tighten,loosen,tighten\n1,80,60,81\n", "2 tightening columns but 1"),
        ("bolt,tighten,loosen,bolt\n1,80,60,2\n", "both name the bolt column"),
        ("bolt,tighten,loosen\n,80,60\n", "the bolt cell is empty"),
        ("All in ft-lb\nbolt,tighten,loosen\n" + BODY, "the title speaks of ft-lb"),
        ("bolt,tighten,loosen\n" + BODY + "All are in ft-lb\n", "line 6 speaks of ft-lb"),
        ("bolt,tighten,loosen,note\n1,60,45,ft-lb\n", "line 2 speaks of ft-lb"),
        (CLEAN + "Right head\n1,80,60\n", "line 7: bolt '1' stands both above and below 'Right"),
        (CLEAN + "Head 2\n1,80,60\n", "both above and below 'Head 2'"),
        (CLEAN.replace("63.2", "-"), "line 2: the loosening reading is empty"),
        (CLEAN.replace("loosen_nm", "off"), "no column for 'loosen'; expected"),
        ("bolt,tighten,loosen\n1,60 ft-lb,45\n1,80,60\n", "mixes units"),
        ('bolt,tighten_inlb,loosen\n1,"1,200",900\n', "decimals or thousands"),
        ("bolt;tighten_inlb;loosen\n1;1.200;900\n2;950;800\n", "decimals or thousands"),
        (CLEAN + "bolt,loosen,tighten\n3,60,80\n", "line 6: a second table"),
        ('bolt,tighten,loosen,note\n1,80,60,"oily\n2,81,61,\n', "line 2: a quote is not closed"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_whatever_is_passed_over_leaves_a_note(read):
    readings = read(CLEAN.replace("_nm\n", "_nm,oil\n") + "Mean,82,62\nRead by the night shift\n")
    assert values(readings) == WANTED
    for note, part in zip(readings.notes, ("'oil'", "line 6", "line 7"), strict=True):
        assert part in note


def test_a_few_bolts_that_loosen_harder_are_no_swap(read):
    assert read("bolt,tighten,loosen\n1,60,80\n").notes
    assert not read(CLEAN + "3,60,80\n4,60,80\n").notes


def test_a_bolt_without_readings_stays_in_the_list(read):
    assert values(read(CLEAN + "3,,\n"))[2] == ("3", [], [])


def test_a_unit_that_only_a_cells_format_shows_counts(tmp_path):
    book = Workbook()
    book.active.append(["bolt", "tighten", "loosen"])
    book.active.append([1, 60, 45])
    book.active["B2"].number_format = '0.0 "ft-lb"'
    book.active["C2"].number_format = "#,##0.00"
    book.save(tmp_path / "r.xlsx")
    (bolt,) = read_readings(tmp_path / "r.xlsx").bolts
    assert bolt.tighten_nm + bolt.loosen_nm == pytest.approx([81.35, 61.01], abs=0.01)


def test_a_workbook_reads_like_a_clean_file_from_whichever_sheet_has_the_table(tmp_path):
    book = Workbook()
    book.active.append(["Only a cover"])
    sheet = book.create_sheet("Head")
    for row in (["Title"], [], [None, "№", "Мзаг, Нм", "Мвід"], [None, 1, 83.414, "63,2"]):
        sheet.append(row)
    for row in ([1, 82.6, -62.195], [2, 81.9, 60.7], [2.0, 80.4, 61.5]):
        sheet.append([None, *row])
    book.save(tmp_path / "r.xlsx")
    assert values(read_readings(tmp_path / "r.xlsx")) == WANTED

    sheet["C5"] = True
    book.save(tmp_path / "r.xlsx")
    with pytest.raises(InputError, match=r"sheet 'Head', row 5.*'True' is not a number"):
        read_readings(tmp_path / "r.xlsx")

    book.copy_worksheet(sheet)
    book.save(tmp_path / "r.xlsx")
    with pytest.raises(InputError, match="both hold such a table"):
        read_readings(tmp_path / "r.xlsx")


def test_two_heads_that_both_have_a_bolt_1_stay_apart(read):
    readings = read("Head,Bolt,Tighten,Loosen\nL,1,80,60\n,1,81,61\nR,1,82,62\n")
    assert values(readings) == [("L 1", [80, 81], [60, 61]), ("R 1", [82], [62])]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda sheet: sheet.append([1, "=60*1.356", "=45*1.356"]), "row 3.* no saved result"),
        (lambda sheet: setattr(sheet["B2"], "font", Font(strike=True)), "row 2.* struck through"),
        (lambda sheet: setattr(sheet, "title", "ft-lb"), "the sheet's name speaks of ft-lb"),
    ],
)
def test_what_a_workbook_says_beside_its_values_is_not_missed(tmp_path, spoil, message):
    book = Workbook()
    book.active.append(["bolt", "tighten", "loosen", "ratio"])
    book.active.append([1, 80, 60, "=C2/B2"])
    book.save(tmp_path / "r.xlsx")
    assert values(read_readings(tmp_path / "r.xlsx")) == [("1", [80], [60])]
    spoil(book.active)
    book.save(tmp_path / "r.xlsx")
    with pytest.raises(InputError, match=message):
        read_readings(tmp_path / "r.xlsx")
